#pragma once
// Interest on an amount that was billed in excess, from the days on which it was paid.

#include "replay/billing/payments.h"

namespace tieout::billing {

/// A share of an excess that bears interest from one day.
struct InterestShare {
  Money principal;
  Day due;
  std::optional<Day> paid;
  std::vector<InterestStep> steps = {};

  Day from() const { return paid.value_or(due); }
  /// "paid 2010-12-28", or the due date and why it stands in.
  std::string describe_start() const;
};
using InterestShares = std::vector<InterestShare>;

Money interest_of(const InterestShares& shares);

/// An excess is the last money paid among `portions`, of which there must be one. What goes beyond the
/// payments, or the other way, dates from the last of them. The shares add up to `excess`, and have no steps.
InterestShares share_out(Money excess, const std::vector<Portion>& portions);

/// By the first day from which each was applied: the percent, and its inputs.
using UsedRates = std::map<Day, std::pair<Decimal, Strings>>;
/// Fills in the steps through `day`, and notes their rates.
void accrue(InterestShare& share, Day day, Interest& interest, UsedRates& rates);

/// How the steps are worked, in a sentence or two.
std::string describe_interest(Day through, Method method);

}  // namespace tieout::billing
