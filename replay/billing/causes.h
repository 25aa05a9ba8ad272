#pragma once
// What was recorded between two points, in the order in which a diff applies it.

#include "replay/billing/past.h"
#include "replay/catalog/value_change.h"

namespace tieout::billing {

/// One commit's events of one table, or its changes to the rules.
struct Cause {
  std::string stream;
  TimeRange range;
  uint64_t first = 0;
  uint64_t end = 0;
  Provenance commit;

  bool is_table() const { return stream::is_table(stream); }
  /// "loads, by root as of 120 ("meter re-read")"
  std::string label() const;
};

std::vector<Cause> causes_between(const Ledger& ledger, uint64_t from, uint64_t to);

struct ChangedInput {
  uint64_t event = 0;
  std::string table;
  std::string key;
  int32_t time = 0;
  std::string signer;
  std::vector<ValueChange> changes;
};

/// Sets a cause's events against what they replaced. For one thread.
class ChangedInputs {
 public:
  /// All must outlive it. The catalog is of the later point.
  ChangedInputs(const Ledger& ledger, const Catalog& catalog) : ledger_(ledger), catalog_(catalog) {}

  const ChangedInput& at(const Cause& cause, uint64_t event);
  /// The cause's events for a line's own subject and time: what can make a line vanish.
  std::vector<uint64_t> about(const Cause& cause, const LineId& line);

 private:
  void load(const Cause& cause, const BlockRef& ref);

  const Ledger& ledger_;
  const Catalog& catalog_;
  std::map<uint64_t, ChangedInput> loaded_;
};

}  // namespace tieout::billing
