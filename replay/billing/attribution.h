#pragma once
// Shares a line's change out among its causes. They are applied one at a time, in ledger order, and each gets
// the difference that it makes, so the parts add up exactly. A cause that the hour does not read is passed
// over, and one after which the line cannot be computed shares the part of the next after which it can.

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
