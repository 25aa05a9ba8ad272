#include "replay/catalog/adoption.h"

#include <algorithm>

#include "replay/catalog/lookup.h"

namespace tieout {
namespace {

/// Whether a release wrote its formulas, whatever became of its dates and parameters.
bool is_from_a_release(const RuleVersion& version, const Books& books) {
  return std::ranges::any_of(books.catalog().versions(), [&](const RuleVersion& origin) {
    if (origin.name() != version.name() || differs_in_substance(*origin.syntax, *version.syntax))
      return false;
    // An adoption records the owner's own texts again where it would hide them, so only a text's first record
    // counts.
    const bool is_first = std::ranges::none_of(books.catalog().versions(), [&](const RuleVersion& earlier) {
      return earlier.position < origin.position && earlier.name() == origin.name() &&
             !differs_in_substance(*earlier.syntax, *origin.syntax);
    });
    const Reason& reason = books.events().notes_of(origin.position).reason;
    return is_first && (reason.command == "init" || contains(reason.options, kBundledOption));
  });
}

/// Those that are in force on some day, in ledger order.
std::vector<const RuleVersion*> versions_in_force(const Books& books, std::string_view rule) {
  std::set<uint64_t> positions;
  for (const Day day : books.rules().turning_days(Day::first(), Day::last())) {
    const auto& members = books.rules().program(day).members();
    if (const auto member = members.find(rule); member != members.end())
      positions.insert(member->second.position);
  }
  std::vector<const RuleVersion*> versions;
  versions.reserve(positions.size());
  for (const uint64_t position : positions) versions.push_back(books.catalog().version_at(position));
  return versions;
}

std::string_view value_in(const lang::RuleSyntax& rule, const lang::ParameterSyntax& parameter) {
  return rule.source.at(parameter.value.span);
}

/// Those of the bundled text's that the owner has set: they are not as in the rule's first version.
std::map<std::string, std::string> own_parameters(const RuleVersion& version, const lang::RuleSyntax& bundled,
                                                  const Catalog& catalog) {
  const lang::RuleSyntax& first =
      *std::ranges::find(catalog.versions(), version.name(), &RuleVersion::name)->syntax;
  std::map<std::string, std::string> values;
  for (const lang::ParameterSyntax& own : version.syntax->parameters) {
    const lang::ParameterSyntax* now = bundled.parameter(own.name.word);
    const lang::ParameterSyntax* then = first.parameter(own.name.word);
    const std::string_view value = value_in(*version.syntax, own);
    if (now != nullptr && value != value_in(bundled, *now) &&
        (then == nullptr || value != value_in(first, *then)))
      values[own.name.word] = value;
  }
  return values;
}

bool is_owners(const RuleVersion* version, const Books& books) {
  const auto bundled = bundled_rule(version->name());
  return bundled && differs_in_substance(*version->syntax, *bundled) && !is_from_a_release(*version, books);
}

const std::string& rule_declaring(const std::string& table) {
  return (*std::ranges::find_if(bundled_rules(),
                                [&](const auto& rule) {
                                  return std::ranges::any_of(rule->tables, [&](const lang::TableSyntax& own) {
                                    return own.table.name == table;
                                  });
                                }))
      ->name.word;
}

void plan_rule(const std::string& name, const Books& books, Adoption& adoption) {
  const auto bundled = bundled_rule(name);
  const std::vector<const RuleVersion*> versions = versions_in_force(books, name);
  if (versions.empty()) adoption.versions.push_back(bundled);
  std::set<Day> replaced;
  for (const RuleVersion* version : versions) {
    const lang::RuleSyntax& old = *version->syntax;
    if (is_owners(version, books) || !differs_in_substance(old, *bundled)) {
      // Of two versions with one effective date, the later recorded wins.
      if (replaced.contains(old.effective)) adoption.versions.push_back(version->syntax);
      continue;
    }
    const std::map<std::string, std::string> values = own_parameters(*version, *bundled, books.catalog());
    adoption.versions.push_back(restate(*bundled, old.effective, old.until, values));
    replaced.insert(old.effective);
    for (const auto& [parameter, value] : values)
      adoption.notices.push_back(fmt::format("{} keeps {} = {} from {}, as in its version {}.", name,
                                             parameter, value, old.effective.to_string(), version->number));
  }
}

std::string withdrawn_rule_behind(const lang::Rule& rule, const Books& books) {
  for (const auto& [name, used] : rule.closure) {
    if (name != rule.name() && contains(books.catalog().rule_names(), name) &&
        versions_in_force(books, name).empty())
      return name;
  }
  return "";
}

void note_new_columns(const lang::RuleSyntax& rule, const Books& books, Strings& notices) {
  for (const lang::TableSyntax& declared : rule.tables) {
    const auto held = books.catalog().tables().find(declared.table.name);
    if (held == books.catalog().tables().end() || books.events().find(held->first, TimeRange::all()).empty())
      continue;
    for (size_t i = 0; i < declared.table.columns.size(); ++i) {
      const std::string& about = declared.about_columns[i];
      const std::string text = fmt::format(
          "warning: {} gains the column {}{}, which the rows already loaded lack. Where it applies, load "
          "them again with it.",
          held->first, declared.table.columns[i].name, about.empty() ? "" : " (" + about + ")");
      if (!held->second->find(declared.table.columns[i].name) && !contains(notices, text))
        notices.push_back(text);
    }
  }
}

/// What the adoption changes, or leaves undone, that no comparison of amounts would show.
void note_side_effects(const Rulebook& bundled, const Books& books, Adoption& adoption) {
  const Strings adopted = adoption.rule_names();
  for (const auto& version : adoption.versions) note_new_columns(*version, books, adoption.notices);
  if (contains(adopted, kDueDateRule))
    adoption.notices.push_back(
        fmt::format("warning: days that are not yet invoiced take their due dates from the new text of {0}, "
                    "in which a parameter may "
                    "cover fewer days. `tieout rules show {0} --diff bundled` shows how.",
                    kDueDateRule));
  for (const std::string& name : bundled.rule_names()) {
    if (contains(adopted, name) || versions_in_force(books, name).empty()) continue;
    for (const auto& [used, rule] : bundled.program(Day::last()).rule(name)->closure) {
      if (contains(adopted, used) && !contains(books.catalog().rule_names(), used))
        adoption.notices.push_back(
            fmt::format("warning: {0} keeps a text that does not use the new rule {1}, so it ignores rows "
                        "that only {1} reads.",
                        name, used));
    }
  }
}

}  // namespace

Strings Adoption::rule_names() const {
  std::set<std::string> names;
  for (const auto& version : versions) names.insert(version->name.word);
  return {names.begin(), names.end()};
}

Strings newer_bundled_rules(const Books& books) {
  const Catalog& catalog = books.catalog();
  Strings names;
  for (const auto& bundled : bundled_rules()) {
    const std::string& name = bundled->name.word;
    const auto is_outdated = [&](const RuleVersion* version) {
      return differs_in_substance(*version->syntax, *bundled) && is_from_a_release(*version, books);
    };
    const auto waits = [&](const RuleVersion& version) {
      return !version.approved && !version.withdrawn && !differs_in_substance(*version.syntax, *bundled);
    };
    // A new part is cut from the bundled text of its rule, and would double what the owner's own still holds.
    const std::vector<const RuleVersion*> whole = versions_in_force(books, bundled->part_of);
    const bool fits = bundled->part_of.empty() ||
                      (!whole.empty() && std::ranges::none_of(whole, [&](const RuleVersion* one) {
                        return is_owners(one, books);
                      }));
    const bool is_wanted = contains(catalog.rule_names(), name)
                               ? std::ranges::any_of(versions_in_force(books, name), is_outdated)
                               : fits;
    if (is_wanted && std::ranges::none_of(catalog.versions(), waits)) names.push_back(name);
  }
  return names;
}

Adoption plan_adoption(const Books& books, const Strings& names) {
  std::vector<Rulebook::Entry> entries;
  for (const auto& bundled : bundled_rules()) entries.push_back({{bundled, 0}});
  const Rulebook all(entries, {});
  std::set<std::string> wanted(names.begin(), names.end());
  for (size_t known = 0; wanted.size() > known;) {
    known = wanted.size();
    for (const std::string& name : Strings(wanted.begin(), wanted.end())) {
      for (const auto& used : all.program(Day::last()).rule(name)->closure) wanted.insert(used.first);
      for (const std::string& part : all.parts_of(name)) wanted.insert(part);
      for (const std::string& table : all.program(Day::last()).rule(name)->tables) {
        if (!books.rules().tables().contains(table)) wanted.insert(rule_declaring(table));
      }
    }
  }
  Adoption adoption;
  for (const std::string& name : newer_bundled_rules(books)) {
    if (!wanted.contains(name)) continue;
    const lang::Rule& rule = *all.program(Day::last()).rule(name);
    if (const std::string lacking = withdrawn_rule_behind(rule, books); !lacking.empty()) {
      adoption.notices.push_back(fmt::format(
          "warning: {0} is not adopted, as it uses {1}, which has no version in force. `tieout rules add {1} "
          "--bundled` brings that back.",
          name, lacking));
    } else {
      plan_rule(name, books, adoption);
    }
  }
  note_side_effects(all, books, adoption);
  for (const std::string& name : wanted) {
    for (const RuleVersion* version : versions_in_force(books, name)) {
      if (is_owners(version, books))
        adoption.notices.push_back(
            fmt::format("warning: {0} is a text of your own, and stays. `tieout rules show {1} --version {2} "
                        "--diff bundled` compares it with the bundled one.",
                        version->label(), name, version->number));
    }
  }
  return adoption;
}

}  // namespace tieout
