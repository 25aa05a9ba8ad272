#include "replay/billing/refunds.h"

#include "ledger/base/largest.h"
#include "replay/billing/diff.h"
#include "replay/billing/due_dates.h"
#include "replay/billing/invoicing.h"
#include "replay/billing/payments.h"
#include "replay/billing/warnings.h"

namespace tieout::billing {
namespace {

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
    Strings parties;
    for (const Issue* issue : {&terms.before, &terms.after}) {
      for (const Invoice& invoice : issue->invoices)
        parties.insert(parties.end(), {invoice.payer, invoice.payee});
    }
    if (!contains(parties, terms.market_operator)) {
      refuse("{} is party to neither invoice.{} Give --operator the party whose customers the others are.",
             terms.market_operator, did_you_mean(terms.market_operator, parties));
    }
    for (const std::string& name : terms.party.names()) {
      if (contains(parties, name)) continue;
      refuse("{} is party to neither invoice.{} `tieout invoice --show {}` lists them.", name,
             did_you_mean(name, parties), terms.after.run.id);
    }
    refunds_.scope = terms.before.run.scope;
    if (terms.refund_date < refunds_.scope.period.last_day(calendar_)) {
      refuse(
          "the refund date, {}, is before the end of the period billed. Give the day on which the refund is "
          "paid.",
          terms.refund_date.to_string());
    }
  }

