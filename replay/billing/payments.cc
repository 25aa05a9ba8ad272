#include "replay/billing/payments.h"

#include "replay/ingest/held.h"

namespace tieout::billing {
namespace {

struct RecordedPayment {
  std::string invoice;
  Parties parties;
  Payment payment;
};

/// By day.
std::vector<RecordedPayment> payments_through(const Books& books, Day last) {
  const Table& table = books.catalog().table("payments");
  std::vector<RecordedPayment> payments;
  for (const ingest::HeldInput& held : ingest::latest_versions(books.events(), books.catalog(), table,
                                                               {TimeRange::all().from, last.number})) {
    if (held.is_retraction()) continue;
    const auto key = split(held.key(), kKeySeparator);
    const Decimal amount = Decimal::parse(held.text(table).rows.at(0).values.at(0)).value();
    if (amount != amount.rounded(2))
      refuse("the payment of {} on {} has a fraction of a cent. Correct it in payments.",
             show_key(held.key()), Day{held.time}.to_string());
    payments.push_back({std::string(key.at(0)),
                        Parties(key.at(1), key.at(2)),
                        {{held.time}, Money::round(Fraction(amount))}});
  }
  return payments;
}

/// On the charges alone, or the credits alone.
Money interest_on_side(const PaidInvoice& paid, bool credits, Day day, Interest& interest) {
  std::map<Day, Money> dues = paid.dues;
  std::vector<Payment> payments = paid.payments;
  std::erase_if(dues, [&](const auto& due) { return (due.second < Money()) != credits; });
  std::erase_if(payments, [&](const Payment& payment) { return (payment.amount < Money()) != credits; });
  Money sum;
  for (const Portion& portion : allocate(dues, payments))
    sum += interest.total(portion.amount, portion.due, portion.paid.value_or(day));
  return sum;
}

/// One payer's and payee's invoices, as their payments arrive in order.
class PaymentBook {
 public:
  PaymentBook(const Register& issued, Interest& interest) : issued_(issued), interest_(interest) {}

  void add(PaidInvoice& invoice) { entries_.push_back({&invoice, {}}); }

  /// How much of the payment undid earlier ones. Empty if there is no such invoice.
  std::optional<Money> pay(const std::string& id, Payment payment) {
    const auto named =
        std::ranges::find(entries_, id, [](const Entry& entry) { return entry.paid->invoice->id; });
    if (named == entries_.end()) return std::nullopt;
    std::vector<Entry*> versions{&*named};
    for (Entry& entry : entries_) {
      if (issued_.are_related(*entry.paid->issue, *named->paid->issue)) versions.push_back(&entry);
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
    PaidInvoice* paid;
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
    if (agree(amount, (*std::ranges::min_element(versions))->paid->invoice->amount())) return {};
    for (const Entry* entry : versions)
      room +=
          interest_on_side(*entry->paid, amount < Money(), payment.day, interest_) - entry->beyond(amount);
    return agree(room, amount) ? amount - nearer_zero(amount, room) : amount;
  }

  const Register& issued_;
  Interest& interest_;
  std::vector<Entry> entries_;
};

}  // namespace

AppliedPayments apply_payments(const Books& books, const Register& issued, std::string_view party, Day last,
                               Interest& interest) {
  AppliedPayments applied;
  for (const Issue& issue : issued.issues()) {
    for (const Invoice& invoice : issue.invoices) {
      if (!invoice.concerns(party)) continue;
      PaidInvoice& paid = applied.invoices.emplace_back(PaidInvoice{&issue, &invoice});
      for (const Total& total : invoice.totals) paid.dues[total.due] += total.amount - total.billed_before;
    }
  }
  std::map<Parties, PaymentBook> by_parties;
  const auto book_of = [&](const Parties& parties) -> PaymentBook& {
    return by_parties.try_emplace(parties, issued, interest).first->second;
  };
  for (PaidInvoice& paid : applied.invoices) book_of({paid.invoice->payer, paid.invoice->payee}).add(paid);
  for (const auto& [id, parties, payment] : payments_through(books, last)) {
    if (payment.amount.is_zero() || (!party.empty() && parties.first != party && parties.second != party))
      continue;
    const std::optional<Money> returned = book_of(parties).pay(id, payment);
    if (returned == Money()) continue;
    applied.warnings.push_back(fmt::format(
        "warning: a payment of {} on {} names invoice {} from {} to {}, and {}", payment.amount.pretty(),
        payment.day.to_string(), id, parties.first, parties.second,
        returned
            ? fmt::format(
                  "no credit accounts for it, so {} was taken to undo the payments before it. If it is a "
                  "refund, issue the true-up.",
                  returned->abs().pretty())
            : "there is no such invoice. Correct it in payments."));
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

Money interest_on(const PaidInvoice& paid, Day day, Interest& interest) {
  Money unpaid = paid.invoice->amount() - paid.invoice->billed_before();
  for (const Payment& payment : paid.payments) unpaid -= payment.amount;
  // Once the net amount is paid, and all is due, what is left of the two sides cancels.
  if (unpaid.is_zero() && !paid.payments.empty() && !paid.dues.empty())
    day = std::min(day, std::max(paid.payments.back().day, paid.dues.rbegin()->first));
  return interest_on_side(paid, false, day, interest) + interest_on_side(paid, true, day, interest);
}

}  // namespace tieout::billing
