#pragma once
// What was paid against invoices and statements, and what is still owed.

#include "replay/billing/payments.h"

namespace tieout::billing {

struct AccountLine {
  std::string id;
  Parties parties;
  Day due;       ///< the earliest
  Money billed;  ///< of a later version, the difference
  Money paid;
  Money interest;

  Money owed() const { return billed + interest - paid; }
};

struct Account {
  std::vector<AccountLine> lines;
  Strings notices;
};
/// Each bill that concerns `party`, with late interest through `day`.
Account account_of(const Books& books, const Party& party, Day day, Method method);

}  // namespace tieout::billing
