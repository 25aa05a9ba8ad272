#pragma once
// The rule language's operators as a spreadsheet spells them.

#include "replay/language/program.h"

namespace tieout::evidence {

/// The formula for an operator, with {0} and {1} for its operands; empty if it has none that simple.
std::string_view pattern_of(lang::Op op, bool on_texts);
/// Over a range of cells, in which a term that does not count is an empty text.
std::string fold_formula(lang::Op fold, const std::string& range);
std::string without_brackets(const std::string& formula);

}  // namespace tieout::evidence
