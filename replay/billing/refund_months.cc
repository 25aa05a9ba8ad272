#include "replay/billing/refund_months.h"

#include <algorithm>

namespace tieout::billing {
namespace {

/// With weights that add up to nothing, the first takes all.
template <typename Key>
std::map<Key, Money> in_proportion(Money amount, const std::map<Key, Decimal>& weights) {
  Decimal all;
  for (const auto& entry : weights) all = all + entry.second;
  std::map<Key, Money> parts;
  Decimal so_far;
  Money given;
  for (const auto& [key, weight] : weights) {
    so_far = so_far + weight;
    const Money due =
        all.is_zero() ? amount : Money::round(Fraction(amount.dollars()) * Fraction(so_far) / Fraction(all));
    parts[key] = due - given;
    given = due;
  }
  return parts;
}

}  // namespace

Decimal RefundMonth::principal() const {
  Decimal sum = -unpaid.dollars();
  for (const auto& entry : charges) sum = sum + entry.second.before - entry.second.after;
  return sum;
}

Money RefundMonth::all_interest() const {
  Money sum;
  for (const auto& entry : interest) sum += entry.second;
  return sum;
}

void spread(const AccruedExcess& excess, Day day, Interest& interest, UsedRates& rates,
            RefundMonths& months) {
  if (excess.by_month.empty()) return;
  std::map<Day, Decimal> principals = excess.by_month;
  std::map<Day, Decimal> same_way = principals;
  std::erase_if(same_way,
                [&](const auto& entry) { return (entry.second < Decimal()) != (excess.unpaid < Money()); });
  for (const auto& [month, part] : in_proportion(excess.unpaid, same_way)) {
    months[month].unpaid += part;
    principals[month] = principals[month] - part.dollars();
  }
  const Day largest =
      std::ranges::max_element(principals, {}, [](const auto& entry) { return entry.second.abs(); })->first;
  const auto add = [&](const InterestShare& share, Day month, int sign) {
    for (const InterestStep& step : share.steps)
      months[month].interest[step.from.quarter_start()] += sign < 0 ? -step.interest : step.interest;
  };
  for (const InterestShare& share : excess.shares) add(share, largest, 1);
  for (const auto& [month, principal] : principals) {
    for (const Portion& portion : excess.portions)
      months[month].paid.insert(portion.paid && !portion.is_offset
                                    ? portion.paid->to_string()
                                    : fmt::format("due {}, no payment recorded", portion.due.to_string()));
    if (month == largest) continue;
    const Money own = Money::round(Fraction(principal));
    // Months that cancel out leave no share to follow.
    InterestShares shares = excess.shares.empty() ? share_out(own, {excess.portions.back()}) : excess.shares;
    std::map<size_t, Decimal> weights;
    for (size_t i = 0; i < shares.size(); ++i) weights[i] = shares[i].principal.dollars();
    for (const auto& [index, part] : in_proportion(own, weights)) {
      shares[index].principal = part;
      accrue(shares[index], day, interest, rates);
      add(shares[index], month, 1);
      add(shares[index], largest, -1);
    }
  }
  for (const auto& entry : principals)
    std::erase_if(months[entry.first].interest, [](const auto& quarter) { return quarter.second.is_zero(); });
}

}  // namespace tieout::billing
