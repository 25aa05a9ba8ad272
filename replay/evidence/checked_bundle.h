#pragma once
// Checking a bundle, with no ledger at hand.

#include "ledger/store/ledger.h"
#include "replay/catalog/statement_rows.h"
#include "replay/engine/selector.h"
#include "replay/evidence/bundle_file.h"
#include "replay/evidence/other_rows.h"

namespace tieout::evidence {

/// A statement's rows and our lines, as a bundle proves them. Amounts are positive where the party pays.
struct CheckedPairing {
  Strings rows;  ///< "statement.csv, row 7"
  Selector name;
  uint64_t lines = 0;
  Decimal billed = {};
  Money computed = {};
  bool is_whole = false;
};

/// A bundle whose proofs hold and whose lines have been recomputed. Whom to trust is left to the caller.
class CheckedBundle {
 public:
  /// Throws CheckFailure.
  explicit CheckedBundle(ByteView bytes);

  const CheckedExcerpt& events() const { return events_; }
  const Books& books() const { return books_; }
  const std::vector<OwnedLine>& lines() const { return lines_; }
  uint64_t as_of() const { return file_.as_of; }
  /// Empty if the lines are on no invoice.
  const std::string& invoice() const { return invoice_; }
  /// Who signed for the lines.
  const KeyRecord& line_signer() const { return *line_signer_; }
  /// Null if it holds no statement's rows.
  const Statement* statement() const { return statement_; }
  const std::vector<CheckedPairing>& pairings() const { return pairings_; }
  OtherRows other_rows(const Party& party = {}) const;
  /// "prices.csv (signed by pjm, recorded by clerk)"
  Strings files_signed_by_parties() const;
  /// The carried values that its lines start from, on the word of line_signer(): "regulation.surplus at … =
  /// $12.50".
  Strings openings() const;
  /// Throws CheckFailure unless the ledger holds the bundle's events, and gives the same lines from the same
  /// inputs.
  void check_against(const Ledger& ledger) const;
  /// "LINE is now $12.50", for each line that the ledger's later events have changed.
  Strings changed_since(const Ledger& ledger) const;
  /// What it rests on that a compromised key signed.
  Strings compromised() const;

 private:
  std::vector<Provenance> input_provenances() const;
  void check_openings() const;
  void check_on_invoice(const BundledLine& claim, const OwnedLine& line, ByteView record);
  void check_pairings();
  void add_row(uint64_t position, CheckedPairing& pairing) const;

  BundleFile file_;
  CheckedExcerpt events_;
  Books books_;
  std::vector<OwnedLine> lines_;
  Hash records_;  ///< of the lines' bytes, joined
  std::string invoice_;
  const KeyRecord* line_signer_ = nullptr;
  const Statement* statement_ = nullptr;
  std::vector<CheckedPairing> pairings_;
};

}  // namespace tieout::evidence
