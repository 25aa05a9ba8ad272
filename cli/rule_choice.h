#pragma once
// Which text of a rule a command means.

#include "replay/catalog/books.h"
#include "replay/catalog/bundled.h"

namespace tieout::cli {

/// The one numbered `version`; if that is empty, the one in force on `day`; with neither, the latest in
/// force.
const RuleVersion& choose_version(const Books& books, const std::string& name, const std::string& version,
                                  std::optional<Day> day);
std::shared_ptr<const lang::RuleSyntax> require_bundled(const std::string& name);

std::shared_ptr<const lang::RuleSyntax> read_rule(const std::string& path);

}  // namespace tieout::cli
