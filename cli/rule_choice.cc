#include "cli/rule_choice.h"
#include "replay/inputs/encoding.h"

namespace tieout::cli {

const RuleVersion& choose_version(const Books& books, const std::string& name, const std::string& version,
                                  std::optional<Day> day) {
  std::vector<const RuleVersion*> versions;
  for (const RuleVersion& one : books.catalog().versions()) {
    if (one.name() == name) versions.push_back(&one);
  }
  if (versions.empty()) books.catalog().refuse_rule(name);
  if (!version.empty()) {
    const auto found = std::ranges::find(versions, parse_count(version).value_or(0), &RuleVersion::number);
    if (found == versions.end())
      refuse("{} has no version {}. `tieout rules list` shows its {}.", name, version,
             count_of(versions.size(), "version"));
    return **found;
  }
  if (!day)
    return *std::ranges::max(versions, {}, [](const RuleVersion* one) {
      return std::tuple(one->live(), one->syntax->effective, one->position);
    });
  const auto& members = books.rules().program(*day).members();
  if (!members.contains(name))
    refuse(
        "no version of {} is in force on {}. `tieout rules list` shows their dates; --version N chooses one.",
        name, day->to_string());
  return *books.catalog().version_at(members.at(name).position);
}

std::shared_ptr<const lang::RuleSyntax> require_bundled(const std::string& name) {
  if (auto rule = bundled_rule(name)) return rule;
  Strings names;
  for (const auto& rule : bundled_rules()) names.push_back(rule->name.word);
  refuse("no rule {} is bundled.{} The bundled rules are {}.", name, did_you_mean(name, names), join(names));
}

std::shared_ptr<const lang::RuleSyntax> read_rule(const std::string& path) {
  return lang::parse_rule({path, inputs::read_text(path, lang::kMaxRuleBytes)});
}

}  // namespace tieout::cli
