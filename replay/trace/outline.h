#pragma once
// An explanation as an indented tree of text.

#include "replay/trace/explanation.h"

namespace tieout::trace {

struct OutlineLine {
  std::string margin;   ///< the tree's branches before the text
  std::string hanging;  ///< the same for a line that the text runs on to
  std::string text;
};

/// The line's name, and who pays what.
std::vector<OutlineLine> opening_of(const Explanation& explanation, const Calendar& calendar);
/// "event 44, signed by root"
std::string signature_of(const UsedRule& rule);
/// A sentence, with any warning of a compromised key. `as_of` is the ledger's size.
std::string count_of_inputs(const Explanation& explanation, uint64_t as_of);

/// Its tree, with the line above and the rule versions below.
std::vector<OutlineLine> outline(const Explanation& explanation, const Calendar& calendar, uint64_t as_of);

}  // namespace tieout::trace
