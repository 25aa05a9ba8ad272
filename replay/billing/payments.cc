#include "replay/billing/payments.h"

#include "replay/billing/due_dates.h"
#include "replay/catalog/held.h"

namespace tieout::billing {
namespace {

/// On the charges alone, or the credits alone.
Money interest_on_side(const PaidBill& paid, bool credits, Day day, Interest& interest) {
  std::map<Day, Money> dues = paid.dues;
  std::vector<Payment> payments = paid.payments;
  std::erase_if(dues, [&](const auto& due) { return (due.second < Money()) != credits; });
  std::erase_if(payments, [&](const Payment& payment) { return (payment.amount < Money()) != credits; });
  Money sum;
  for (const Portion& portion : allocate(dues, payments))
    sum += interest.total(portion.amount, portion.due, portion.paid.value_or(day));
  return sum;
}

/// One payer's and payee's invoices, or one statement's versions, as their payments arrive in order.
class PaymentBook {
 public:
  PaymentBook(const Register& issued, Interest& interest) : issued_(issued), interest_(interest) {}

  void add(PaidBill& invoice) { entries_.push_back({&invoice, {}}); }

  /// How much of the payment undid earlier ones. Empty if there is no such invoice.
  std::optional<Money> pay(const std::string& id, Payment payment) {
    const auto named = std::ranges::find(entries_, id, [](const Entry& entry) { return entry.paid->id; });
    if (named == entries_.end()) return std::nullopt;
    std::vector<Entry*> versions{&*named};
    for (Entry& entry : entries_) {
      if (entry.paid->issue == nullptr ? &entry != &*named
                                       : issued_.are_related(*entry.paid->issue, *named->paid->issue))
        versions.push_back(&entry);
    }
    Money returned = part_returned(versions, payment);
    payment.amount -= returned;
    Money unmatched = returned;
    for (const Entry* entry : versions) entry->take_back(unmatched);
    payment.amount += unmatched;
    returned -= unmatched;
    if (returned.is_zero()) named->recorded.push_back(payment.amount);
    for (Entry* entry : versions) {
      const Money part = nearer_zero(payment.amount, entry->open(payment.amount));
      if (!part.is_zero()) entry->paid->payments.push_back({payment.day, part});
      payment.amount -= part;
    }
    if (!payment.amount.is_zero()) named->paid->payments.push_back(payment);
    return returned;
  }

 private:
  static bool agree(Money a, Money b) { return (a < Money()) == (b < Money()); }
  static Money nearer_zero(Money a, Money b) { return a.abs() < b.abs() ? a : b; }

  struct Entry {
    PaidBill* paid;
    std::vector<Money> recorded;  ///< the payments that named it, and were not returned

    /// This and the next count only what has the sign of `like`.
    Money due(Money like) const {
      Money sum;
      for (const auto& entry : paid->dues) sum += agree(entry.second, like) ? entry.second : Money();
      return sum;
    }
    Money open(Money like) const {
      Money sum = due(like);
      for (const Payment& payment : paid->payments)
        sum -= agree(payment.amount, like) ? payment.amount : Money();
      return agree(sum, like) ? sum : Money();
    }
    /// What was paid beyond the dues.
    Money beyond(Money like) const {
      Money sum = open(like) - due(like);
      for (const Payment& payment : paid->payments)
        sum += agree(payment.amount, like) ? payment.amount : Money();
      return sum;
    }
    /// Undoes the latest payments that went the other way, and takes what it undoes off `amount`.
    void take_back(Money& amount) const {
      for (auto payment = paid->payments.rbegin(); payment != paid->payments.rend(); ++payment) {
        const Money part = agree(payment->amount, amount) ? Money() : nearer_zero(amount, -payment->amount);
        payment->amount += part;
        amount -= part;
      }
      std::erase_if(paid->payments, [](const Payment& payment) { return payment.amount.is_zero(); });
    }
  };

