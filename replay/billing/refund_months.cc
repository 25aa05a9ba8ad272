#include "replay/billing/refund_months.h"

namespace tieout::billing {
namespace {

/// With weights that add up to nothing, the first month takes all.
std::map<Day, Money> in_proportion(Money amount, const std::map<Day, Decimal>& weights) {
  Decimal all;
  for (const auto& entry : weights) all = all + entry.second;
  std::map<Day, Money> parts;
  Decimal so_far;
  Money given;
  for (const auto& [month, weight] : weights) {
    so_far = so_far + weight;
    const Money due =
        all.is_zero() ? amount : Money::round(Fraction(amount.dollars()) * Fraction(so_far) / Fraction(all));
    parts[month] = due - given;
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

void spread(const std::map<Day, Decimal>& excess, const std::vector<Portion>& portions,
            const InterestShares& shares, Money unpaid, RefundMonths& months) {
  for (const auto& [month, part] : in_proportion(unpaid, excess)) {
    months[month].unpaid += part;
    for (const Portion& portion : portions)
      months[month].paid.insert(portion.paid && !portion.is_offset
                                    ? portion.paid->to_string()
                                    : fmt::format("due {}, no payment recorded", portion.due.to_string()));
  }
  std::map<Day, Money> by_quarter;
  for (const InterestShare& share : shares) {
    for (const InterestStep& step : share.steps) by_quarter[step.from.quarter_start()] += step.interest;
  }
  for (const auto& [quarter, interest] : by_quarter) {
    for (const auto& [month, part] : in_proportion(interest, excess)) {
      if (!part.is_zero()) months[month].interest[quarter] += part;
    }
  }
}

}  // namespace tieout::billing
