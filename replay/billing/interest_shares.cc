#include "replay/billing/interest_shares.h"

namespace tieout::billing {

std::string InterestShare::describe_start() const {
  return paid ? "paid " + paid->to_string() : fmt::format("due {}; no payment recorded", due.to_string());
}

Money interest_of(const InterestShares& shares) {
  Money sum;
  for (const InterestShare& share : shares) {
    for (const InterestStep& step : share.steps) sum += step.interest;
  }
  return sum;
}

InterestShares share_out(Money excess, const std::vector<Portion>& portions) {
  InterestShares shares;
  for (size_t i = portions.size(); i-- > 0 && !excess.is_zero();) {
    const Portion& portion = portions[i];
    const bool same_way = (portion.amount < Money()) == (excess < Money());
    const Money part = i > 0 && same_way && portion.amount.abs() < excess.abs() ? portion.amount : excess;
    shares.insert(shares.begin(), {part, portion.due, portion.is_offset ? std::nullopt : portion.paid});
    excess -= part;
  }
  return shares;
}

void accrue(InterestShare& share, Day day, Interest& interest, UsedRates& rates) {
  share.steps = interest.steps(share.principal, share.from(), day);
  for (const InterestStep& step : share.steps) {
    const auto after = rates.upper_bound(step.from);
    const bool known = after != rates.begin() && std::prev(after)->first >= step.from.quarter_start() &&
                       std::prev(after)->second.first == step.percent;
    const Day from = rates.contains(step.from.quarter_start()) ? step.from : step.from.quarter_start();
    if (!known) rates[from] = {step.percent, interest.sources(step.from)};
  }
}

std::string describe_interest(Day through, Method method) {
  return fmt::format(
      "Interest follows 18 CFR 35.19a(a)(2)(iii). It runs for the days after that date through {}, and joins "
      "the balance at the end of each calendar quarter. {}",
      through.to_string(),
      method == Method::daily
          ? "Each step's interest is balance × rate × days ÷ days in the year, rounded to the cent."
          : "Each month's factor is rate × days in the month ÷ days in the year, to four decimals. Its "
            "interest is balance × factor × days counted ÷ days in the month, rounded to the cent.");
}

}  // namespace tieout::billing
