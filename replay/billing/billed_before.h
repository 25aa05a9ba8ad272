#pragma once
// What earlier invoices billed. It belongs to the line, whatever rule made it.

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// Safe on several threads.
class BilledBefore {
 public:
  enum class Lines : uint8_t { billed, with_zeros };

  /// For a run that stands, or will stand, at `position`, and has these books. All must outlive it.
  BilledBefore(const Ledger& ledger, const Register& issued, const BillingRun& run, const Books& books,
               uint64_t position, Lines lines = Lines::billed);

  /// The earlier lines of that hour that still stand: all that the run answers for, and perhaps others.
  /// Throws CheckFailure if an earlier invoice cannot be computed again.
  std::vector<OwnedLine> standing(Hour hour) const;
  /// The same, for each earlier run in turn, as its evaluator has them.
  using Visit = std::function<void(const BillingRun&, std::span<const Line>, engine::Evaluator&)>;
  void visit_standing(Hour hour, const Visit& take) const;
  /// Whether the run sets its own amount, or nothing, in place of this line.
  bool answers_for(const OwnedLine& line) const;
  bool answers_for(const Line& line, Hour start) const;
  /// The latest earlier run that answered for the line, even if it billed nothing; or null.
  const BillingRun* last_answering(const OwnedLine& line) const;

 private:
  struct Earlier {
    const BillingRun* run;
    std::unique_ptr<PastLines> lines;
  };

  const BillingRun& run_;
  const Books& books_;
  std::vector<Earlier> earlier_;  ///< the latest first
};

}  // namespace tieout::billing
