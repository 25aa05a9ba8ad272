#include "replay/evidence/checker.h"
#include "replay/evidence/filing.h"
#include "replay/evidence/interest_tables.h"
#include "replay/evidence/refund_schedule.h"

namespace tieout::evidence {
namespace {

using documents::figure;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::tag;

Html summary(const billing::Refunds& refunds, const Strings& warnings) {
  HtmlTable table(
      {"Customer", "Result", numeric("Principal, $"), numeric("Interest, $"), numeric("Total, $")});
  Money principal;
  Money interest;
  for (const auto& [name, customer] : refunds.customers) {
    const Money total = customer.refund() + customer.interest();
    table.add({name,
               total.is_zero()   ? "none"
               : total > Money() ? "refund"
                                 : "surcharge",
               figure(customer.refund()), figure(customer.interest()), figure(total)});
    principal += customer.refund();
    interest += customer.interest();
  }
  table.add({"All customers", "", figure(principal), figure(interest), figure(principal + interest)}, true);
  return table.html() + documents::warning_boxes(warnings) +
         tag("p class=note",
             "A positive amount is owed to the customer, and a negative one by it. Customers "
             "with no changed line are left out.");
}

Html schedule(const billing::Refunds& refunds) {
  Html html;
  for (const auto& [name, customer] : refunds.customers)
    html += tag("h3", name) + schedule_tables(customer.months, {"before", "after"});
  return html;
}

Html causes(const billing::Refunds& refunds) {
  Html html;
  for (const auto& [name, customer] : refunds.customers) {
    HtmlTable table({"Month", "Charge", "Cause", numeric("Principal, $")});
    for (const auto& [key, causes] : customer.causes) {
      for (const auto& [cause, amount] : causes)
        table.add({key.first.month_name(), key.second, cause.second, figure(amount)});
    }
    table.add({"Total", "", "", figure(customer.refund())}, true);
    html += tag("h3", name) + table.html();
  }
  return html;
}

Html interest(const billing::Refunds& refunds) {
  Html html;
  for (const auto& [name, customer] : refunds.customers)
    html += tag("h3", name) + interest_table(customer.shares);
  return html;
}

Html bundles(const FilingContent& content) {
  HtmlTable table({"Customer", numeric("Changed lines"), numeric("In the bundles"), "Files"});
  for (const auto& [name, customer] : content.refunds.customers) {
    std::set<LineId> bundled(customer.lines_before.begin(), customer.lines_before.end());
    bundled.insert(customer.lines_after.begin(), customer.lines_after.end());
    table.add({name, std::to_string(customer.changed_lines), std::to_string(bundled.size()),
               tag("code", join(content.evidence.at(name), " "))});
  }
  return tag("p", Html("Each bundle holds a customer's largest changed lines with their signed inputs. ") +
                      tag("code", "tieout verify FOLDER --trust ROOT.pub") +
                      " checks every file here against the signed manifest, and computes those lines again, "
                      "with no ledger.") +
         about_the_checker() + table.html() + content.reproduction.html();
}

}  // namespace

std::string filing_page(const FilingContent& content) {
  const billing::RefundTerms& terms = content.terms;
  documents::Page page(
      "Refund report", fmt::format("Refunds and surcharges for {}", content.period),
      documents::facts(
          {{"Invoices", fmt::format("{}, replaced by {}", terms.before.run.id, terms.after.run.id)},
           {"Refund date", terms.refund_date.to_string()},
           {"Covers", terms.party.empty() ? "all customers" : terms.party.to_string()},
           {"Ledger",
            fmt::format("{}, at {}", content.origin, count_of(content.reproduction.size, "event"))}}));
  page.add_section("Summary by customer", summary(content.refunds, content.warnings));
  page.add_section("By customer and month", schedule(content.refunds));
  page.add_section("Causes", causes(content.refunds));
  page.add_section("Interest", interest(content.refunds));
  page.add_section("Rates", rates_table(content.refunds.rates));
  page.add_section("Method", documents::bullets(content.method));
  page.add_section("Evidence", bundles(content));
  return page.text();
}

}  // namespace tieout::evidence
