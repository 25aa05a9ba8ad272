#include "replay/evidence/refund_schedule.h"

#include <algorithm>

namespace tieout::evidence {
namespace {

using billing::RefundMonth;
using documents::figure;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::SheetCell;

Html amounts_by_charge(const billing::RefundMonths& months, const ScheduleWords& words) {
  HtmlTable table({"Month", "Charge", numeric("Quantity " + words.before), numeric("Quantity " + words.after),
                   numeric(fmt::format("Amount {}, $", words.before)),
                   numeric(fmt::format("Amount {}, $", words.after)), numeric("Difference, $")});
  Decimal before;
  Decimal after;
  for (const auto& [day, month] : months) {
    for (const auto& [name, charge] : month.charges) {
      const auto quantity = [&unit = charge.unit](const QuantitySum& sum) {
        const std::optional<Decimal> value = sum.value();
        return value ? with_unit(group_thousands(value->to_string()), unit) : "not given";
      };
      table.add({day.month_name(), name, quantity(charge.quantity_before), quantity(charge.quantity_after),
                 figure(charge.before), figure(charge.after), figure(charge.before - charge.after)});
      before = before + charge.before;
      after = after + charge.after;
    }
  }
  table.add({"Total", "", "", "", figure(before), figure(after), figure(before - after)}, true);
  return table.html();
}

Html interest_by_month(const billing::RefundMonths& months) {
  HtmlTable table(
      {"Month", "Paid", numeric("Principal, $"), "Quarter", numeric("Interest, $"), numeric("Total, $")});
  Decimal principal;
  Money interest;
  for (const auto& [day, month] : months) {
    Html paid;
    for (const std::string& text : month.paid) paid += documents::tag("div", text);
    if (!month.unpaid.is_zero())
      paid += documents::tag("div class=note", figure(month.unpaid) + " of the difference was not paid");
    Html quarters;
    Html amounts;
    for (const auto& [quarter, amount] : month.interest) {
      quarters += documents::tag("div", quarter.quarter_name());
      amounts += documents::tag("div", figure(amount));
    }
    table.add({day.month_name(), paid, figure(month.principal()), quarters,
               month.interest.empty() ? figure(Money()) : amounts,
               figure(month.principal() + month.all_interest().dollars())});
    principal = principal + month.principal();
    interest += month.all_interest();
  }
  table.add({"Total", "", figure(principal), "", figure(interest), figure(principal + interest.dollars())},
            true);
  return table.html();
}

class ScheduleSheet {
 public:
  ScheduleSheet(std::set<Day> quarters, const ScheduleWords& words) : quarters_(std::move(quarters)) {
    Strings headings{"Customer",
                     "Month",
                     "Charge",
                     "Unit",
                     "Quantity " + words.before,
                     "Quantity " + words.after,
                     "Amount " + words.before,
                     "Amount " + words.after,
                     "Not paid",
                     "Principal",
                     "Paid",
                     "Interest",
                     "Total"};
    for (const Day quarter : quarters_) headings.push_back("Interest, " + quarter.quarter_name());
    sheet_.widths.resize(headings.size(), 16);
    sheet_.frozen_rows = sheet_.add_headings(headings);
  }

  void add(const std::string& customer, Day day, const RefundMonth& month) {
    const auto dollars = [](const Decimal& amount) {
      return SheetCell::number(amount, SheetCell::Look::money).as_input();
    };
    const auto quantity = [](const QuantitySum& sum) {
      const std::optional<Decimal> value = sum.value();
      return value ? SheetCell::number(*value) : SheetCell();
    };
    const size_t first = sheet_.next_row();
    Decimal before;
    Decimal after;
    for (const auto& [name, charge] : month.charges) {
      sheet_.add({SheetCell::text(customer), SheetCell::text(day.month_name()), SheetCell::text(name),
                  SheetCell::text(charge.unit.to_string()), quantity(charge.quantity_before),
                  quantity(charge.quantity_after), dollars(charge.before), dollars(charge.after)});
      before = before + charge.before;
      after = after + charge.after;
    }
    const size_t row = sheet_.next_row();
    constexpr size_t kFirstQuarter = 13;
    documents::SheetRow total{
        SheetCell::text(customer),
        SheetCell::text(day.month_name()),
        SheetCell::text("All charges"),
        {},
        {},
        {},
        SheetCell::money_formula(sheet_.sum_from('G', first), before),
        SheetCell::money_formula(sheet_.sum_from('H', first), after),
        SheetCell::money(month.unpaid),
        SheetCell::money_formula(fmt::format("ROUND(G{0}-H{0}-I{0},2)", row), month.principal()),
        SheetCell::text(join({month.paid.begin(), month.paid.end()}, "; ")),
        SheetCell::money_formula(
            fmt::format("SUM(N{0}:{1}{0})", row,
                        documents::column_name(kFirstQuarter + std::max<size_t>(1, quarters_.size()) - 1)),
            month.all_interest()),
        SheetCell::money_formula(fmt::format("J{0}+L{0}", row),
                                 month.principal() + month.all_interest().dollars())};
    for (const Day quarter : quarters_)
      total.push_back(month.interest.contains(quarter) ? SheetCell::money(month.interest.at(quarter))
                                                       : SheetCell());
    for (SheetCell& cell : total) cell = cell.bold();
    sheet_.add(std::move(total));
  }

  documents::Sheet take() { return std::move(sheet_); }

 private:
  std::set<Day> quarters_;
  documents::Sheet sheet_{"Schedule", {30, 10, 24, 8, 16, 16, 16, 16, 12, 16, 36}};
};

}  // namespace

Html schedule_tables(const billing::RefundMonths& months, const ScheduleWords& words) {
  return amounts_by_charge(months, words) + interest_by_month(months);
}

documents::Sheet schedule_sheet(const std::map<std::string, const billing::RefundMonths*>& customers,
                                const ScheduleWords& words) {
  std::set<Day> quarters;
  for (const auto& [name, months] : customers) {
    for (const auto& [day, month] : *months) {
      for (const auto& entry : month.interest) quarters.insert(entry.first);
    }
  }
  ScheduleSheet sheet(std::move(quarters), words);
  for (const auto& [name, months] : customers) {
    for (const auto& [day, month] : *months) sheet.add(name, day, month);
  }
  return sheet.take();
}

}  // namespace tieout::evidence