  Refunds compute() {
    add_invoice(terms_.before);
    add_invoice(terms_.after);
    add_causes();
    add_interest();
    std::erase_if(refunds_.customers, [](const auto& entry) { return entry.second.changed_lines == 0; });
    if (refunds_.customers.empty())
      refuse("no line{} differs between {} and {}, so there is nothing to file.",
             terms_.party.empty() ? "" : " of " + terms_.party.to_string(), terms_.before.run.id,
             terms_.after.run.id);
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
  CustomerRefund::Causes& causes_of(const OwnedLine& line) {
    return refunds_.customers[customer_of(line.payer, line.payee)]
        .causes[{calendar_.day_of(line.id.start).month_start(), line.id.charge}];
  }

  void warn(const Strings& warnings) {
    for (const std::string& warning : warnings) {
      if (!contains(refunds_.warnings, warning)) refunds_.warnings.push_back(warning);
    }
  }

  void add_line(const OwnedLine& line, Day day, Day due, bool is_before) {
    const Decimal amount = as_customer(line.payer, line.amount).dollars();
    RefundMonth::Charge& charge = refunds_.customers[customer_of(line.payer, line.payee)]
                                      .months[day.month_start()]
                                      .charges[line.id.charge];
    charge.unit = line.quantity_unit;
    (is_before ? charge.quantity_before : charge.quantity_after).add(line.quantity);
    Decimal& sum = is_before ? charge.before : charge.after;
    sum = sum + amount;
    Decimal& excess = excesses_[{line.payer, line.payee}][due][day.month_start()];
    excess = excess + (is_before ? amount : -amount);
  }

  void add_invoice(const Issue& issue) {
    const bool is_before = &issue == &terms_.before;
    const auto side = is_before ? &Amounts::first : &Amounts::second;
    const Register issued(ledger_);
    DueDates due_dates(ledger_, issued, issue.run, issue.position);
    const Remarks remarks =
        replay_invoices(ledger_, issue, terms_.threads, [&](Hour hour, std::span<const OwnedLine> lines) {
          const Day day = calendar_.day_of(hour);
          for (const OwnedLine& line : lines) {
            if (line.concerns(terms_.party))
              add_line(line, day, due_dates.of(line, day, calendar_), is_before);
          }
        });
    warn(warnings_of(ledger_, issue, remarks, terms_.party, terms_.head, terms_.threads));
    for (const Invoice& invoice : issue.invoices) {
      for (const Total& total : invoice.totals) {
        if (invoice.concerns(terms_.party))
          dues_[{invoice.payer, invoice.payee}][total.due].*side += total.amount;
      }
    }
  }

  void add_causes() {
    std::map<std::string, Largest<Money, std::tuple<LineId, bool, bool>>> largest;
    const auto each_share = [&] { return std::max<size_t>(1, terms_.lines_named / largest.size()); };
    const auto note = [&](const OwnedLine& line, Money size, bool on_before, bool on_after) {
      ++refunds_.customers[customer_of(line.payer, line.payee)].changed_lines;
      auto& own = largest[customer_of(line.payer, line.payee)];
      own.offer(size.abs(), each_share(), [&] { return std::tuple(line.id, on_before, on_after); });
    };
    Diff(ledger_, refunds_.scope, terms_.before.run.as_of, terms_.after.run.as_of)
        .run(terms_.threads, true, [&](const LineChange& change) {
          const OwnedLine& line = change.latest();
          if (!change.before || (change.before->payer == line.payer && change.before->payee == line.payee)) {
            if (!line.concerns(terms_.party)) return;
            for (const Part& part : change.parts)
              causes_of(line)[{part.order(), part.label()}] -= as_customer(line.payer, part.change());
            note(line, change.change(), change.before.has_value(), change.after.has_value());
            return;
          }
          // The line has moved to another party, so each side's whole amount is put down to all of its
          // causes.
          Strings labels;
          for (const Part& part : change.parts) labels.push_back(part.label());
          for (const OwnedLine* side : {&*change.before, &line}) {
            if (!side->concerns(terms_.party)) continue;
            causes_of(*side)[{change.parts.at(0).order(), join(labels, " with ")}] +=
                as_customer(side->payer, side == &line ? -side->amount : side->amount);
            note(*side, side->amount, side != &line, side == &line);
          }
        });
    for (auto& [customer, lines] : largest) {
      lines.keep(each_share());
      for (const auto& [size, line] : lines) {
        const auto& [id, on_before, on_after] = line;
        if (on_before) refunds_.customers[customer].lines_before.push_back(id);
        if (on_after) refunds_.customers[customer].lines_after.push_back(id);
      }
    }
  }

  /// What two parties were billed and paid on the invoices that touch these lines.
  struct History {
    std::map<Day, Money> billed;  ///< by due date, up to the earlier invoice, as are the payments
    std::vector<Payment> payments;
    Money paid_since;  ///< against the invoices after it
  };

  History history_of(const Parties& parties, const AppliedPayments& applied, const Register& issued) const {
    History history;
    for (const PaidBill& paid : applied.bills) {
      if (paid.issue == nullptr) continue;
      const Issue& issue = *paid.issue;
      if (paid.parties != parties || issue.position > terms_.after.position ||
          !(refunds_.scope.meets(issue.run.scope) || issued.are_related(issue, terms_.before)))
        continue;
      if (issue.position > terms_.before.position) {
        history.paid_since += paid.paid();
        continue;
      }
      history.payments.insert(history.payments.end(), paid.payments.begin(), paid.payments.end());
      for (const auto& [due, amount] : paid.dues) history.billed[due] += amount;
    }
    std::ranges::stable_sort(history.payments, {}, &Payment::day);
    return history;
  }

  void add_interest() {
    const Register issued(books_.events());
    Interest interest(books_, terms_.method);
    const AppliedPayments applied =
        apply_payments(books_, issued, terms_.party, terms_.refund_date, interest);
    warn(applied.warnings);

    for (const auto& [parties, dues] : dues_) {
      if (std::ranges::all_of(dues,
                              [](const auto& entry) { return entry.second.first == entry.second.second; }))
        continue;
      const History history = history_of(parties, applied, issued);
      const std::vector<Portion> portions = allocate(history.billed, history.payments);
      warn_of_payments(parties, history, portions);
      for (const auto& [due, amounts] : dues) {
        std::vector<Portion> own;
        std::ranges::copy_if(portions, std::back_inserter(own),
                             [&](const Portion& portion) { return portion.due == due; });
        if (own.empty()) own.push_back({{}, due, std::nullopt});
        InterestShares shares = share_out(amounts.first - amounts.second, own);
        for (InterestShare& share : shares) {
          share.principal = as_customer(parties.first, share.principal);
          accrue(share, terms_.refund_date, interest, refunds_.rates);
        }
        CustomerRefund& customer = refunds_.customers[customer_of(parties.first, parties.second)];
        spread({excesses_[parties][due], own, shares}, terms_.refund_date, interest, refunds_.rates,
               customer.months);
        std::ranges::move(shares, std::back_inserter(customer.shares));
      }
    }
    warn(interest.warnings());
  }

  void warn_of_payments(const Parties& parties, const History& history,
                        const std::vector<Portion>& portions) {
    Money unpaid;
    for (const Portion& portion : portions) unpaid += portion.paid ? Money() : portion.amount;
    if (!unpaid.is_zero()) {
      refunds_.warnings.push_back(
          fmt::format("warning: of what {} was billed for {}, {} has no recorded payment. It is not set off "
                      "against these totals; `tieout account` nets them.",
                      parties.first, parties.second, unpaid.pretty()));
    }
    if (!history.paid_since.is_zero()) {
      refunds_.warnings.push_back(fmt::format(
          "warning: payments of {} from {} to {} count against invoices after {}. They are not taken "
          "off these totals, and do not stop their interest; `tieout account` nets them.",
          history.paid_since.pretty(), parties.first, parties.second, terms_.before.run.id));
    }
  }

  const Ledger& ledger_;
  const Books& books_;
  const RefundTerms& terms_;
  const Calendar& calendar_;
  Refunds refunds_;
  std::map<Parties, std::map<Day, Amounts>> dues_;
  std::map<Parties, std::map<Day, std::map<Day, Decimal>>> excesses_;  ///< by due date and month
};

}  // namespace

Money CustomerRefund::refund() const {
  Decimal sum;
  for (const auto& entry : months) sum = sum + entry.second.principal();
  return Money::round(Fraction(sum));
}

Refunds compute_refunds(const Ledger& ledger, const Books& books, const RefundTerms& terms) {
  return RefundCalculator(ledger, books, terms).compute();
}

}  // namespace tieout::billing
