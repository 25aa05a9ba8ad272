#pragma once
// Which version of each rule holds on each day.

#include "replay/language/program.h"

namespace tieout {

class Rulebook {
 public:
  struct Entry {
    lang::Program::Member member;
    /// A what-if draft wins on every day that it covers, whatever the other versions' dates.
    bool overrides = false;
    /// The last day that the rule's endings leave it.
    std::optional<Day> end = {};
  };

  /// `entries` are in the order of their recording. Tables that they declare and `tables` lacks are added;
  /// a declaration that would change an existing table is refused.
  Rulebook(std::vector<Entry> entries, lang::Tables tables);

  const lang::Tables& tables() const { return tables_; }
  /// Definitions that the entries need and `tables` did not have, in the order in which to record them.
  const std::deque<Table>& new_tables() const { return new_tables_; }
  Strings rule_names() const;
  /// The rules of which some version is part of this one.
  Strings parts_of(std::string_view rule) const;
  /// The rules of which some version has this charge.
  Strings rules_with_charge(std::string_view charge) const;

  /// For each rule, of the versions that cover the day, the one with the latest effective date; of equals,
  /// the last recorded. Valid as long as the rulebook. Safe on several threads.
  const lang::Program& program(Day day) const;
  /// `first`, and each later day up to `last` on which some rule's version changes.
  std::vector<Day> turning_days(Day first, Day last) const;
  /// Checks every rule on every day.
  void check_all() const;

 private:
  void declare(const lang::RuleSyntax& rule, const lang::TableSyntax& declared);

  std::vector<Entry> entries_;
  lang::Tables tables_;
  std::deque<Table> new_tables_;
  std::set<Day> turns_;
  mutable std::mutex mutex_;
  mutable std::map<Day, std::unique_ptr<lang::Program>> programs_;  ///< by their first day
};

}  // namespace tieout
