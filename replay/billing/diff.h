#pragma once
// The lines that differ between two points, and how much of each difference every cause accounts for.

#include "replay/billing/causes.h"

namespace tieout::billing {

struct Part {
  /// One, unless the line cannot be computed between them.
  std::vector<const Cause*> causes;
  Money change;
  std::vector<ChangedInput> inputs;  ///< the first few
  size_t input_count = 0;
  Strings versions;  ///< "uts version 2 in place of uts version 1"

  /// The same for every line that these causes change.
  std::string label() const;
  std::string describe() const;
};

struct LineChange {
  std::optional<OwnedLine> before;
  std::optional<OwnedLine> after;
  std::vector<Part> parts = {};  ///< in ledger order; they add up to change()

  const OwnedLine& latest() const { return after ? *after : *before; }
  Money amount_before() const { return before ? before->amount : Money(); }
  Money amount_after() const { return after ? after->amount : Money(); }
  Money change() const { return amount_after() - amount_before(); }
  std::string describe_causes() const;
};

class Diff {
 public:
  /// Compares the lines in `scope` as of two commits' ends, `from` not after `to`. The ledger must outlive
  /// it.
  Diff(const Ledger& ledger, const Scope& scope, uint64_t from, uint64_t to);

  const Calendar& calendar() const { return after_.books().calendar(); }
  /// False only if it is certain, without a replay, that no line differs.
  bool may_differ() const;
  /// Sends the changes in the order of lines. Refuses, at the end, if either point lacks inputs.
  void run(unsigned threads, bool with_causes, const std::function<void(const LineChange&)>& take);

 private:
  /// The lines once the first `applied` causes are in.
  PastLines& stage(size_t applied);
  void attribute(Hour hour, std::vector<LineChange>& changes);
  Strings versions_changed(size_t cause, const OwnedLine& line);

  const Ledger& ledger_;
  Scope scope_;
  uint64_t from_;
  PastLines before_;
  PastLines after_;
  std::vector<Cause> causes_;
  std::mutex mutex_;
  std::map<size_t, PastLines> stages_;
};

/// The lines that both cover. Refuses if there are none.
Scope common_scope(const BillingRun& first, const BillingRun& second);

}  // namespace tieout::billing
