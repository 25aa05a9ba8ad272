#include "replay/catalog/lookup.h"

namespace tieout {

const lang::Charge& find_charge(const Books& books, std::string_view name, Day day) {
  const lang::Program& program = books.rules().program(day);
  Strings known;
  for (const auto& [rule, member] : program.members()) {
    for (const std::string& charge : member.syntax->names_of(lang::Declaration::Kind::charge)) {
      if (charge == name) return *program.rule(rule)->find_charge(name);
      known.push_back(charge);
    }
  }
  refuse("no rule in force on {} has a charge {}.{} The charges are: {}.", day.to_string(), name,
         did_you_mean(name, known), known.empty() ? "none" : join(known));
}

std::optional<std::pair<std::string, std::string>> find_value(const Books& books, std::string_view name,
                                                              Period period) {
  std::set<std::pair<std::string, std::string>> found;
  Strings spellings;
  for (const Day day :
       books.rules().turning_days(period.first_day(books.calendar()), period.last_day(books.calendar()))) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      for (const auto& [own_name, value] : program.rule(member.first)->named) {
        const bool is_named = own_name == name || value->full_name() == name ||
                              member.second.syntax->part_of + "." + own_name == name;
        if (!is_named || value->type().base == lang::Type::row) continue;
        if (found.emplace(member.first, own_name).second) spellings.push_back(value->full_name());
      }
    }
  }
  if (found.size() > 1)
    refuse("several rules have a value {}. Say which: {}.", name, join(spellings, " or "));
  return found.empty() ? std::nullopt : std::optional(*found.begin());
}

std::string_view rule_of_charge(const Books& books, std::string_view charge, Day day) {
  for (const auto& [rule, member] : books.rules().program(day).members()) {
    for (const lang::BlockSyntax& block : member.syntax->blocks) {
      for (const lang::Declaration& declaration : block.declarations) {
        if (declaration.kind == lang::Declaration::Kind::charge && declaration.name.word == charge)
          return rule;
      }
    }
  }
  return "";
}

Strings rules_behind(const Books& books, const std::string& rule) {
  std::set<std::string> names;
  for (const Day day : books.rules().turning_days(Day::first(), Day::last())) {
    const lang::Program& program = books.rules().program(day);
    const lang::Rule* own = nullptr;
    try {
      own = program.rule(rule);
    } catch (const Refusal&) {
      continue;  // it has stopped working on that day, and must not keep anyone from mending it
    }
    if (own == nullptr) continue;
    const lang::Rule* dues =
        own->charges.empty() || own->due != nullptr ? nullptr : program.rule(kDueDateRule);
    for (const lang::Rule* used : {own, dues}) {
      if (used == nullptr) continue;
      for (const auto& entry : used->closure) names.insert(entry.first);
    }
  }
  names.erase(rule);
  return {names.begin(), names.end()};
}

}  // namespace tieout
