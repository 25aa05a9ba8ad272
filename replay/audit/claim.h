#pragma once
// What the party is owed for statements that are too high, with interest.

#include "replay/billing/refund_months.h"

namespace tieout::audit {

struct Claim {
  struct Part {
    const Statement* statement;
    Money difference;
    std::map<Day, Decimal> by_month = {};  ///< the same
    /// What recorded payments leave unpaid of it, which is to be cancelled and not refunded.
    Money unpaid = {};
    billing::InterestShares shares = {};

    /// Negative if the party owes it.
    Money principal() const { return difference - unpaid; }
  };

  Day through;
  billing::Method method = billing::Method::daily;
  std::vector<Part> parts = {};
  std::map<std::string, billing::RefundMonths> months = {};  ///< by party
  billing::UsedRates rates = {};
  Strings payments = {};  ///< each with its file, row and signer
  Strings warnings = {};

  Money principal() const;
  Money unpaid() const;
  Money interest() const;
};

/// Fills in all but the differences and the months' charges. Refuses if a rate is missing.
void add_interest(const Books& books, Claim& claim);

}  // namespace tieout::audit
