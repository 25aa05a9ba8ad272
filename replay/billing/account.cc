#include "replay/billing/account.h"

namespace tieout::billing {

Account account_of(const Books& books, const Party& party, Day day, Method method) {
  constexpr size_t kNamed = 5;
  Interest interest(books, method);
  const Register issued(books.events());
  const AppliedPayments applied = apply_payments(books, issued, party, day, interest);
  Account account{{}, applied.warnings};
  Strings undated;
  for (const PaidBill& bill : applied.bills) {
    const auto first = std::ranges::find_if(bill.dues, [](const auto& due) { return !due.second.is_zero(); });
    if (first == bill.dues.end() && bill.payments.empty()) continue;
    const Day due =
        bill.dues.empty() ? bill.dated : (first == bill.dues.end() ? bill.dues.begin() : first)->first;
    account.lines.push_back(
        {bill.id, bill.parties, due, bill.billed(), bill.paid(), interest_on(bill, day, interest)});
    if (bill.statement != nullptr && !stated_due(*bill.statement, books.catalog().statements()))
      undated.push_back(bill.id);
  }
  if (!undated.empty()) {
    account.notices.push_back(
        fmt::format("no due date is recorded for {}, so that of the rule billing was taken. `tieout "
                    "statement amend ID --due DAY` records one",
                    join_first(undated, kNamed)));
  }
  std::ranges::move(interest.warnings(), std::back_inserter(account.notices));
  return account;
}

}  // namespace tieout::billing
