#pragma once
// What the party is owed for statements that are too high, with interest.

#include "replay/billing/interest_shares.h"

namespace tieout::audit {

struct Claim {
  struct Part {
    const Statement* statement;
    Money principal;  ///< negative if the party owes it
    billing::InterestShares shares = {};
  };

  Day through;
  billing::Method method = billing::Method::daily;
  std::vector<Part> parts = {};
  billing::UsedRates rates = {};
  Strings warnings = {};

  Money principal() const;
  Money interest() const;
};

/// Fills in the shares, rates and warnings. Refuses if a rate is missing.
void add_interest(const Books& books, Claim& claim);

}  // namespace tieout::audit
