#pragma once
// The units that a document states: in a heading, a row of units, a column of units or a title.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// The unit that a column's values are converted to; none if they never are.
std::optional<Unit> target_unit(const Table& table, const Column& column);
/// Whether a record that stands right under the header only gives the columns' units.
bool is_row_of_units(const Record& record, const Layout& layout);

/// Fills in the layout's units. Refuses, naming --unit, what disagrees or cannot be converted.
void settle_units(const Document& document, const std::vector<Record>& titles,
                  const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics);
/// For a remark among or below the rows: a problem if it says that they are in another unit.
void check_unit_remark(const Record& remark, const ReadContext& context);

}  // namespace tieout::inputs
