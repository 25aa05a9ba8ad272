#pragma once
// Which text of a rule a command means.

#include "ledger/store/writer.h"
#include "replay/catalog/books.h"
#include "replay/catalog/bundled.h"

namespace tieout::cli {

/// The one numbered `version`; if that is empty, the one in force on `day`; with neither, the latest in
/// force.
const RuleVersion& choose_version(const Books& books, const std::string& name, const std::string& version,
                                  std::optional<Day> day);
std::shared_ptr<const lang::RuleSyntax> require_bundled(const std::string& name);

std::shared_ptr<const lang::RuleSyntax> read_rule(const std::string& path);

/// Says which tables a version in force declares, and no event defines yet.
void note_undefined_tables(const Catalog& catalog);
/// The rules behind `rule` that can be changed without one of `approvers`.
Strings loose_rules(const Books& books, const std::string& rule, const Strings& approvers);

/// Warns where a change to `rule` reaches one that needs approvals which this change does not.
void note_reach(const Books& books, const Writer& writer, const std::string& rule);

}  // namespace tieout::cli
