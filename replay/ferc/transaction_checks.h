#pragma once
// FERC's checks of the transactions file, under the numbers of its list of validation rules.

#include "replay/ferc/transaction.h"

namespace tieout::ferc {

/// What one row shows by itself, and what the checks of the whole file need of it.
struct CheckedRow {
  std::vector<std::pair<size_t, Breach>> breaches;  ///< each with the column to look at
  std::optional<Transaction> figures;
  uint64_t likeness = 0;  ///< a hash of all but its IDs
  bool is_energy_to_operator = false;
};

/// `faults` are those of its values' forms, by column. Safe on several threads.
CheckedRow check_transaction(const Strings& values, const std::vector<std::pair<size_t, std::string>>& faults,
                             Day quarter, const Contracts& contracts);

class TransactionChecks {
 public:
  explicit TransactionChecks(CheckLog& log) : log_(log) {}

  /// `place` is called only for a row that breaches a rule.
  void add(std::string_view id, const CheckedRow& row, const std::function<std::string()>& place);
  /// Runs the checks that go across rows.
  void finish(const std::string& file);

 private:
  CheckLog& log_;
  std::deque<std::pair<uint64_t, uint64_t>> rows_;  ///< each one's likeness, and the number in its ID
  uint64_t energy_rows_ = 0;
  int64_t energy_seconds_ = 0;
};

}  // namespace tieout::ferc
