#pragma once
// What was paid against invoices, and what is still owed.

#include "replay/billing/interest.h"
#include "replay/billing/register.h"

namespace tieout::billing {

struct Payment {
  Day day;
  Money amount;
  bool is_offset = false;
};
/// By invoice ID, payer and payee; each list by day.
using Payments = std::map<std::array<std::string, 3>, std::vector<Payment>>;
Payments payments_through(const Books& books, Day last);

/// A part of an invoice that fell due on one day and was paid on one day, or not yet.
struct Portion {
  Money amount;
  Day due;
  std::optional<Day> paid;
  bool is_offset = false;  ///< it was set against another due amount, and no money moved
};
/// Payments settle the earliest dues first. The portions add up to `dues`; what is paid beyond them is left
/// out.
std::vector<Portion> allocate(const std::map<Day, Money>& dues, const std::vector<Payment>& payments);

/// A warning for each of `party`'s payments that names no invoice.
Strings stray_payments(Payments payments, const Register& issued, std::string_view party);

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
