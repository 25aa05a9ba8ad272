#pragma once
// One document of a statement: a row for each amount, whatever its layout, and the totals that it states.

#include "replay/catalog/statement_rows.h"
#include "replay/inputs/rows/stated_totals.h"

namespace tieout::inputs {

/// Sends each row, and whether its start was a date alone. A row whose charge reads as a total is one, unless
/// that is among `charges`. `derivations` are as read_rows() returns them.
StatedTotals read_statement(const ReadContext& context, const Calendar& calendar, const Strings& charges,
                            const std::function<void(const StatementRow&, bool is_dated)>& take,
                            Strings& derivations);

}  // namespace tieout::inputs
