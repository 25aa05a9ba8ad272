#include "replay/billing/refunds.h"

#include "replay/billing/diff.h"
#include "replay/billing/invoicing.h"

namespace tieout::billing {
namespace {

using Parties = std::pair<std::string, std::string>;

class RefundCalculator {
 public:
  RefundCalculator(const Ledger& ledger, const Books& books, const RefundTerms& terms)
      : ledger_(ledger), books_(books), terms_(terms), calendar_(books.calendar()) {
    if (terms.before.run.scope != terms.after.run.scope || terms.before.position >= terms.after.position ||
        terms.before.run.as_of > terms.after.run.as_of) {
      refuse(
          "{} is not a later version of {} over the same hours, rules and parties. Give two such versions, "
          "the earlier first.",
          terms.after.run.id, terms.before.run.id);
    }
    refunds_.scope = terms.before.run.scope;
  }

  Refunds compute() {
    add_invoice(terms_.before, &CustomerRefund::Principal::before, &Amounts::first);
    add_invoice(terms_.after, &CustomerRefund::Principal::after, &Amounts::second);
    add_causes();
    add_interest();
    std::erase_if(refunds_.customers, [](const auto& entry) { return entry.second.changed_lines == 0; });
    if (refunds_.customers.empty())
      refuse("no line{} differs between {} and {}, so there is nothing to file.",
             terms_.party.empty() ? "" : " of " + terms_.party, terms_.before.run.id, terms_.after.run.id);
    return std::move(refunds_);
  }

 private:
  using Amounts = std::pair<Money, Money>;  ///< before and after

  const std::string& customer_of(const std::string& payer, const std::string& payee) const {
    return payer == terms_.market_operator ? payee : payer;
  }
  Money as_customer(const std::string& payer, Money amount) const {
    return payer == terms_.market_operator ? -amount : amount;
  }
  CustomerRefund::Principal& principal_of(const OwnedLine& line) {
    return refunds_.customers[customer_of(line.payer, line.payee)]
        .principal[{calendar_.day_of(line.id.start).month_start(), line.id.charge}];
  }

  void add_invoice(const Issue& issue, Money CustomerRefund::Principal::* column, Money Amounts::* side) {
    replay_invoices(ledger_, issue, terms_.threads, [&](Hour, std::span<const OwnedLine> lines) {
      for (const OwnedLine& line : lines) {
        if (line.concerns(terms_.party)) principal_of(line).*column += as_customer(line.payer, line.amount);
      }
    });
    for (const Invoice& invoice : issue.invoices) {
      for (const Total& total : invoice.totals) {
        if (invoice.concerns(terms_.party))
          dues_[{invoice.payer, invoice.payee}][total.due].*side += total.amount;
      }
    }
  }

  void add_causes() {
    using Largest = std::multimap<Money, std::tuple<LineId, bool, bool>, std::greater<>>;
    std::map<std::string, Largest> largest;
    const auto note = [&](const OwnedLine& line, Money size, bool on_before, bool on_after) {
      ++refunds_.customers[customer_of(line.payer, line.payee)].changed_lines;
      Largest& own = largest[customer_of(line.payer, line.payee)];
      own.insert({size.abs(), {line.id, on_before, on_after}});
      if (own.size() > std::max<size_t>(1, terms_.lines_named / largest.size()))
        own.erase(std::prev(own.end()));
    };
    Diff(ledger_, refunds_.scope, terms_.before.run.as_of, terms_.after.run.as_of)
        .run(terms_.threads, true, [&](const LineChange& change) {
          const OwnedLine& line = change.latest();
          if (!change.before || (change.before->payer == line.payer && change.before->payee == line.payee)) {
            if (!line.concerns(terms_.party)) return;
            for (const Part& part : change.parts)
              principal_of(line).causes[{part.causes.back()->first, part.label()}] -=
                  as_customer(line.payer, part.change);
            note(line, change.change(), change.before.has_value(), change.after.has_value());
            return;
          }
          // The line has moved to another party, so each side's whole amount is put down to all of its
          // causes.
          Strings labels;
          for (const Part& part : change.parts) labels.push_back(part.label());
          for (const OwnedLine* side : {&*change.before, &line}) {
            if (!side->concerns(terms_.party)) continue;
            principal_of(*side).causes[{change.parts.at(0).causes.back()->first, join(labels, " with ")}] +=
                as_customer(side->payer, side == &line ? -side->amount : side->amount);
            note(*side, side->amount, side != &line, side == &line);
          }
        });
    for (const auto& [customer, lines] : largest) {
      auto entry = lines.begin();
      for (size_t n = 0; entry != lines.end() && n < std::max<size_t>(1, terms_.lines_named / largest.size());
           ++n, ++entry) {
        const auto& [id, on_before, on_after] = entry->second;
        if (on_before) refunds_.customers[customer].lines_before.push_back(id);
        if (on_after) refunds_.customers[customer].lines_after.push_back(id);
      }
    }
  }

