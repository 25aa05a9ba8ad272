#pragma once
// Which tables can decide a rule's charges.

#include "replay/language/program.h"

namespace tieout::lang {

/// By name. The rule must have been checked.
std::map<std::string, Reach> tables_reached(const Rule& rule);

}  // namespace tieout::lang
