#pragma once
// A spreadsheet's floats hold 15 digits, and a sum whose terms cancel loses some of them. Where the exact sum
// is a short decimal, rounding it restores them. Where it is not, the loss is carried on to the next
// rounding.

#include "replay/trace/trace.h"

namespace tieout::evidence {

/// Hears of each step after its operands.
class FloatNoise {
 public:
  /// A number's size; 0 for anything else.
  static Fraction size_of(engine::Cell cell);

  /// For a step that adds no loss of its own. The other calls come first.
  void pass_on(const trace::Step& step);
  /// The formula for a sum, cleared if it can be. Unless `always`, one whose terms do not cancel is left
  /// alone.
  std::string summed(const trace::Step& step, const std::string& formula, const Fraction& sum,
                     const Fraction& largest_term, bool always);
  std::string rounded(const trace::Step& step, const std::string& formula, const Fraction& exact);

 private:
  /// The most digits that an operand has lost.
  int inherited(const trace::Step& step) const;
  /// As large as a number would be that had the same noise.
  Fraction noisy_size(const trace::Step& step, const Fraction& size) const;

  std::map<const trace::Step*, int> lost_digits_;
};

}  // namespace tieout::evidence
