#pragma once
// Making self-contained evidence for some lines.

#include "ledger/store/ledger.h"
#include "replay/billing/register.h"
#include "replay/catalog/statement_rows.h"
#include "replay/evidence/bundle_file.h"

namespace tieout::evidence {

/// A statement's rows, and some or all of the lines that they cover.
struct RowsAndLines {
  std::vector<RowPlace> rows;
  std::vector<LineId> lines;
  bool is_whole = false;
};

struct BundleRequest {
  std::vector<LineId> lines;
  /// The invoice that they are on. With none, `maker` signs for them as of `as_of`.
  const billing::Issue* issue = nullptr;
  const SigningKey* maker = nullptr;
  uint64_t as_of = 0;
  /// The commit under which it is proved, by its end.
  uint64_t head = 0;
  /// Sizes of earlier checkpoints that it must be shown to extend, beside those of the latest commits.
  std::set<uint64_t> checkpoints = {};
  /// With a maker: the ID of a statement, and what to prove of it. Those lines need not be in `lines`.
  std::string statement = {};
  std::vector<RowsAndLines> pairings = {};
  /// On an invoice: whether to hold all of a carried value's history even where that is not small.
  bool with_history = false;
};

/// A bundle on an invoice that would reach this size starts from the invoice's openings, if it has any.
inline constexpr size_t kSmallBundleBytes = 200'000;

/// Refuses a line that does not exist, or is not on the invoice.
Bytes make_bundle(const Ledger& ledger, BundleRequest request);

}  // namespace tieout::evidence