  /// Against the earlier invoice, and against those that it was itself a true-up of.
  std::vector<Payment> payments_of(const Parties& parties, const Payments& payments,
                                   const Register& issued) const {
    std::vector<Payment> found;
    for (const Issue& issue : issued.issues()) {
      const auto paid = payments.find({issue.run.id, parties.first, parties.second});
      if (paid != payments.end() && issue.position <= terms_.before.position &&
          refunds_.scope.includes(issue.run.scope))
        found.insert(found.end(), paid->second.begin(), paid->second.end());
    }
    std::ranges::stable_sort(found, {}, &Payment::day);
    return found;
  }

  void add_interest() {
    const Payments payments = payments_through(books_, terms_.refund_date);
    const Register issued(books_.events());
    Interest interest(books_, terms_.method);
    for (const auto& [parties, dues] : dues_) {
      std::map<Day, Money> billed;
      for (const auto& [due, amounts] : dues) billed[due] = amounts.first;
      const std::vector<Portion> portions = allocate(billed, payments_of(parties, payments, issued));
      for (const auto& [due, amounts] : dues) {
        for (CustomerRefund::Share share : share_out(
                 as_customer(parties.first, amounts.first - amounts.second), amounts.first, due, portions)) {
          share.steps = interest.steps(share.principal, share.from(), terms_.refund_date);
          for (const InterestStep& step : share.steps) note_rate(step, interest);
          refunds_.customers[customer_of(parties.first, parties.second)].shares.push_back(std::move(share));
        }
      }
    }
  }

  /// In proportion to how what was `billed` for that due date was paid. The shares add up to `refund`.
  static std::vector<CustomerRefund::Share> share_out(Money refund, Money billed, Day due,
                                                      const std::vector<Portion>& portions) {
    std::vector<CustomerRefund::Share> shares;
    Money covered;
    Money shared;
    for (const Portion& portion : portions) {
      if (portion.due != due || billed.is_zero()) continue;
      covered += portion.amount;
      const Money so_far =
          Money::round(Fraction(refund.dollars() * covered.dollars()) / Fraction(billed.dollars()));
      if (so_far != shared)
        shares.push_back({so_far - shared, due, portion.is_offset ? std::nullopt : portion.paid});
      shared = so_far;
    }
    if (shared != refund) shares.push_back({refund - shared, due, std::nullopt});
    return shares;
  }

  void note_rate(const InterestStep& step, const Interest& interest) {
    const auto after = refunds_.rates.upper_bound(step.from);
    const bool known = after != refunds_.rates.begin() &&
                       std::prev(after)->first >= step.from.quarter_start() &&
                       std::prev(after)->second.first == step.percent;
    const Day from =
        refunds_.rates.contains(step.from.quarter_start()) ? step.from : step.from.quarter_start();
    if (!known) refunds_.rates[from] = {step.percent, interest.sources(step.from)};
  }

  const Ledger& ledger_;
  const Books& books_;
  const RefundTerms& terms_;
  const Calendar& calendar_;
  Refunds refunds_;
  std::map<Parties, std::map<Day, Amounts>> dues_;
};

}  // namespace

Money CustomerRefund::refund() const {
  Money sum;
  for (const auto& entry : principal) sum += entry.second.refund();
  return sum;
}

Money CustomerRefund::interest() const {
  Money sum;
  for (const Share& share : shares) {
    for (const InterestStep& step : share.steps) sum += step.interest;
  }
  return sum;
}

Refunds compute_refunds(const Ledger& ledger, const Books& books, const RefundTerms& terms) {
  return RefundCalculator(ledger, books, terms).compute();
}

}  // namespace tieout::billing
