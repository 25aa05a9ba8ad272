#include "replay/audit/line_quantities.h"

#include <algorithm>

namespace tieout::audit {
namespace {

bool repeats_quantity(const RowOfLine& one, const RowOfLine& earlier, std::span<const RowOfLine> all) {
  const StatementRow& row = *one.row;
  if (!row.quantity || !earlier.quantity || earlier.joins_another ||
      earlier.quantity->abs() != row.quantity->abs())
    return false;
  if (earlier.statement == one.statement) return earlier.row->code != row.code;
  const bool is_billed_again = std::ranges::any_of(all, [&](const RowOfLine& other) {
    return other.statement == one.statement && other.row->code == row.code &&
           other.row->quantity == -*row.quantity;
  });
  return !is_billed_again && earlier.row->amount.abs() != row.amount.abs();
}

bool is_product_of(const StatementRow& row, const Decimal& amount) {
  return row.quantity && row.rate &&
         ((*row.quantity * *row.rate).abs() - amount.abs()).abs() <= Decimal(1, 2);
}

}  // namespace

void count_quantities_once(std::span<RowOfLine> rows) {
  std::ranges::stable_sort(rows, {}, [](const RowOfLine& one) {
    return std::tuple(one.statement, !one.row->quantity, -one.row->amount.abs());
  });
  std::optional<Decimal> counted;
  Decimal amount;
  for (size_t i = 0; i < rows.size(); ++i) {
    RowOfLine& one = rows[i];
    amount = amount + one.row->amount;
    if (counted && one.quantity && one.statement > rows[0].statement && is_product_of(*one.row, amount) &&
        !is_product_of(*one.row, one.row->amount)) {
      one.quantity = *one.quantity - *counted;
      one.joins_another = true;
    } else if (counted && (!one.quantity || std::ranges::any_of(rows.first(i), [&](const RowOfLine& earlier) {
                 return repeats_quantity(one, earlier, rows);
               }))) {
      one.quantity = Decimal();
      one.joins_another = true;
    }
    if (one.quantity) counted = counted.value_or(Decimal()) + *one.quantity;
  }
}

}  // namespace tieout::audit
