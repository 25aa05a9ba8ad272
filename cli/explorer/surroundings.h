#pragma once

#include "cli/explorer/view.h"

namespace tieout::explorer {

/// The menu, the filters that the page takes, and any warning that holds for every page.
documents::Surroundings surroundings_of(View& view);

}  // namespace tieout::explorer
