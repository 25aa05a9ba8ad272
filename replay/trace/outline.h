#pragma once
// An explanation as an indented tree of text.

#include "replay/trace/explanation.h"

namespace tieout::trace {

struct OutlineLine {
  std::string margin;   ///< the tree's branches before the text
  std::string hanging;  ///< the same for a line that the text runs on to
  std::string text;
};

/// Just the formulas and inputs.
std::vector<OutlineLine> outline(const std::vector<Branch>& tree);
/// With the line above, and the rule versions below. `as_of` is the ledger's size.
std::vector<OutlineLine> outline(const Explanation& explanation, const Calendar& calendar, uint64_t as_of);

}  // namespace tieout::trace
