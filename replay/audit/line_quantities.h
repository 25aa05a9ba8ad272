#pragma once
// Several rows of a statement can give the same quantity: each part of a price, or a true-up of the price.

#include <span>

#include "replay/catalog/statement_rows.h"

namespace tieout::audit {

/// One of the rows for a charge, subject and span.
struct RowOfLine {
  size_t statement;  ///< 0 in the first, and higher in those that adjust it
  const StatementRow* row;
  /// What it adds to the line's quantity.
  std::optional<Decimal> quantity = row->quantity;
  /// Its money belongs to an earlier row's quantity.
  bool joins_another = false;
};

/// Reorders the rows so that one which joins another comes after it, and counts each quantity once. A row
/// joins if it has no quantity and another has one; if it has that of another code on its statement; if it
/// adjusts the same quantity at another price; or if it gives the line's new quantity and rate, with only the
/// change in money.
void count_quantities_once(std::span<RowOfLine> rows);

}  // namespace tieout::audit
