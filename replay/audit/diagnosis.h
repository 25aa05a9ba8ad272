#pragma once
// Explains the other side's number.

#include "replay/audit/comparison.h"
#include "replay/audit/difference.h"
#include "replay/audit/other_figures.h"

namespace tieout::audit {

/// Gives pairings their causes, many at a time, since that takes computing their hours again.
class Diagnoser {
 public:
  /// All must outlive it. `take` gets the differences in the order of their adding.
  Diagnoser(const billing::PastBooks& now, const ComparisonTerms& terms,
            std::function<void(const Difference&)> take)
      : now_(now), terms_(terms), take_(std::move(take)) {}

  /// The pairing must differ, or be unchecked.
  void add(Pairing pairing);
  /// Sends those that still wait.
  void flush();

 private:
  /// The causes that need only the pairing. False if none fits.
  bool explain_alone(Difference& difference) const;
  bool explain_as_duplicate(Difference& difference) const;
  void explain_with(const OtherFigures& others, Difference& difference);
  std::string describe_changes(const OtherFigures& others);
  std::string place_of(const PairedRow& row) const;

  const billing::PastBooks& now_;
  const ComparisonTerms& terms_;
  std::function<void(const Difference&)> take_;
  std::deque<Difference> waiting_;
  std::vector<Difference*> unexplained_;
  size_t hours_ = 0;  ///< of those
  std::map<uint64_t, std::pair<bool, std::string>>
      commits_;  ///< by their ends: whether it changed rules, and what it is
};

}  // namespace tieout::audit
