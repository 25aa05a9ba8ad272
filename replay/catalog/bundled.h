#pragma once
// What a new ledger starts from: this build's rules and this machine's time zones.

#include "replay/catalog/catalog.h"

namespace tieout {

using RuleTexts = std::vector<std::shared_ptr<const lang::RuleSyntax>>;

/// The rules that this build carries.
const RuleTexts& bundled_rules();

/// Null if there is none of that name.
std::shared_ptr<const lang::RuleSyntax> bundled_rule(std::string_view name);

/// Eastern time from 1970 through 2100, copied from this machine's tzdata.
Calendar host_calendar();

}  // namespace tieout
