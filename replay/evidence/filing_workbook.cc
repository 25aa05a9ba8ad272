#include "replay/evidence/filing.h"
#include "replay/evidence/interest_tables.h"
#include "replay/evidence/refund_schedule.h"

namespace tieout::evidence {
namespace {

using documents::Sheet;
using documents::SheetCell;
using Look = SheetCell::Look;

class FilingBook {
 public:
  explicit FilingBook(const FilingContent& content)
      : content_(content), interest_("Customer", content.refunds.rates, content.terms.method) {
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
    for (const std::string& paragraph : content.method)
      method_.add({SheetCell::text(paragraph, Look::paragraph)});
    method_.add({});
    content.reproduction.add_to(method_);
  }

  Bytes save() {
    Money principal;
    Money interest;
    std::map<std::string, const billing::RefundMonths*> months;
    for (const auto& [name, customer] : content_.refunds.customers) {
      const std::string principal_sum = add_principal(name, customer);
      add_total(name, principal_sum, interest_.add(name, customer.shares, principal_sum), customer.refund(),
                customer.interest());
      principal += customer.refund();
      interest += customer.interest();
      months[name] = &customer.months;
    }
    const auto column_sum = [&](char column) {
      return fmt::format("SUM({0}{1}:{0}{2})", column, summary_.frozen_rows + 1, summary_.rows.size());
    };
    add_total("All customers", column_sum('B'), column_sum('C'), principal, interest);
    for (SheetCell& cell : summary_.rows.back()) cell = cell.bold();
    summary_.add({});
    for (const std::string& warning : content_.warnings) summary_.add({SheetCell::text(warning)});
    return documents::save_workbook({summary_, principal_, causes_, interest_.steps(), interest_.rates(),
                                     method_, schedule_sheet(months, {"before", "after"})},
                                    "Refund report", content_.reproduction.posix_seconds);
  }

 private:
  void add_total(const std::string& name, const std::string& principal_sum, const std::string& interest_sum,
                 Money principal, Money interest) {
    const size_t row = summary_.next_row();
    summary_.add({SheetCell::text(name), SheetCell::money_formula(principal_sum, principal),
                  SheetCell::money_formula(interest_sum, interest),
                  SheetCell::money_formula(fmt::format("B{0}+C{0}", row), principal + interest),
                  SheetCell::money(principal + interest),
                  SheetCell::formula(fmt::format("ROUND(D{0}-E{0},2)", row), Look::money)});
  }

  std::string add_principal(const std::string& name, const billing::CustomerRefund& customer) {
    const size_t first = principal_.next_row();
    for (const auto& [day, month] : customer.months) {
      for (const auto& [charge, amounts] : month.charges) {
        const documents::SheetRow lead{SheetCell::text(name), SheetCell::text(day.month_name()),
                                       SheetCell::text(charge)};
        const size_t first_cause = causes_.next_row();
        if (const auto causes = customer.causes.find({day, charge}); causes != customer.causes.end()) {
          for (const auto& [cause, amount] : causes->second)
            causes_.add({lead[0], lead[1], lead[2], SheetCell::money(amount), SheetCell::text(cause.second)});
        }
        const size_t row = principal_.next_row();
        principal_.add(
            {lead[0], lead[1], lead[2], SheetCell::number(amounts.before, Look::money).as_input(),
             SheetCell::number(amounts.after, Look::money).as_input(),
             SheetCell::money_formula(fmt::format("ROUND(D{0}-E{0},2)", row), amounts.before - amounts.after),
             SheetCell::formula(fmt::format("ROUND(F{}-{},2)", row, causes_.sum_from('D', first_cause)),
                                Look::money)});
      }
    }
    return principal_.sum_from('F', first);
  }

  const FilingContent& content_;
  Sheet summary_{"Summary", {30, 16, 16, 16, 16, 12}};
  Sheet principal_{"Principal", {30, 10, 24, 16, 16, 16, 16}};
  Sheet causes_{"Causes", {30, 10, 24, 16, 90}};
  InterestSheets interest_;
  Sheet method_{"Method", {65, 65}};
};

}  // namespace

Bytes filing_workbook(const FilingContent& content) { return FilingBook(content).save(); }

}  // namespace tieout::evidence
