#pragma once

#include "replay/catalog/changes.h"
#include "replay/scenario/scenario.h"

namespace tieout::scenario {

/// How the results differ from what the scenario expects; empty if they do not. Refuses a faulty scenario.
/// A draft wins over `rules` on every day that it covers.
Strings run_scenario(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules,
                     const RuleTexts& drafts = {});

}  // namespace tieout::scenario
