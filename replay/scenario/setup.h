#pragma once
// What a scenario's clauses put in place before anything is expected.

#include "replay/engine/settlement.h"
#include "replay/scenario/memory_events.h"
#include "replay/scenario/scenario.h"

namespace tieout::scenario {

/// Between spaces and commas.
Strings words_of(std::string_view text);
/// Of one row of CSV.
Strings fields_of(std::string_view row);

class Setup {
 public:
  /// Refuses a scenario with no period. It and the calendar must outlive this.
  Setup(const Scenario& scenario, const Calendar& calendar, const RuleTexts& rules);

  /// In this order. Each refuses what `ingest` would.
  void load_shared_inputs() { load(scenario_.shared, without_); }
  void load_own_inputs() { load(scenario_.own, {}); }

  const MemoryEvents& events() const { return events_; }
  const Query& query() const { return query_; }
  const std::vector<lang::Setting>& settings() const { return settings_; }

 private:
  /// The times that rows with no time of their own stand for, each as the start of a row.
  std::pair<std::string, Strings> implied_times(const Table& table, const Clause& input) const;
  void load(const std::vector<Clause>& clauses, const Strings& left_out);

  const Scenario& scenario_;
  const Calendar& calendar_;
  MemoryEvents events_;
  Catalog catalog_;
  Query query_;
  std::vector<lang::Setting> settings_;
  Strings without_;
};

}  // namespace tieout::scenario
