#pragma once
// Staging changes to the catalog. Each refuses a change after which some rule would not check on some day.

#include "ledger/store/writer.h"
#include "replay/catalog/bundled.h"

namespace tieout {

/// Whose approval a change to the rule by this writer would wait for.
Strings awaited(const Writer& writer, const Catalog& catalog, const std::string& rule);

/// The first events of a new ledger.
void stage_first_definitions(Writer& writer, const Calendar& calendar, const RuleTexts& rules);
/// New versions. One that waits for approval defines no table yet.
void stage_rules(Writer& writer, const Catalog& catalog, const RuleTexts& rules);
/// Whether every rule would check on every day, with these in force too.
bool would_check(const Catalog& catalog, const RuleTexts& added);
/// Takes out the versions that work only with others that must wait for approval. False if there are none.
bool leave_for_later(RuleTexts& versions, const Writer& writer, const Catalog& catalog);
/// The definitions that the versions in force need and the ledger lacks. False if there are none.
bool stage_tables(Writer& writer, const Catalog& catalog);
/// Returns whose approval it waits for.
Strings stage_withdrawal(Writer& writer, const Catalog& catalog, const RuleVersion& version);
/// Of the writer's own proposal at `position`, which must still wait.
void stage_taking_back(Writer& writer, const Catalog& catalog, const std::string& rule, uint64_t position);
void stage_ending(Writer& writer, const Catalog& catalog, const Ending& ending);
void stage_requirement(Writer& writer, const Catalog& catalog, const Requirement& requirement);
/// Refuses unless the writer's key is one that the proposal at `position` waits for. A version's last
/// approval defines its tables. False if that is left undone, as the writer may not change rules.
bool stage_approval(Writer& writer, const Catalog& catalog, uint64_t position);
/// Refuses a calendar that would move an hour which holds inputs to another day.
void stage_calendar(Writer& writer, const Catalog& catalog, const Calendar& calendar);

}  // namespace tieout
