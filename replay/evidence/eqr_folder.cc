#include "replay/evidence/eqr_folder.h"

#include <algorithm>

#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/checker.h"
#include "replay/evidence/paired_lines.h"

namespace tieout::evidence {
namespace {

using documents::figure;
using documents::Html;
using documents::HtmlTable;
using documents::numeric;
using documents::tag;

/// For one invoice or statement, or for our own lines. It has no lines and no pairings if nothing was sold.
BundleRequest request_for_largest(const ferc::Eqr& eqr, size_t index, const ferc::Figures& figures,
                                  uint64_t head, const SigningKey& key) {
  constexpr LineBudget kBudget{50, 5000};
  BundleRequest request{{}, nullptr, &key, figures.past.snapshot.size(), head};
  if (figures.statements.empty()) {
    for (const auto& [size, sold] : eqr.largest[index]) request.lines.push_back(sold.line);
    if (!figures.invoices.empty()) request = {request.lines, figures.invoices[index], nullptr, 0, head};
    return request;
  }
  const Statement& statement = *figures.statements[index];
  std::vector<Selector> selectors;
  for (const auto& [size, sold] : eqr.largest[index])
    selectors.push_back({sold.line.charge, sold.line.subject, sold.span});
  request.statement = statement.id;
  request.pairings = rows_and_lines(
      figures.past.books, statement,
      audit::examine(figures.past, statement, selectors, SIZE_MAX, figures.threads), {}, kBudget);
  return request;
}

Html sales_table(const ferc::Eqr& eqr) {
  HtmlTable table(
      {"Month", "Product", "Charge", numeric("Rows"), numeric("Quantity"), "Priced in", numeric("Total, $")});
  Decimal total;
  for (const auto& [key, sum] : eqr.sums) {
    const auto& [month, product, charge, units] = key;
    table.add({month.month_name(), product, charge, grouped(sum.rows),
               group_thousands(sum.quantity.to_string()), units, figure(sum.total)});
    total = total + sum.total;
  }
  table.add({"All", "", "", grouped(eqr.rows), "", "", figure(total)}, true);
  return table.html();
}

Html checks_table(const ferc::CheckLog& log) {
  if (log.tallies().empty()) return tag("p", "They found nothing.");
  HtmlTable table({"Rule", "Result", numeric("Rows"), "The first"});
  for (const auto& [rule, tally] : log.tallies())
    table.add({rule, tally.is_error ? "error" : "warning", grouped(tally.count), tally.first[0]});
  return table.html();
}

Html given_files(const ferc::Eqr& eqr) {
  HtmlTable table({"File given", "SHA-256"});
  for (const ferc::FilerFile& file : eqr.filer_files)
    table.add({file.given.name, tag("code", to_hex(file.given.hash.view()))});
  if (eqr.other_file) table.add({eqr.other_file->name, tag("code", to_hex(eqr.other_file->hash.view()))});
  return table.html();
}

std::string comparison_file(const ferc::EqrTerms& terms) {
  return terms.is_other_filed ? "changes.csv" : "differences.csv";
}

std::string eqr_page(const ferc::Eqr& eqr, const ferc::Figures& figures, const ferc::EqrTerms& terms,
                     const Reproduction& reproduction, const Strings& warnings, uint64_t bundled) {
  documents::Page page("Draft quarterly report",
                       fmt::format("Sales by {} in {}", figures.party.to_string(),
                                   figures.period.to_string(figures.calendar())),
                       documents::facts({{"From", figures.describe()},
                                         {"Layout", "FERC's EQR Data Dictionary 3.5"},
                                         {"Ledger", fmt::format("{}, at {}", figures.ledger().origin(),
                                                                count_of(reproduction.size, "event"))}}));
  page.add_section("Sales", tag("p", "This is a draft. It has not met FERC's validator.") + sales_table(eqr) +
                                documents::warning_boxes(warnings));
  page.add_section("FERC's checks",
                   checks_table(eqr.checks) + tag("p class=note",
                                                  "checks.csv lists every case. The rules' numbers are from "
                                                  "a third party's copy of FERC's list."));
  if (eqr.other_file) {
    page.add_section(terms.is_other_filed ? "Against what was filed" : "Against " + eqr.other_file->name,
                     tag("p", fmt::format("{} {} lists them.", describe(eqr.compared, terms.is_other_filed),
                                          comparison_file(terms))) +
                         (terms.is_other_filed
                              ? Html()
                              : tag("h3", "FERC's checks of that file") + checks_table(eqr.other_checks)));
  }
  page.add_section("Unconfirmed", documents::bullets(eqr.unconfirmed));
  page.add_section("Evidence",
                   tag("p", documents::with_commands(fmt::format(
                                "trace.csv gives the line behind each row, and `tieout explain` follows a "
                                "line to its signed inputs. The bundles in evidence/ prove {}, the largest. "
                                "`tieout verify FOLDER --trust ROOT.pub` checks every file against the "
                                "signed manifest, and computes those lines again, with no ledger.",
                                count_of(bundled, "line")))) +
                       about_the_checker() + given_files(eqr) + reproduction.html());
  return page.text();
}

}  // namespace

Strings write_eqr_folder(const ferc::Eqr& eqr, const ferc::Figures& figures, const ferc::EqrTerms& terms,
                         const Reproduction& reproduction, const SigningKey& key, ManifestWriter& files) {
  files.add(std::string(ferc::kTransactionsFile), eqr.transactions);
  files.add("trace.csv", eqr.trace);
  files.add("checks.csv", eqr.checks.csv());
  for (const ferc::FilerFile& file : eqr.filer_files)
    files.add(std::string(file.table->name) + ".csv", file.csv());
  if (eqr.other_file) files.add(comparison_file(terms), eqr.differences);
  if (eqr.other_file && !terms.is_other_filed) files.add("their-checks.csv", eqr.other_checks.csv());
  OtherRows other_rows;
  uint64_t bundled = 0;
  for (size_t i = 0; i < eqr.largest.size(); ++i) {
    const BundleRequest request = request_for_largest(eqr, i, figures, reproduction.size, key);
    if (request.lines.empty() && request.pairings.empty()) continue;
    const Bytes bundle = make_bundle(figures.ledger(), request);
    const CheckedBundle checked(bundle);
    other_rows.merge(checked.other_rows(figures.party));
    bundled += checked.lines().size();
    files.add(evidence_stem(i + 1, "largest") + ".bundle", bundle);
  }
  Strings own = other_rows.notices(figures.party);
  if (terms.files.ident.empty())
    own.emplace_back("warning: a filing also needs the ident file. Give it with --ident.");
  Strings warnings = reproduction.warnings;
  for (const Strings* texts : {&eqr.notices, static_cast<const Strings*>(&own)})
    std::ranges::copy(*texts, std::back_inserter(warnings));
  files.add(std::string(kEqrPage), eqr_page(eqr, figures, terms, reproduction, warnings, bundled));
  files.publish();
  return own;
}

}  // namespace tieout::evidence
