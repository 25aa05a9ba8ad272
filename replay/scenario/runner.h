#pragma once

#include "replay/catalog/changes.h"
#include "replay/scenario/scenario.h"

namespace tieout::scenario {

/// How the results differ from what the scenario expects; empty if they do not. Refuses a faulty scenario.
Strings run_scenario(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules);

}  // namespace tieout::scenario
