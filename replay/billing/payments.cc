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

/// One payer's and payee's invoices, as their payments arrive in order.
class PaymentBook {
 public:
  explicit PaymentBook(const Register& issued) : issued_(issued) {}

  void add(PaidInvoice& invoice) { entries_.push_back({&invoice, {}}); }

  enum class Result : uint8_t { applied, returned, no_invoice };
  Result pay(const std::string& id, Payment payment) {
    const auto named =
        std::ranges::find(entries_, id, [](const Entry& entry) { return entry.paid->invoice->id; });
    if (named == entries_.end()) return Result::no_invoice;
    std::vector<Entry*> versions{&*named};
    for (Entry& entry : entries_) {
      if (issued_.are_related(*entry.paid->issue, *named->paid->issue)) versions.push_back(&entry);
    }
    Money due;
    Money open;
    for (const Entry* entry : versions) {
      due += entry->due(payment.amount);
      open += entry->open(payment.amount);
    }
    const auto mirror = std::ranges::find(named->recorded, -payment.amount);
    const bool reverses = mirror != named->recorded.end();
    bool returned = false;
    if (due.is_zero() || (reverses && payment.amount.abs() > open.abs())) {
      for (Entry* entry : versions) returned = entry->take_back(payment.amount) || returned;
    }
    if (returned && reverses) named->recorded.erase(mirror);
    if (!returned) named->recorded.push_back(payment.amount);
    for (Entry* entry : versions) {
      const Money part = nearer_zero(payment.amount, entry->open(payment.amount));
      if (!part.is_zero()) entry->paid->payments.push_back({payment.day, part});
      payment.amount -= part;
    }
    if (!payment.amount.is_zero()) named->paid->payments.push_back(payment);
    return returned ? Result::returned : Result::applied;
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
    /// Undoes the latest payments that went the other way, as far as `amount` reaches. False if there were
    /// none.
    bool take_back(Money& amount) const {
      const Money given = amount;
      for (auto payment = paid->payments.rbegin(); payment != paid->payments.rend(); ++payment) {
        const Money part = agree(payment->amount, amount) ? Money() : nearer_zero(amount, -payment->amount);
        payment->amount += part;
        amount -= part;
      }
      std::erase_if(paid->payments, [](const Payment& payment) { return payment.amount.is_zero(); });
      return amount != given;
    }
  };

  const Register& issued_;
  std::vector<Entry> entries_;
};

}  // namespace

AppliedPayments apply_payments(const Books& books, const Register& issued, std::string_view party, Day last) {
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
    return by_parties.try_emplace(parties, issued).first->second;
  };
  for (PaidInvoice& paid : applied.invoices) book_of({paid.invoice->payer, paid.invoice->payee}).add(paid);
  for (const auto& [id, parties, payment] : payments_through(books, last)) {
    if (payment.amount.is_zero() || (!party.empty() && parties.first != party && parties.second != party))
      continue;
    const PaymentBook::Result result = book_of(parties).pay(id, payment);
    if (result == PaymentBook::Result::applied) continue;
    applied.warnings.push_back(
        fmt::format("warning: a payment of {} on {} names invoice {} from {} to {}, {}",
                    payment.amount.pretty(), payment.day.to_string(), id, parties.first, parties.second,
                    result == PaymentBook::Result::no_invoice
                        ? "and there is no such invoice. Correct it in payments."
                        : "which has no such amount open, so it was taken to undo the payments before it. If "
                          "it is a refund, issue the true-up."));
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

}  // namespace tieout::billing
