#include "replay/billing/account.h"

#include "replay/billing/payments.h"

namespace tieout::billing {

Statement statement_of_account(const Books& books, const Register& issued, std::string_view party, Day day,
                               Method method) {
  Interest interest(books, method);
  const AppliedPayments applied = apply_payments(books, issued, party, day, interest);
  Statement statement{{}, applied.warnings};
  for (const PaidInvoice& paid : applied.invoices) {
    const Invoice& invoice = *paid.invoice;
    const auto first = std::ranges::find_if(paid.dues, [](const auto& due) { return !due.second.is_zero(); });
    if (first == paid.dues.end() && paid.payments.empty()) continue;
    AccountLine line{
        &invoice,
        paid.dues.empty() ? invoice.issued : (first == paid.dues.end() ? paid.dues.begin() : first)->first,
        invoice.amount() - invoice.billed_before(),
        {},
        interest_on(paid, day, interest)};
    for (const Payment& payment : paid.payments) line.paid += payment.amount;
    statement.lines.push_back(line);
  }
  std::ranges::move(interest.warnings(), std::back_inserter(statement.notices));
  return statement;
}

}  // namespace tieout::billing
