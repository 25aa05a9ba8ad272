#include "replay/evidence/audit_folder.h"

#include "replay/documents/csv.h"
#include "replay/evidence/audit_content.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/manifest.h"
#include "replay/evidence/paired_lines.h"

namespace tieout::evidence {
namespace {

/// A sampled line comes with the others of its row, up to a day's; a difference, with up to a month's.
constexpr LineBudget kSampleBudget{50, 5000};
constexpr LineBudget kDifferenceBudget{750, 5000};

void add_bundles(const billing::PastBooks& now, const SigningKey& key, ManifestWriter& files,
                 AuditContent& content, OtherRows& other_rows) {
  const audit::Audit& audit = content.audit;
  for (size_t i = 0; i < audit.statements.size(); ++i) {
    const audit::AuditedStatement& audited = audit.statements[i];
    std::vector<LineId> sampled;
    for (const audit::SampledLine& one : audit.sample.lines) {
      if (one.query == i) sampled.push_back(one.line.id);
    }
    for (const bool is_sample : {false, true}) {
      BundleRequest request{
          {}, nullptr, &key, now.snapshot.size(), now.snapshot.size(), {}, audited.statement->id};
      request.pairings =
          is_sample ? rows_and_lines(now.books, *audited.statement, audited.sampled, sampled, kSampleBudget)
                    : rows_and_lines(now.books, *audited.statement, audited.largest, {}, kDifferenceBudget);
      if (request.pairings.empty()) continue;
      const std::string path = fmt::format("{}-{}.bundle", evidence_stem(i + 1, audited.statement->id),
                                           is_sample ? "sample" : "differences");
      const Bytes bytes = make_bundle(now.snapshot.ledger(), request);
      const CheckedBundle checked(bytes);
      other_rows.merge(checked.other_rows(audit.party));
      files.add(path, bytes);
      AuditBundle& listed = content.bundles.emplace_back(AuditBundle{path, 0, checked.lines().size()});
      for (const CheckedPairing& pairing : checked.pairings()) {
        listed.rows += pairing.rows.size();
        listed.partial += pairing.is_whole ? 0 : 1;
      }
    }
  }
}

}  // namespace

WrittenAudit make_audit(const billing::PastBooks& now, const audit::AuditTerms& terms,
                        const Reproduction& reproduction, const TsaRoots& authorities, const SigningKey& key,
                        const Path& folder) {
  const Ledger& ledger = now.snapshot.ledger();
  const Calendar& calendar = now.books.calendar();
  ManifestWriter files(folder, ledger, reproduction.size, key);
  Spool differences;
  documents::append_csv_row(audit::difference_columns(), differences);
  WrittenAudit written{run_audit(now, terms,
                                 [&](const audit::Difference& found) {
                                   documents::append_csv_row(difference_values(found, calendar), differences);
                                 }),
                       {},
                       {}};
  files.add("differences.csv", differences);
  std::string text;
  documents::append_csv_row(line_columns(), text);
  for (const audit::SampledLine& one : written.audit.sample.lines)
    documents::append_csv_row(line_values(one.line, calendar), text);
  files.add("sample.csv", text);

  AuditContent content(written.audit, terms, now.books, reproduction, ledger, authorities, files.signer());
  for (const StampedCheckpoint& stamp : content.timestamps) {
    for (const auto& [path, bytes] : timestamp_files(stamp)) files.add(path, bytes);
  }
  OtherRows other_rows;
  add_bundles(now, key, files, content, other_rows);
  const AuditWorkpapers workpapers = make_workpapers(content, other_rows);
  content.other_rows = other_rows.notices(written.audit.party);
  files.add(std::string(kAuditPage), audit_page(content));
  files.add("audit.xlsx", audit_workbook(content, workpapers));
  files.publish();
  written.conclusion = content.conclusion();
  written.warnings = content.warnings;
  std::ranges::copy(content.other_rows, std::back_inserter(written.warnings));
  return written;
}

}  // namespace tieout::evidence
