#pragma once
// One document of a statement: a row for each amount, whatever its layout, and the totals that it states.

#include "replay/catalog/statement_rows.h"
#include "replay/inputs/footing.h"
#include "replay/inputs/table_reader.h"

namespace tieout::inputs {

/// What reading one document leaves to be checked once all are read.
struct StatedTotals {
  Footing footing;
  /// The rows whose amounts across the page do not add up to their own total, described.
  Strings unequal_rows;
};

/// Sends each row, and whether its start was a date alone. A row whose charge reads as a total is one, unless
/// that is among `charges`.
StatedTotals read_statement(const Reading& reading, const Strings& charges,
                            const std::function<void(const StatementRow&, bool is_dated)>& take);

/// "it states a total of $5.00, and its rows add up to $4.00"
std::string describe_unequal(const Decimal& stated, const Decimal& rows);

}  // namespace tieout::inputs
