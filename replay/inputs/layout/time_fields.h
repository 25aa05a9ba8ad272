#pragma once

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Completes the time fields that the headings gave, by what the first records hold.
void settle_time_fields(const std::vector<Record>& first, Layout& layout);

}  // namespace tieout::inputs
