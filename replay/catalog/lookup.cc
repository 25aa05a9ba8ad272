#include "replay/catalog/lookup.h"

namespace tieout {

const lang::Charge& find_charge(const Books& books, std::string_view name, Day day) {
  const lang::Program& program = books.rules().program(day);
  Strings known;
  for (const auto& [rule, member] : program.members()) {
    for (const std::string& charge : member.syntax->names_of(lang::Statement::Kind::charge)) {
      if (charge == name) return *std::ranges::find(program.rule(rule)->charges, name, &lang::Charge::name);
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
        if ((own_name != name && value->full_name() != name) || value->type().base == lang::Type::row)
          continue;
        if (found.emplace(member.first, own_name).second) spellings.push_back(value->full_name());
      }
    }
  }
  if (found.size() > 1)
    refuse("several rules have a value {}. Say which: {}.", name, join(spellings, " or "));
  return found.empty() ? std::nullopt : std::optional(*found.begin());
}

}  // namespace tieout
