#pragma once
// The lines that differ between two points, and how much of each difference every cause accounts for.

#include "replay/billing/attribution.h"

namespace tieout::billing {

class Diff {
 public:
  /// Whether a charge that has left the scope's rules by the later point is gone, or is followed to its new
  /// rule.
  enum class Follow : uint8_t { rules, charges };

  /// Compares the lines in `scope` as of two commits' ends, `from` not after `to`. The ledger must outlive
  /// it.
  Diff(const Ledger& ledger, const Scope& scope, uint64_t from, uint64_t to, Follow follow = Follow::rules);

  const Calendar& calendar() const { return after_.books().calendar(); }
  /// False only if it is certain, without a replay, that no line differs.
  bool may_differ() const;
  /// Sends the changes in the order of lines. Refuses, at the end, if either point lacks inputs.
  void run(unsigned threads, bool with_causes, const std::function<void(const LineChange&)>& take);

 private:
  Scope scope_;

  PastLines before_;
  PastLines after_;
  Attribution attribution_;
};

/// The lines that both cover. Refuses if there are none.
Scope common_scope(const BillingRun& first, const BillingRun& second);

}  // namespace tieout::billing
