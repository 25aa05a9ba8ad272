#include "replay/ferc/sales.h"

#include "replay/ferc/line_sales.h"
#include "replay/ferc/stated_sales.h"

namespace tieout::ferc {
namespace {

[[noreturn]] void refuse_overlap(const std::string& first, const std::string& second) {
  refuse(
      "{} and {} cover some of the same sales, which would be reported twice. Give only the last version of "
      "each.",
      first, second);
}

}  // namespace

std::vector<std::unique_ptr<Sales>> sales_of(const Figures& figures, FormsRule& forms) {
  std::vector<std::unique_ptr<Sales>> all;
  for (const billing::Issue* issue : figures.invoices) {
    for (const billing::Issue* earlier : std::span(figures.invoices).first(all.size())) {
      if (earlier->run.scope.meets(issue->run.scope)) refuse_overlap(earlier->run.id, issue->run.id);
    }
    all.push_back(sales_of_lines(figures, issue, forms));
  }
  for (const Statement* statement : figures.statements) {
    for (const Statement* earlier : std::span(figures.statements).first(all.size())) {
      if (figures.bill_the_same(*earlier, *statement)) refuse_overlap(earlier->id, statement->id);
    }
    all.push_back(sales_of_statement(figures, *statement, forms));
  }
  if (all.empty()) all.push_back(sales_of_lines(figures, nullptr, forms));
  return all;
}

}  // namespace tieout::ferc
