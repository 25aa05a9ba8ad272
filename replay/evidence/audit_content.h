#pragma once
// What an audit's page and its workbook both show.

#include "replay/audit/audit.h"
#include "replay/evidence/other_rows.h"
#include "replay/evidence/reproduction.h"
#include "replay/evidence/time_proofs.h"

namespace tieout::evidence {

struct AuditBundle {
  std::string path;
  uint64_t rows = 0;
  uint64_t lines = 0;
  uint64_t partial = 0;  ///< pairings that have only some of their lines
};

/// A file, a member or a sheet that the statements or our lines come from.
struct AuditSource {
  std::string holds;  ///< a table, or "statement S1"
  Provenance from;
  bool is_retraction = false;
};

struct AuditGap {
  std::string what;
  std::string when;
  std::string effect;
};

/// It points into all that it is given.
struct AuditContent {
  AuditContent(const audit::Audit& found, const audit::AuditTerms& asked, const Books& head,
               const Reproduction& printed, const Ledger& ledger, const TsaRoots& authorities,
               std::string maker);

  const audit::Audit& audit;
  const audit::AuditTerms& terms;
  const Books& books;
  const Reproduction& reproduction;
  std::string origin;
  std::string signer;
  std::vector<AuditSource> sources;
  std::vector<AuditGap> gaps;
  Strings warnings;
  Strings other_rows;  ///< a sentence, if it shows rows that are not the party's own
  std::vector<AuditBundle> bundles;
  std::vector<StampedCheckpoint> timestamps;  ///< each authority's earliest over each source and rule

  /// "NYISO's statement S1 to ACME"
  std::string title() const;
  /// The verdict, then what qualifies it.
  Strings conclusion() const;
  Strings sample_method() const;
  Strings claim_method() const;
  Strings method() const;
  /// Of the rules that had nothing to settle.
  Strings skipped() const;
  std::string day_of(int64_t posix_seconds) const {
    return books.calendar().clock_at({posix_seconds}).day.to_string();
  }
  /// "existed by …" for the commit that ends there; empty if no timestamp covers it.
  std::string existed_by(uint64_t commit_end) const;
  Strings timestamp_method() const;
  /// The day of the checkpoint's commit.
  Day today() const { return books.calendar().clock_at({reproduction.posix_seconds}).day; }
  /// "statement.csv, row 7", and how many more there are; or that there is none.
  std::string rows_of(const audit::Pairing& pairing) const;
  /// "agrees", or the difference's cause.
  static std::string result_of(const audit::Examined& examined);
  /// "pjm", with who recorded it and whether a key is compromised.
  static std::string signer_of(const Provenance& from);

 private:
  void add_timestamps(const Ledger& ledger, const TsaRoots& authorities);
};

/// The sampled lines' sheets, and one of the rows to vouch.
struct AuditWorkpapers {
  std::deque<documents::Sheet> sheets;
  Strings amounts;  ///< the address of each line's live amount
};
/// Notes the rows that it shows.
AuditWorkpapers make_workpapers(const AuditContent& content, OtherRows& other_rows);

std::string audit_page(const AuditContent& content);
Bytes audit_workbook(const AuditContent& content, const AuditWorkpapers& workpapers);

}  // namespace tieout::evidence
