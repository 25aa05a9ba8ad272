#pragma once
// One customer's refund by month of service, as a refund report lays it out.

#include <set>

#include "replay/billing/interest_shares.h"
#include "replay/core/quantity_sum.h"

namespace tieout::billing {

struct RefundMonth {
  /// As the customer sees them: it pays a positive amount.
  struct Charge {
    QuantitySum quantity_before;
    QuantitySum quantity_after;
    Unit unit;
    Decimal before;
    Decimal after;
  };

  std::map<std::string, Charge> charges;
  Money unpaid;                   ///< of the excess; it is cancelled, and not refunded
  std::set<std::string> paid;     ///< the days; and those on which something fell due that has no payment
  std::map<Day, Money> interest;  ///< by calendar quarter

  Decimal principal() const;
  Money all_interest() const;
};
using RefundMonths = std::map<Day, RefundMonth>;

/// A bill's excess, as it was shared out and accrued.
struct AccruedExcess {
  const std::map<Day, Decimal>& by_month;
  const std::vector<Portion>& portions;
  const InterestShares& shares;
  Money unpaid = {};
};
/// Adds it to its months. Each has its own principal's interest through `day`, from its part of each share;
/// the largest takes the cents by which they would miss the whole.
void spread(const AccruedExcess& excess, Day day, Interest& interest, UsedRates& rates, RefundMonths& months);

}  // namespace tieout::billing
