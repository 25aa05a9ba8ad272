#include "replay/ferc/quantity_signs.h"

namespace tieout::ferc {

void QuantitySigns::add(const StatementRow& row, const Decimal& paid) {
  if (!row.quantity || row.quantity->is_zero() || paid.is_zero()) return;
  const bool is_purchase = (*row.quantity < Decimal()) == (paid < Decimal());
  ++rows_;
  purchases_less_sales_ = purchases_less_sales_ + (is_purchase ? paid.abs() : -paid.abs());
  has_negative_quantity_ = has_negative_quantity_ || *row.quantity < Decimal();
  if (row.rate && *row.rate > Decimal()) ++(is_purchase ? priced_purchases_ : priced_sales_);
  if (row.rate && *row.rate < Decimal()) ++negative_rates_;
}

void QuantitySigns::decide(std::optional<bool> ours_count_sales) {
  constexpr uint64_t kEnoughToBeMostlyPositive = 24;
  is_unsigned_ = !has_negative_quantity_ && priced_purchases_ > 0 && priced_sales_ > 0;
  const bool by_money = purchases_less_sales_ < Decimal();
  const bool by_rates = priced_sales_ > priced_purchases_;
  // A negative rate may be a price with its sign turned, so positive ones decide only if they are the most.
  const bool rates_decide =
      priced_sales_ != priced_purchases_ && (by_rates == by_money || 2 * negative_rates_ < rows_);
  counts_sales_ = rates_decide                         ? by_rates
                  : rows_ >= kEnoughToBeMostlyPositive ? by_money
                                                       : ours_count_sales.value_or(by_money);
  is_guess_ = rows_ > 0 && rows_ < kEnoughToBeMostlyPositive && !is_unsigned_ && !rates_decide &&
              ours_count_sales != by_money;
}

Decimal QuantitySigns::bought(const Decimal& quantity, const std::optional<Decimal>& rate,
                              const Decimal& paid) const {
  const bool is_sold = is_unsigned_ && !paid.is_zero()
                           ? (paid < Decimal()) != (rate.value_or(Decimal()) < Decimal())
                           : counts_sales_;
  return is_sold ? -quantity : quantity;
}

}  // namespace tieout::ferc
