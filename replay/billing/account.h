#pragma once
// What was paid against invoices, and what is still owed.

#include "replay/billing/interest.h"
#include "replay/billing/register.h"

namespace tieout::billing {

struct AccountLine {
  const Invoice* invoice = nullptr;
  Day due;       ///< the earliest
  Money billed;  ///< of a true-up, the difference
  Money paid;
  Money interest;

  Money owed() const { return billed + interest - paid; }
};

struct Statement {
  std::vector<AccountLine> lines;
  Strings notices;
};
/// Each invoice that concerns `party`, with late interest through `day`. It points into `issued`.
Statement statement_of_account(const Books& books, const Register& issued, std::string_view party, Day day,
                               Method method);

}  // namespace tieout::billing
