#pragma once
// Self-contained evidence for some lines: making it, and checking it with no ledger at hand.

#include "ledger/store/ledger.h"
#include "replay/billing/register.h"
#include "replay/evidence/bundle_file.h"

namespace tieout::evidence {

struct BundleRequest {
  std::vector<LineId> lines;
  /// The invoice that they are on. With none, `maker` signs for them as of `as_of`.
  const billing::Issue* issue = nullptr;
  const PrivateKey* maker = nullptr;
  uint64_t as_of = 0;
  /// The commit under which it is proved, by its end.
  uint64_t head = 0;
  /// Sizes of earlier checkpoints that it must be shown to extend, beside those of the latest commits.
  std::set<uint64_t> checkpoints = {};
};

/// Refuses a line that does not exist, or is not on the invoice.
Bytes make_bundle(const Ledger& ledger, BundleRequest request);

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
  const KeyRecord& voucher() const { return *voucher_; }
  /// For each table with rows that are not the lines' own subjects' or parties': "station_power: L2, L3".
  Strings other_rows() const;
  /// What it rests on that a compromised key signed.
  Strings compromised() const;

 private:
  void check_on_invoice(const BundledLine& claim, const OwnedLine& line, ByteView record);

  BundleFile file_;
  CheckedExcerpt events_;
  Books books_;
  std::vector<OwnedLine> lines_;
  std::string invoice_;
  const KeyRecord* voucher_ = nullptr;
};

}  // namespace tieout::evidence
