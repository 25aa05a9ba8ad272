#pragma once
// Staging changes to the catalog. Each refuses a change after which some rule would not check on some day.

#include "ledger/store/writer.h"
#include "replay/catalog/bundled.h"

namespace tieout {

/// The first events of a new ledger.
void stage_first_definitions(Writer& writer, const Calendar& calendar, const RuleTexts& rules);
/// New versions, and the table definitions that they need.
void stage_rules(Writer& writer, const Catalog& catalog, const RuleTexts& rules);
void stage_withdrawal(Writer& writer, const Catalog& catalog, const RuleVersion& version);
void stage_requirement(Writer& writer, const Catalog& catalog, const Requirement& requirement);
/// Refuses unless the writer's key is one that the proposal at `position` waits for.
void stage_approval(Writer& writer, const Catalog& catalog, uint64_t position);
/// Refuses a calendar that would move an hour which holds inputs to another day.
void stage_calendar(Writer& writer, const Catalog& catalog, const Calendar& calendar);

}  // namespace tieout
