#pragma once
// Adds up an invoice's lines by payer, payee, charge and due date.

#include "replay/billing/due_dates.h"

namespace tieout::billing {

/// Safe on several threads. Sums do not depend on the order of their terms, so hours may come in any.
class Tally {
 public:
  using Account = std::map<std::pair<std::string, Day>, Total>;  ///< by charge and due date
  enum class Side : uint8_t { now, billed_before };

  /// Both must outlive it.
  Tally(DueDates& dues, const Calendar& calendar) : dues_(dues), calendar_(calendar) {}

  /// `lines` are those of one hour, and of one evaluator.
  void add(Side side, Hour hour, std::span<const Line> lines, const engine::Evaluator& evaluator);
  void finish();

  /// These two are whole after finish().
  const std::map<Parties, Account>& accounts() const { return accounts_; }
  /// By rule.
  const std::map<std::string, std::set<std::string>>& subjects() const { return subjects_; }

 private:
  /// One charge and subject mostly has the same parties and due date hour after hour, so its lines are summed
  /// here first.
  struct Run {
    std::string_view subject;
    std::string_view payer;
    std::string_view payee;
    Day due;
    uint64_t lines = 0;
    Money amount;
  };
  using Runs = std::map<std::pair<Side, const lang::Charge*>, std::vector<Run>>;  ///< by the subject's symbol

  void close(Side side, const lang::Charge& charge, const Run& run);

  DueDates& dues_;
  const Calendar& calendar_;
  std::mutex mutex_;
  std::map<std::shared_ptr<engine::Symbols>, Runs> open_;  ///< for each evaluator
  std::map<Parties, Account> accounts_;
  std::map<std::string, std::set<std::string>> subjects_;
};

}  // namespace tieout::billing
