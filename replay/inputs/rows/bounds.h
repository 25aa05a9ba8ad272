#pragma once

#include "replay/containers/staging.h"
#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Whether check_bounds() could find anything in that table.
bool has_bounds(const Table& table);
/// Reports each value outside its column's bounds, and a last day before the row's first.
void check_bounds(const ReadContext& context, const ReadRow& row);

}  // namespace tieout::inputs
