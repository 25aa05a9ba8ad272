#include "replay/evidence/filing.h"

#include "replay/evidence/bundle.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/manifest.h"

namespace tieout::evidence {
namespace {

Strings account_of_method(const billing::RefundTerms& terms) {
  return {fmt::format("Invoices {} and {} were both computed again from the signed inputs and rule texts of "
                      "their time, and equal what was signed.",
                      terms.before.run.id, terms.after.run.id),
          fmt::format("Amounts are as the customer sees them: what it pays {0} is positive, and what {0} "
                      "pays it is negative. Principal is the amount before less the amount after. "
                      "A positive principal is a refund to the customer, and a negative one a surcharge.",
                      terms.market_operator),
          "Where several causes meet in one line, they are applied in the order of their recording, so the "
          "parts add up exactly.",
          "Payments settle an invoice's earliest due amounts first. What was billed in excess is taken to be "
          "the last money paid, and bears interest from each such payment's date; a surcharge bears it from "
          "the last payment's date. "
          "Where no payment is recorded, the due date stands in, and the interest table says so.",
          billing::describe_interest(terms.refund_date, terms.method),
          "Where one due date covers several months, the largest takes any cent by which their interest "
          "would miss the whole.",
          "This is supporting material. It follows no official FERC format."};
}

}  // namespace

billing::Refunds make_filing(const Ledger& ledger, const billing::RefundTerms& terms,
                             const Reproduction& reproduction, const SigningKey& key, const Path& folder) {
  ManifestWriter files(folder, ledger, reproduction.size, key);
  const billing::PastBooks head(ledger, reproduction.size);
  billing::Refunds refunds = compute_refunds(ledger, head.books, terms);
  FilingContent content{terms,
                        refunds,
                        reproduction,
                        ledger.origin(),
                        refunds.scope.period.to_string(head.books.calendar()),
                        account_of_method(terms),
                        reproduction.warnings,
                        {}};
  OtherRows other_rows;
  size_t number = 0;
  for (const auto& [name, customer] : refunds.customers) {
    const std::string stem = evidence_stem(++number, name);
    for (const bool later : {false, true}) {
      const std::vector<LineId>& lines = later ? customer.lines_after : customer.lines_before;
      if (lines.empty()) continue;
      const std::string& path =
          content.evidence[name].emplace_back(stem + (later ? "-after.bundle" : "-before.bundle"));
      const Bytes bundle =
          make_bundle(ledger, {lines, later ? &terms.after : &terms.before, nullptr, 0, reproduction.size});
      other_rows.merge(CheckedBundle(bundle).other_rows(terms.party));
      files.add(path, bundle);
    }
  }
  std::ranges::move(other_rows.notices(terms.party), std::back_inserter(refunds.warnings));
  content.warnings.insert(content.warnings.end(), refunds.warnings.begin(), refunds.warnings.end());
  files.add("refund-report.html", filing_page(content));
  files.add("refund-report.xlsx", filing_workbook(content));
  files.publish();
  return refunds;
}

}  // namespace tieout::evidence
