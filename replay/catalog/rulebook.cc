#include "replay/catalog/rulebook.h"

namespace tieout {

Rulebook::Rulebook(std::vector<Entry> entries, lang::Tables tables)
    : entries_(std::move(entries)), tables_(std::move(tables)), turns_{Day::first()} {
  for (const Entry& entry : entries_) {
    const lang::RuleSyntax& rule = *entry.member.syntax;
    turns_.insert(rule.effective);
    if (rule.until) turns_.insert(*rule.until + 1);
    if (entry.end) turns_.insert(*entry.end + 1);
    for (const lang::TableSyntax& declared : rule.tables) declare(rule, declared);
  }
}

void Rulebook::declare(const lang::RuleSyntax& rule, const lang::TableSyntax& declared) {
  const Table*& known = tables_[declared.table.name];
  if (known == nullptr) {
    known = &new_tables_.emplace_back(declared.table);
    return;
  }
  Table merged = *known;
  merged.position = 0;
  bool same = declared.table.grain == known->grain && declared.table.key_names() == known->key_names();
  for (const Column& column : declared.table.columns) {
    const auto at = known->find(column.name);
    if (!at) merged.columns.push_back(column);
    same = same && (!at || known->columns[*at] == column);
  }
  for (const Column& column : known->columns)
    same = same && (column.optional || declared.table.find(column.name));
  if (!same || !merged.extends(*known) || merged.columns.size() > kMaxColumns) {
    rule.source.error(
        declared.span,
        "the table {0} exists with another definition (see `tieout tables {0}`). Signed rows must keep "
        "their meaning, so a table can only gain optional columns. Otherwise use a new name.",
        known->name);
  }
  if (merged.columns.size() > known->columns.size()) known = &new_tables_.emplace_back(std::move(merged));
}

Strings Rulebook::rule_names() const {
  std::set<std::string> names;
  for (const Entry& entry : entries_) names.insert(entry.member.syntax->name.word);
  return {names.begin(), names.end()};
}

Strings Rulebook::rules_with_charge(std::string_view charge) const {
  Strings rules;
  for (const Entry& entry : entries_) {
    if (contains(entry.member.syntax->names_of(lang::Declaration::Kind::charge), charge))
      rules.push_back(entry.member.syntax->name.word);
  }
  return rules;
}

Strings Rulebook::parts_of(std::string_view rule) const {
  std::set<std::string> names;
  for (const Entry& entry : entries_) {
    if (entry.member.syntax->part_of == rule) names.insert(entry.member.syntax->name.word);
  }
  return {names.begin(), names.end()};
}

const lang::Program& Rulebook::program(Day day) const {
  const std::scoped_lock lock(mutex_);
  auto& program = programs_[*std::prev(turns_.upper_bound(std::max(day, Day::first())))];
  if (program) return *program;
  const auto rank = [](const Entry& entry) {
    return std::pair(entry.overrides, entry.member.syntax->effective);
  };
  std::map<std::string, const Entry*> winners;
  for (const Entry& entry : entries_) {
    if (!entry.member.syntax->covers(day) || day > entry.end.value_or(day)) continue;
    const Entry*& winner = winners[entry.member.syntax->name.word];
    if (winner == nullptr || rank(entry) >= rank(*winner)) winner = &entry;
  }
  lang::Program::Members members;
  for (const auto& [name, winner] : winners) members[name] = winner->member;
  program = std::make_unique<lang::Program>(std::move(members), tables_);
  return *program;
}

std::vector<Day> Rulebook::turning_days(Day first, Day last) const {
  std::vector<Day> days{first};
  days.insert(days.end(), turns_.upper_bound(first), turns_.upper_bound(last));
  return days;
}

void Rulebook::check_all() const {
  // Latest first, so that an ordinary mistake is reported without a date that has nothing to do with it.
  const std::vector<Day> days = turning_days(Day::first(), Day::last());
  for (auto day = days.rbegin(); day != days.rend(); ++day) {
    try {
      program(*day).check_all();
    } catch (const Refusal& refusal) {
      if (day == days.rbegin()) throw;
      refuse("with the versions in force from {}: {}", day->to_string(), refusal.what());
    }
  }
}

}  // namespace tieout
