#include "replay/billing/account.h"

#include "replay/billing/payments.h"

namespace tieout::billing {
namespace {

/// Of the charges alone, or the credits alone: each bears interest from its own due date until it is paid.
Money interest_on(const PaidInvoice& paid, bool credits, Day day, Interest& interest) {
  std::map<Day, Money> dues = paid.dues;
  std::vector<Payment> payments = paid.payments;
  std::erase_if(dues, [&](const auto& due) { return (due.second < Money()) != credits; });
  std::erase_if(payments, [&](const Payment& payment) { return (payment.amount < Money()) != credits; });
  Money sum;
  for (const Portion& portion : allocate(dues, payments))
    sum += interest.total(portion.amount, portion.due, portion.paid.value_or(day));
  return sum;
}

}  // namespace

Statement statement_of_account(const Books& books, const Register& issued, std::string_view party, Day day,
                               Method method) {
  const AppliedPayments applied = apply_payments(books, issued, party, day);
  Interest interest(books, method);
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
        interest_on(paid, false, day, interest) + interest_on(paid, true, day, interest)};
    for (const Payment& payment : paid.payments) line.paid += payment.amount;
    statement.lines.push_back(line);
  }
  std::ranges::move(interest.warnings(), std::back_inserter(statement.notices));
  return statement;
}

}  // namespace tieout::billing
