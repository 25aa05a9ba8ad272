#include "replay/audit/claim.h"

namespace tieout::audit {
namespace {

/// What was due and paid on a statement and the versions before it. Sets what is unpaid of the part.
std::vector<billing::Portion> portions_of(Claim::Part& part, const billing::AppliedPayments& applied,
                                          const Statements& statements, Strings& warnings) {
  const Statement& statement = *part.statement;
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
  const bool has_payments = std::ranges::any_of(
      portions, [](const billing::Portion& portion) { return portion.paid && !portion.is_offset; });
  if (has_payments && (unpaid < Money()) == (part.difference < Money())) {
    part.unpaid = unpaid.abs() < part.difference.abs() ? unpaid : part.difference;
    std::erase_if(portions, [](const billing::Portion& portion) { return !portion.paid; });
    if (part.unpaid != unpaid)
      warnings.push_back(
          fmt::format("warning: beyond its difference, {} of statement {} has no recorded payment. `tieout "
                      "account` shows it.",
                      (unpaid - part.unpaid).abs().pretty(), statement.id));
  } else if (!unpaid.is_zero()) {
    warnings.push_back(fmt::format(
        "warning: {} of statement {} has no recorded payment. The claim takes it as paid when it fell due{}.",
        unpaid.abs().pretty(), statement.id,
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
  for (const Part& part : parts) sum += part.principal();
  return sum;
}

Money Claim::unpaid() const {
  Money sum;
  for (const Part& part : parts) sum += part.unpaid;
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
    if (std::ranges::all_of(part.by_month, [](const auto& entry) { return entry.second.is_zero(); }))
      continue;
    const billing::AppliedPayments applied =
        apply_payments(books, issued, part.statement->party, claim.through, interest);
    std::ranges::copy_if(applied.warnings, std::back_inserter(claim.warnings),
                         [&](const std::string& text) { return !contains(claim.warnings, text); });
    const Statements& statements = books.catalog().statements();
    const std::vector<billing::Portion> portions = portions_of(part, applied, statements, claim.warnings);
    part.shares = share_out(part.principal(), portions);
    for (const billing::RecordedPayment& paid : billing::payments_through(books, claim.through)) {
      const Statement* named = statements.named(paid.invoice);
      if (named == nullptr || &statements.original(*named) != &statements.original(*part.statement) ||
          !part.statement->party.is_between(paid.parties.first, paid.parties.second))
        continue;
      claim.payments.push_back(fmt::format(
          "{} from {} to {} on {}, against {}: {}", paid.payment.amount.pretty(), paid.parties.first,
          paid.parties.second, paid.payment.day.to_string(), paid.invoice, paid.origin));
    }
    for (billing::InterestShare& share : part.shares) accrue(share, claim.through, interest, claim.rates);
    spread({part.by_month, portions, part.shares, part.unpaid}, claim.through, interest, claim.rates,
           claim.months[part.statement->party.to_string()]);
  }
  std::ranges::move(interest.warnings(), std::back_inserter(claim.warnings));
}

}  // namespace tieout::audit
