#include "cli/options/rule_choice.h"
#include "cli/output/terminal.h"
#include "replay/catalog/changes.h"
#include "replay/catalog/lookup.h"
#include "replay/inputs/grid/encoding.h"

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

void note_undefined_tables(const Catalog& catalog) {
  for (const RuleVersion& version : catalog.versions()) {
    for (const lang::TableSyntax& declared : version.syntax->tables) {
      const auto known = catalog.tables().find(declared.table.name);
      const auto is_defined = [&](const Column& column) {
        return known->second->find(column.name).has_value();
      };
      if (!version.live() ||
          (known != catalog.tables().end() && std::ranges::all_of(declared.table.columns, is_defined)))
        continue;
      notice(
          fmt::format("warning: {} is approved, but its table {} cannot be loaded in full until a key with "
                      "the right rules runs `tieout rules approve {}`.",
                      version.label(), declared.table.name, version.name()));
    }
  }
}

Strings loose_rules(const Books& books, const std::string& rule, const Strings& approvers) {
  Strings loose = rules_behind(books, rule);
  std::erase_if(loose, [&](const std::string& used) {
    const Strings own = books.catalog().approvers(used);
    return std::ranges::all_of(approvers, [&](const std::string& name) { return contains(own, name); });
  });
  return loose;
}

void note_reach(const Books& books, const Writer& writer, const std::string& rule) {
  for (const std::string& other : books.catalog().rule_names()) {
    const Strings approvers = awaited(writer, books.catalog(), other);
    if (approvers.empty() || !contains(loose_rules(books, other, approvers), rule)) continue;
    notice(fmt::format("warning: {} rests on {}, so this change reaches it without the approval of {}.",
                       other, rule, join(approvers)));
  }
}

}  // namespace tieout::cli
