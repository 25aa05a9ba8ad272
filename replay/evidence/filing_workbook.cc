#include "replay/evidence/filing.h"

namespace tieout::evidence {
namespace {

using documents::rounded_formula;
using documents::Sheet;
using documents::SheetCell;
using Look = SheetCell::Look;

SheetCell money_formula(std::string formula, Money ours) {
  return SheetCell::formula(std::move(formula), Look::money, ours.dollars());
}

class FilingBook {
 public:
  explicit FilingBook(const FilingContent& content) : content_(content) {
    summary_.add(
        {SheetCell::text(fmt::format("Refunds and surcharges for {}", content.period), Look::title)});
    summary_.add({SheetCell::text(
        fmt::format("{}, replaced by {}. Refund date {}. A positive amount is owed to the customer.",
                    content.terms.before.run.id, content.terms.after.run.id,
                    content.terms.refund_date.to_string()),
        Look::note)});
    summary_.frozen_rows =
        summary_.add_headings({"Customer", "Principal", "Interest", "Total", "Tieout total", "Difference"});
    principal_.frozen_rows = principal_.add_headings(
        {"Customer", "Month", "Charge", "Before", "After", "Principal", "Less its causes"});
    causes_.frozen_rows = causes_.add_headings({"Customer", "Month", "Charge", "Principal", "Cause"});
    interest_.frozen_rows =
        interest_.add_headings({"Customer", "Runs from", "First day", "Last day", "Days", "Days in year",
                                "Rate, %", "Balance", "Interest", "Tieout interest", "Difference"});
    rates_.frozen_rows = rates_.add_headings({"From", "Rate, %", "Signed inputs"});
    for (const auto& [day, rate] : content.refunds.rates) {
      rate_rows_[day] = rates_.add({SheetCell::date(day), SheetCell::number(rate.first).as_input(),
                                    SheetCell::text(join(rate.second, "\n"), Look::paragraph)});
    }
    for (const std::string& paragraph : content.method)
      method_.add({SheetCell::text(paragraph, Look::paragraph)});
    method_.add({});
    content.imprint.add_to(method_);
  }

  Bytes save() {
    Money principal;
    Money interest;
    for (const auto& [name, customer] : content_.refunds.customers) {
      const std::string principal_sum = add_principal(name, customer);
      add_total(name, principal_sum, add_interest(name, customer, principal_sum), customer.refund(),
                customer.interest());
      principal += customer.refund();
      interest += customer.interest();
    }
    const auto column_sum = [&](char column) {
      return fmt::format("SUM({0}{1}:{0}{2})", column, summary_.frozen_rows + 1, summary_.rows.size());
    };
    add_total("All customers", column_sum('B'), column_sum('C'), principal, interest);
    for (SheetCell& cell : summary_.rows.back()) cell = cell.bold();
    summary_.add({});
    for (const std::string& warning : content_.warnings) summary_.add({SheetCell::text(warning)});
    return documents::save_workbook({summary_, principal_, causes_, interest_, rates_, method_},
                                    "Refund report", content_.imprint.posix_seconds);
  }

 private:
  static std::string sum_from(const Sheet& sheet, char column, size_t first) {
    return first == sheet.next_row()
               ? "0"
               : fmt::format("SUM({0}!{1}{2}:{1}{3})", sheet.name, column, first, sheet.rows.size());
  }

  void add_total(const std::string& name, const std::string& principal_sum, const std::string& interest_sum,
                 Money principal, Money interest) {
    const size_t row = summary_.next_row();
    summary_.add({SheetCell::text(name), money_formula(principal_sum, principal),
                  money_formula(interest_sum, interest),
                  money_formula(fmt::format("B{0}+C{0}", row), principal + interest),
                  SheetCell::money(principal + interest),
                  SheetCell::formula(fmt::format("ROUND(D{0}-E{0},2)", row), Look::money)});
  }