  Money part_returned(const std::vector<Entry*>& versions, const Payment& payment) {
    const Money amount = payment.amount;
    Money room;
    for (const Entry* entry : versions) room += entry->open(amount);
    if (amount.abs() <= room.abs()) return {};
    for (Entry* entry : versions) {
      if (const auto mirror = std::ranges::find(entry->recorded, -amount); mirror != entry->recorded.end()) {
        entry->recorded.erase(mirror);
        return amount;
      }
    }
    // Too much in the first invoice's own direction is an overpayment.
    if (agree(amount, (*std::ranges::min_element(versions))->paid->amount)) return {};
    for (const Entry* entry : versions)
      room +=
          interest_on_side(*entry->paid, amount < Money(), payment.day, interest_) - entry->beyond(amount);
    return agree(room, amount) ? amount - nearer_zero(amount, room) : amount;
  }

  const Register& issued_;
  Interest& interest_;
  std::vector<Entry> entries_;
};

/// A later version bills what it adds to all before it.
void add_statements(const Books& books, const Party& party, AppliedPayments& applied) {
  const Statements& statements = books.catalog().statements();
  std::map<std::string, Money> billed_so_far;
  engine::Evaluator evaluator(books);
  for (const Statement& statement : statements.all()) {
    if (statement.withdrawn || !(party.has(statement.issuer) || party.shared_with(statement.party))) continue;
    const std::optional<Day> stated = stated_due(statement, statements);
    const Day due = stated ? *stated : usual_due_date(evaluator, statement.period);
    const Money amount = Money::round(Fraction(statement.amount()));
    Money& so_far = billed_so_far[statements.original(statement).id];
    const Money billed = statement.adjusts ? amount : amount - so_far;
    so_far += billed;
    applied.bills.push_back({statement.id,
                             {statement.party.names()[0], statement.issuer},
                             due,
                             amount,
                             nullptr,
                             &statement,
                             {{due, billed}}});
  }
}

}  // namespace

std::vector<RecordedPayment> payments_through(const Books& books, Day last) {
  const Table& table = books.catalog().table("payments");
  std::vector<RecordedPayment> payments;
  for (const HeldInput& held :
       latest_versions(books.events(), books.catalog(), table, {TimeRange::all().from, last.number})) {
    if (held.is_retraction()) continue;
    const auto key = split(held.key(), kKeySeparator);
    const Decimal amount = Decimal::parse(held.text(table).rows.at(0).values.at(0)).value();
    if (amount != amount.rounded(2))
      refuse("the payment of {} on {} has a fraction of a cent. Correct it in payments.",
             show_key(held.key()), Day{held.time}.to_string());
    const Provenance from = provenance_of_input(books.events(), held.position, table.name, held.source);
    payments.push_back({std::string(key.at(0)),
                        Parties(key.at(1), key.at(2)),
                        {{held.time}, Money::round(Fraction(amount))},
                        fmt::format("{}, row {}, signed by {}", from.file, held.row, from.signer)});
  }
  return payments;
}

Money PaidBill::billed() const {
  Money sum;
  for (const auto& due : dues) sum += due.second;
  return sum;
}

Money PaidBill::paid() const {
  Money sum;
  for (const Payment& payment : payments) sum += payment.amount;
  return sum;
}

std::optional<Day> stated_due(const Statement& statement, const Statements& statements) {
  const Statement* version = &statement;
  while (!version->due && statements.before(*version) != nullptr) version = statements.before(*version);
  return version->due;
}

AppliedPayments apply_payments(const Books& books, const Register& issued, const Party& party, Day last,
                               Interest& interest) {
  AppliedPayments applied;
  for (const Issue& issue : issued.issues()) {
    for (const Invoice& invoice : issue.invoices) {
      if (!invoice.concerns(party)) continue;
      PaidBill& paid = applied.bills.emplace_back(
          PaidBill{invoice.id, {invoice.payer, invoice.payee}, invoice.issued, invoice.amount(), &issue});
      for (const Total& total : invoice.totals) paid.dues[total.due] += total.amount - total.billed_before;
    }
  }
  add_statements(books, party, applied);
  const Statements& statements = books.catalog().statements();
  // A statement's versions go by the first one's ID and no payee.
  std::map<Parties, PaymentBook> by_parties;
  const auto book_of = [&](const Parties& parties, const Statement* statement) -> PaymentBook& {
    return by_parties
        .try_emplace(statement == nullptr ? parties : Parties(statements.original(*statement).id, ""), issued,
                     interest)
        .first->second;
  };
  for (PaidBill& paid : applied.bills) book_of(paid.parties, paid.statement).add(paid);
  for (const auto& [id, parties, payment, origin] : payments_through(books, last)) {
    const Statement* statement = statements.named(id);
    const bool goes_back =
        statement != nullptr && parties.first == statement->issuer && statement->party.has(parties.second);
    if (statement != nullptr && !goes_back &&
        !(parties.second == statement->issuer && statement->party.has(parties.first)))
      statement = nullptr;
    const bool concerns_party = party.is_between(parties.first, parties.second);
    if (payment.amount.is_zero() ||
        !(concerns_party || (statement != nullptr && party.shared_with(statement->party))))
      continue;
    std::optional<Money> returned = book_of(parties, nullptr).pay(id, payment);
    if (!returned && statement != nullptr)
      returned =
          book_of(parties, statement).pay(id, {payment.day, goes_back ? -payment.amount : payment.amount});
    if (returned == Money()) continue;
    applied.warnings.push_back(fmt::format(
        "warning: a payment of {} on {} names invoice {} from {} to {}, and {}", payment.amount.pretty(),
        payment.day.to_string(), id, parties.first, parties.second,
        returned
            ? fmt::format(
                  "no credit accounts for it, so {} was taken to undo the payments before it. If it is a "
                  "refund, issue the true-up or add its statement.",
                  returned->abs().pretty())
            : "there is no such invoice or statement. Correct it in payments."));
  }
  return applied;
}

std::vector<Portion> allocate(const std::map<Day, Money>& dues, const std::vector<Payment>& payments) {
  std::vector<Portion> open;
  open.reserve(dues.size());
  for (const auto& [day, amount] : dues) open.push_back({amount, day, std::nullopt});
  // Money that went back, such as a returned payment, undoes the latest payments before it.
  Money total;
  for (const Portion& portion : open) total += portion.amount;
  const auto forward = [&](Money amount) { return total < Money() ? -amount : amount; };
  std::vector<Payment> net;
  for (const Payment& payment : payments) {
    Money amount = forward(payment.amount);
    for (; amount < Money() && !net.empty() && net.back().amount <= -amount; net.pop_back())
      amount += net.back().amount;
    if (amount > Money()) net.push_back({payment.day, amount});
    if (amount < Money() && !net.empty()) net.back().amount += amount;
  }
  // A due that runs against the total counts as paid on its day, and pays as much of the others.
  std::vector<Portion> portions;
  for (Portion& portion : open) {
    if (forward(portion.amount) >= Money()) continue;
    net.push_back({portion.due, -forward(portion.amount), true});
    portions.push_back({std::exchange(portion.amount, {}), portion.due, portion.due, true});
  }
  std::ranges::stable_sort(net, {}, &Payment::day);
  auto payment = net.begin();
  for (Portion& portion : open) {
    while (!portion.amount.is_zero() && payment != net.end()) {
      const Money part = std::min(forward(portion.amount), payment->amount);
      portions.push_back({forward(part), portion.due, payment->day, payment->is_offset});
      portion.amount -= forward(part);
      payment->amount -= part;
      if (payment->amount.is_zero()) ++payment;
    }
    if (!portion.amount.is_zero()) portions.push_back(portion);
  }
  return portions;
}

Money interest_on(const PaidBill& paid, Day day, Interest& interest) {
  const Money unpaid = paid.billed() - paid.paid();
  // Once the net amount is paid, and all is due, what is left of the two sides cancels.
  if (unpaid.is_zero() && !paid.payments.empty() && !paid.dues.empty())
    day = std::min(day, std::max(paid.payments.back().day, paid.dues.rbegin()->first));
  return interest_on_side(paid, false, day, interest) + interest_on_side(paid, true, day, interest);
}

}  // namespace tieout::billing
