#include "replay/engine/coverage.h"

namespace tieout {
namespace {

std::set<std::string_view> names_in(std::string_view subjects) {
  const auto names = split(subjects, '\n');
  return {names.begin(), names.end() - 1};
}

}  // namespace

void Coverage::History::add(Stretch next) {
  if (!stretches.empty() && stretches.back().period.end == next.period.start &&
      stretches.back().subjects == next.subjects) {
    stretches.back().period.end = next.period.end;
  } else {
    stretches.push_back(std::move(next));
  }
}

void Coverage::add(const std::string& owner, const std::string& tables, Hour hour, std::string subjects,
                   bool may_be_idle) {
  History& history = rules_[{owner, owner == tables}];
  history.tables = tables;
  history.may_be_idle = may_be_idle;
  history.add({Period::of(hour), std::move(subjects)});
}

void Coverage::merge(const Coverage& later) {
  for (const auto& [rule, history] : later.rules_) {
    const auto [known, fresh] = rules_.try_emplace(rule, history);
    if (fresh) continue;
    for (const Stretch& stretch : history.stretches) known->second.add(stretch);
  }
}

std::vector<Coverage::Hole> Coverage::holes(const Calendar& calendar) const {
  std::vector<Hole> found;
  for (const auto& [owner, history] : rules_) {
    const auto& [rule, is_table] = owner;
    std::set<std::string_view> all;
    for (const Stretch& stretch : history.stretches) all.merge(names_in(stretch.subjects));
    if (history.tables.empty() || (all.empty() && history.may_be_idle)) continue;
    std::map<std::string_view, TimeSet> absent;  // the empty name stands for all
    for (const auto& [period, subjects] : history.stretches) {
      const std::set<std::string_view> present = names_in(subjects);
      if (present.empty()) absent[""].add(period.start.number, period.end.number - 1);
      if (present.empty() || present.contains("")) continue;
      for (const std::string_view name : all) {
        if (!name.empty() && !present.contains(name))
          absent[name].add(period.start.number, period.end.number - 1);
      }
    }
    for (const auto& [name, hours] : absent) {
      found.push_back({fmt::format("{} has {}{}", rule,
                                   !name.empty() ? "no row for "
                                   : is_table    ? "no rows"
                                                 : "nothing to charge",
                                   name),
                       hours.describe(calendar), history.tables});
    }
  }
  return found;
}

Strings Coverage::warnings(const Calendar& calendar) const {
  constexpr size_t kShown = 5;
  const std::vector<Hole> all = holes(calendar);
  Strings texts;
  for (const Hole& hole : std::span(all).first(std::min(kShown, all.size())))
    texts.push_back(fmt::format("warning: {} in {}. Check that no part of {} is missing.", hole.what,
                                hole.when, hole.tables));
  if (all.size() > kShown)
    texts.push_back(fmt::format("and {} like these; `tieout status --period` lists them all.",
                                count_of(all.size() - kShown, "more warning")));
  return texts;
}

}  // namespace tieout