  std::string add_principal(const std::string& name, const billing::CustomerRefund& customer) {
    const size_t first = principal_.next_row();
    for (const auto& [key, amounts] : customer.principal) {
      const documents::SheetRow lead{SheetCell::text(name),
                                     SheetCell::text(key.first.to_string().substr(0, 7)),
                                     SheetCell::text(key.second)};
      const size_t first_cause = causes_.next_row();
      for (const auto& [cause, amount] : amounts.causes)
        causes_.add({lead[0], lead[1], lead[2], SheetCell::money(amount), SheetCell::text(cause.second)});
      const size_t row = principal_.next_row();
      principal_.add(
          {lead[0], lead[1], lead[2], SheetCell::money(amounts.before).as_input(),
           SheetCell::money(amounts.after).as_input(),
           money_formula(fmt::format("ROUND(D{0}-E{0},2)", row), amounts.refund()),
           SheetCell::formula(fmt::format("ROUND(F{}-{},2)", row, sum_from(causes_, 'D', first_cause)),
                              Look::money)});
    }
    return sum_from(principal_, 'F', first);
  }

  std::string interest_formula(const billing::InterestStep& step, size_t row) const {
    const Fraction daily_rate =
        Fraction(step.percent) / Fraction::whole(100 * billing::days_in_year(step.from));
    const Fraction dollar_days = Fraction(step.balance.dollars()) * Fraction::whole(step.days());
    if (content_.terms.method == billing::Method::daily)
      return rounded_formula(fmt::format("H{0}*G{0}/100*E{0}/F{0}", row), 2, dollar_days * daily_rate);
    const int month = billing::days_in_month(step.from);
    const Fraction factor = daily_rate * Fraction::whole(month);
    return rounded_formula(
        fmt::format("H{0}*{1}*E{0}/{2}", row,
                    rounded_formula(fmt::format("G{0}/100*{1}/F{0}", row, month), 4, factor), month),
        2, dollar_days * Fraction(factor.rounded(4)) / Fraction::whole(month));
  }

  std::string add_interest(const std::string& name, const billing::CustomerRefund& customer,
                           const std::string& principal_sum) {
    const size_t first = interest_.next_row();
    for (const auto& share : customer.shares) {
      // The last share is what the others leave, so that a changed principal reaches the interest.
      const Money others = customer.refund() - share.principal;
      const bool is_last = &share == &customer.shares.back();
      size_t quarter_row = interest_.next_row();
      for (const billing::InterestStep& step : share.steps) {
        const size_t row = interest_.next_row();
        SheetCell balance =
            is_last ? money_formula(fmt::format("ROUND({}{},2)", principal_sum,
                                                others.is_zero() ? "" : "-(" + others.to_string() + ")"),
                                    step.balance)
                    : SheetCell::money(step.balance).as_input();
        if (&step != share.steps.data()) {
          const bool compounds = step.from == step.from.quarter_start();
          balance = money_formula(compounds ? fmt::format("H{0}+SUM(I{1}:I{0})", row - 1, quarter_row)
                                            : fmt::format("H{}", row - 1),
                                  step.balance);
          if (compounds) quarter_row = row;
        }
        interest_.add({SheetCell::text(name), SheetCell::text(describe_start(share)),
                       SheetCell::date(step.from), SheetCell::date(step.to),
                       SheetCell::formula(fmt::format("D{0}-C{0}+1", row), Look::plain, Decimal(step.days())),
                       SheetCell::number(Decimal(billing::days_in_year(step.from))),
                       SheetCell::formula(
                           fmt::format("Rates!B{}", std::prev(rate_rows_.upper_bound(step.from))->second),
                           Look::plain, step.percent),
                       balance, money_formula(interest_formula(step, row), step.interest),
                       SheetCell::money(step.interest),
                       SheetCell::formula(fmt::format("ROUND(I{0}-J{0},2)", row), Look::money)});
      }
    }
    return sum_from(interest_, 'I', first);
  }

  const FilingContent& content_;
  Sheet summary_{"Summary", {30, 16, 16, 16, 16, 12}};
  Sheet principal_{"Principal", {30, 10, 24, 16, 16, 16, 16}};
  Sheet causes_{"Causes", {30, 10, 24, 16, 90}};
  Sheet interest_{"Interest", {30, 36, 12, 12, 8, 13, 9, 16, 14, 16, 12}};
  Sheet rates_{"Rates", {12, 10, 110}};
  Sheet method_{"Method", {130}};
  std::map<Day, size_t> rate_rows_;
};

}  // namespace

Bytes filing_workbook(const FilingContent& content) { return FilingBook(content).save(); }

}  // namespace tieout::evidence
