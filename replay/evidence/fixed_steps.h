#pragma once

#include <map>

#include "replay/trace/trace.h"

namespace tieout::evidence {

/// A list with more items than this stands in cells of its own, and not in a formula.
inline constexpr size_t kLongList = 20;

/// Finds the steps that no edit of a workbook can change: those that rest only on keys, on the time, and on
/// which rows there are. A branch that such a condition does not take need not be in the workbook.
class FixedSteps {
 public:
  bool has(const trace::Step* step);

 private:
  bool find(const trace::Step& step);

  std::map<const trace::Step*, bool> known_;
};

}  // namespace tieout::evidence
