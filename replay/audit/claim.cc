#include "replay/audit/claim.h"

namespace tieout::audit {
namespace {

/// What was due and paid on a statement and the versions before it.
std::vector<billing::Portion> portions_of(const Statement& statement, const billing::AppliedPayments& applied,
                                          const Statements& statements, Strings& warnings) {
  std::map<Day, Money> dues;
  std::vector<billing::Payment> payments;

  for (const billing::PaidBill& bill : applied.bills) {
    if (bill.statement == nullptr || &statements.original(*bill.statement) != &statements.original(statement))
      continue;
    if (bill.statement->position > statement.position) {
      warnings.push_back(fmt::format("warning: the claim on {} takes no account of {}, which bills {}.",
                                     statement.id, bill.id, bill.billed().pretty()));
      continue;
    }
    for (const auto& [day, amount] : bill.dues) dues[day] += amount;
    payments.insert(payments.end(), bill.payments.begin(), bill.payments.end());
  }
  std::ranges::stable_sort(payments, {}, &billing::Payment::day);
  std::vector<billing::Portion> portions = allocate(dues, payments);
  Money unpaid;
  for (const billing::Portion& portion : portions) unpaid += portion.paid ? Money() : portion.amount;
  if (!unpaid.is_zero()) {
    warnings.push_back(fmt::format(
        "warning: {} of statement {} has no recorded payment. The claim takes it as paid when it fell due{}.",
        unpaid.pretty(), statement.id,
        billing::stated_due(statement, statements)
            ? ""
            : ", by the rule billing, since the statement has no due date"));
  }
  // What was only set off against a credit was never paid.
  std::erase_if(portions, [](const billing::Portion& portion) { return portion.is_offset; });
  if (portions.empty()) portions.push_back({{}, dues.rbegin()->first, std::nullopt});
  return portions;
}

}  // namespace

Money Claim::principal() const {
  Money sum;
  for (const Part& part : parts) sum += part.principal;
  return sum;
}

Money Claim::interest() const {
  Money sum;
  for (const Part& part : parts) sum += interest_of(part.shares);
  return sum;
}

void add_interest(const Books& books, Claim& claim) {
  const billing::Register issued(books.events());
  billing::Interest interest(books, claim.method);
  for (Claim::Part& part : claim.parts) {
    if (part.principal.is_zero()) continue;
    const billing::AppliedPayments applied =
        apply_payments(books, issued, part.statement->party, claim.through, interest);
    std::ranges::copy_if(applied.warnings, std::back_inserter(claim.warnings),
                         [&](const std::string& text) { return !contains(claim.warnings, text); });
    part.shares = share_out(
        part.principal, portions_of(*part.statement, applied, books.catalog().statements(), claim.warnings));
    for (billing::InterestShare& share : part.shares) accrue(share, claim.through, interest, claim.rates);
  }
  std::ranges::move(interest.warnings(), std::back_inserter(claim.warnings));
}

}  // namespace tieout::audit
