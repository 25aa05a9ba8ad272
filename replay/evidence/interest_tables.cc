#include "replay/evidence/interest_tables.h"

namespace tieout::evidence {

using documents::figure;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::rounded_formula;
using documents::SheetCell;
using documents::tag;

Html interest_table(const billing::InterestShares& shares) {
  HtmlTable table({"Share of principal", "From", "Through", numeric("Days"), numeric("Rate, %"),
                   numeric("Balance, $"), numeric("Interest, $")});
  for (const auto& share : shares) {
    Html what = figure(share.principal) + tag("div class=note", share.describe_start());
    if (share.steps.empty()) table.add({what, "", "", "0", "", figure(share.principal), figure(Money())});
    for (const billing::InterestStep& step : share.steps) {
      table.add({what, step.from.to_string(), step.to.to_string(), std::to_string(step.days()),
                 step.percent.to_string(2), figure(step.balance), figure(step.interest)});
      what = {};
    }
  }
  table.add({"Total", "", "", "", "", "", figure(interest_of(shares))}, true);
  return table.html();
}

Html rates_table(const billing::UsedRates& rates) {
  HtmlTable table({"From", numeric("Rate, %"), "Signed inputs"});
  for (const auto& [day, rate] : rates) {
    Html sources;
    for (const std::string& source : rate.second) sources += tag("div class=note", source);
    table.add({day.to_string(), rate.first.to_string(2), sources});
  }
  return rates.empty() ? tag("p", "No interest runs, so no rate is used.") : table.html();
}

InterestSheets::InterestSheets(const std::string& whose, const billing::UsedRates& rates,
                               billing::Method method)
    : method_(method) {
  interest_.frozen_rows =
      interest_.add_headings({whose, "Runs from", "First day", "Last day", "Days", "Days in year", "Rate, %",
                              "Balance", "Interest", "Tieout interest", "Difference"});
  rates_.frozen_rows = rates_.add_headings({"From", "Rate, %", "Signed inputs"});
  for (const auto& [day, rate] : rates) {
    rate_rows_[day] = rates_.add({SheetCell::date(day), SheetCell::number(rate.first).as_input(),
                                  SheetCell::text(join(rate.second, "\n"), SheetCell::Look::paragraph)});
  }
}

std::string InterestSheets::interest_formula(const billing::InterestStep& step, size_t row) const {
  const Fraction daily_rate =
      Fraction(step.percent) / Fraction::whole(100 * billing::days_in_year(step.from));
  const Fraction dollar_days = Fraction(step.balance.dollars()) * Fraction::whole(step.days());
  if (method_ == billing::Method::daily)
    return rounded_formula(fmt::format("H{0}*G{0}/100*E{0}/F{0}", row), 2, dollar_days * daily_rate);
  const int month = billing::days_in_month(step.from);
  const Fraction factor = daily_rate * Fraction::whole(month);
  return rounded_formula(
      fmt::format("H{0}*{1}*E{0}/{2}", row,
                  rounded_formula(fmt::format("G{0}/100*{1}/F{0}", row, month), 4, factor), month),
      2, dollar_days * Fraction(factor.rounded(4)) / Fraction::whole(month));
}

std::string InterestSheets::add(const std::string& name, const billing::InterestShares& shares,
                                const std::string& principal_sum) {
  Money principal;
  for (const billing::InterestShare& share : shares) principal += share.principal;
  const size_t first = interest_.next_row();
  for (const auto& share : shares) {
    // The last share is what the others leave, so that a changed principal reaches the interest.
    const Money others = principal - share.principal;
    const bool is_last = &share == &shares.back();
    size_t quarter_row = interest_.next_row();
    for (const billing::InterestStep& step : share.steps) {
      const size_t row = interest_.next_row();
      SheetCell balance = is_last ? SheetCell::money_formula(
                                        fmt::format("ROUND({}{},2)", principal_sum,
                                                    others.is_zero() ? "" : "-(" + others.to_string() + ")"),
                                        step.balance)
                                  : SheetCell::money(step.balance).as_input();
      if (&step != share.steps.data()) {
        const bool compounds = step.from == step.from.quarter_start();
        balance =
            SheetCell::money_formula(compounds ? fmt::format("H{0}+SUM(I{1}:I{0})", row - 1, quarter_row)
                                               : fmt::format("H{}", row - 1),
                                     step.balance);
        if (compounds) quarter_row = row;
      }
      interest_.add(
          {SheetCell::text(name), SheetCell::text(share.describe_start()), SheetCell::date(step.from),
           SheetCell::date(step.to),
           SheetCell::formula(fmt::format("D{0}-C{0}+1", row), SheetCell::Look::plain, Decimal(step.days())),
           SheetCell::number(Decimal(billing::days_in_year(step.from))),
           SheetCell::formula(fmt::format("Rates!B{}", std::prev(rate_rows_.upper_bound(step.from))->second),
                              SheetCell::Look::plain, step.percent),
           balance, SheetCell::money_formula(interest_formula(step, row), step.interest),
           SheetCell::money(step.interest),
           SheetCell::formula(fmt::format("ROUND(I{0}-J{0},2)", row), SheetCell::Look::money)});
    }
  }
  return interest_.sum_from('I', first);
}

}  // namespace tieout::evidence
