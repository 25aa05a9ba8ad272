#include "replay/billing/account.h"

#include <utility>

#include "replay/ingest/held.h"

namespace tieout::billing {

Payments payments_through(const Books& books, Day last) {
  const Table& table = books.catalog().table("payments");
  Payments payments;
  for (const ingest::HeldInput& held : ingest::latest_versions(books.events(), books.catalog(), table,
                                                               {TimeRange::all().from, last.number})) {
    if (held.is_retraction()) continue;
    const auto key = split(held.key(), kKeySeparator);
    const Decimal amount = Decimal::parse(held.text(table).rows.at(0).values.at(0)).value();
    if (amount != amount.rounded(2))
      refuse("the payment of {} on {} has a fraction of a cent. Correct it in payments.",
             show_key(held.key()), Day{held.time}.to_string());
    payments[{std::string(key.at(0)), std::string(key.at(1)), std::string(key.at(2))}].push_back(
        {{held.time}, Money::round(Fraction(amount))});
  }
  return payments;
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

Strings stray_payments(Payments payments, const Register& issued, std::string_view party) {
  for (const Issue& issue : issued.issues()) {
    for (const Invoice& invoice : issue.invoices) payments.erase({invoice.id, invoice.payer, invoice.payee});
  }
  Strings notices;
  for (const auto& [key, stray] : payments) {
    if (!party.empty() && key[1] != party && key[2] != party) continue;
    notices.push_back(
        fmt::format("warning: a payment of {} on {} names invoice {} from {} to {}, and there is no such "
                    "invoice. Correct it in payments.",
                    stray[0].amount.pretty(), stray[0].day.to_string(), key[0], key[1], key[2]));
  }
  return notices;
}

Statement statement_of_account(const Books& books, const Register& issued, std::string_view party, Day day,
                               Method method) {
  Payments payments = payments_through(books, day);
  Interest interest(books, method);
  Statement statement{{}, stray_payments(payments, issued, party)};
  for (const Issue& issue : issued.issues()) {
    for (const Invoice& invoice : issue.invoices) {
      const auto found = payments.extract({invoice.id, invoice.payer, invoice.payee});
      const std::vector<Payment> paid = found ? found.mapped() : std::vector<Payment>();
      std::map<Day, Money> dues;
      for (const Total& total : invoice.totals) dues[total.due] += total.amount - total.billed_before;
      AccountLine line{&invoice,
                       dues.empty() ? invoice.issued : dues.begin()->first,
                       invoice.amount() - invoice.billed_before(),
                       {},
                       {}};
      if (!invoice.concerns(party) || (line.billed.is_zero() && paid.empty())) continue;
      for (const Payment& payment : paid) line.paid += payment.amount;
      for (const Portion& portion : allocate(dues, paid))
        line.interest +=
            interest.total(portion.amount, portion.due, std::min(day, portion.paid.value_or(day)));
      statement.lines.push_back(line);
    }
  }
  return statement;
}

}  // namespace tieout::billing
