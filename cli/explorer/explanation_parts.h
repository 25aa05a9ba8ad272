#pragma once
// Parts of a page from the JSON of `explain`.

#include "cli/explorer/json.h"
#include "cli/explorer/parts.h"

namespace tieout::explorer {

/// The line on one screen, as the report has it.
Html formulas_of(const Json& explained);
/// An input's file and row, which lead to the row itself.
Shown source_column();
/// Who signed an input.
Shown signer_column();

}  // namespace tieout::explorer
