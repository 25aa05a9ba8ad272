#pragma once
// Shares a line's change out among its causes, as a waterfall. Stage k is the ledger with the first k causes
// in.
//
// 1. Compute the hour at stage 0, and note which tables and times it read.
// 2. Take the causes in ledger order. Pass over one that touches nothing that was read. For any other,
// compute
//    the hour at its stage: each line's difference from its last stage is that cause's part.
// 3. If the line lacks an input at that stage, the cause waits, and shares the part of the next after which
// it can
//    be computed.
//
// The parts add up exactly, since each starts where the last ended. Another order could split them otherwise.

#include "replay/billing/line_change.h"
#include "replay/billing/past.h"

namespace tieout::billing {

/// Safe on several threads.
class Attribution {
 public:
  /// For what was recorded between two commits' ends. Exactly `scope.rules` are settled. The ledger and the
  /// catalog, which is of the later point, must outlive it.
  Attribution(const Ledger& ledger, const Catalog& catalog, Scope scope, uint64_t from, uint64_t to)
      : ledger_(ledger),
        catalog_(catalog),
        scope_(std::move(scope)),
        from_(from),
        causes_(causes_between(ledger, from, to)) {}

  const std::vector<Cause>& causes() const { return causes_; }
  /// Fills in the parts, which point into this object.
  void attribute(Hour hour, std::vector<LineChange>& changes);

 private:
  class Walk;

  /// The lines once the first `applied` causes are in.
  PastLines& stage(size_t applied);
  Strings versions_changed(size_t cause, const OwnedLine& line);

  const Ledger& ledger_;
  const Catalog& catalog_;
  Scope scope_;
  uint64_t from_;
  std::vector<Cause> causes_;
  std::mutex mutex_;
  std::map<size_t, PastLines> stages_;
};

}  // namespace tieout::billing
