#pragma once
// A statement against our lines, with a cause for each difference. It is a pure function of the ledger.

#include "replay/audit/comparison.h"
#include "replay/audit/difference.h"
#include "replay/billing/past.h"

namespace tieout::audit {

struct Reconciliation : Compared {
  uint64_t differing = 0;  ///< the unchecked do not count
  uint64_t tolerated = 0;
  Decimal tolerated_sum = {};
  bool may_lack_mapping = false;  ///< its notices say why
};

/// Sends what is unchecked, and what differs by more than `tolerance`, in the order of compare(). A pairing
/// that lacks an input is unchecked, and the result's remarks say what it lacks.
Reconciliation reconcile(const billing::PastBooks& now, const ComparisonTerms& terms,
                         const Decimal& tolerance, const std::function<void(const Difference&)>& take);

/// A pairing, with its cause unless the two sides agree.
struct Examined {
  Pairing pairing;
  std::optional<Difference> difference;
};
/// All that the selectors touch in a recorded statement. The rows point into the books.
std::vector<Examined> examine(const billing::PastBooks& now, const Statement& statement,
                              const std::vector<Selector>& selectors, size_t most, unsigned threads);

/// Where a changed amount now stands: "to ours", "toward", "away", "as far" or "unchecked".
std::string_view movement_of(const Pairing& pairing);

}  // namespace tieout::audit
