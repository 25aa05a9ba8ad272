// What a settlement says of rows that are not there, although no line reaches for them.

#include <algorithm>

#include "replay/engine/settlement.h"

namespace tieout {

using engine::Cell;
using engine::Evaluator;
using engine::Frame;
using engine::When;
using lang::Completeness;

bool expects_every_hour(const lang::Block& block) {
  const auto is_expected = [&](const lang::Domain& source) {
    return source.table->grain != Grain::effective &&
           block.rule->program->completeness_of(*source.table) == Completeness::unstated;
  };
  return block.cadence != Cadence::day && std::ranges::any_of(block.domain, is_expected);
}

void Settlement::add_coverage(Evaluator& evaluator, const lang::Rule& rule, Hour hour, std::string subjects,
                              bool is_concerned, Coverage& coverage) const {
  std::set<std::string> tables;
  bool has_occasional_charges = false;
  for (const lang::Charge& charge : rule.charges) {
    const bool is_expected = expects_every_hour(*charge.block);
    has_occasional_charges =
        has_occasional_charges ||
        (!is_expected && charge.block->cadence == Cadence::hour && !charge.block->domain.empty());
    for (size_t i = 0; is_expected && i < charge.block->domain.size(); ++i)
      tables.insert(charge.block->domain[i].table->name);
  }
  if (!is_narrowed() || rule.syntax->driven_by.empty())
    coverage.add(rule.name(), join({tables.begin(), tables.end()}, " or "), hour, std::move(subjects),
                 is_narrowed() || has_occasional_charges);
  // A table that drives the rule without giving it subjects has holes of its own.
  for (const Table* table : rule.drivers) {
    if (!is_concerned || rule.syntax->driven_by.empty() || tables.contains(table->name) ||
        (table->grain != Grain::hour && (table->grain != Grain::month || rule.syntax->language == 1)) ||
        table->key_count() == 0 || rule.program->completeness_of(*table) != Completeness::unstated)
      continue;
    std::string keys;
    for (const engine::Row& row : evaluator.slice(*table, When::of(hour)).rows())
      keys.append(evaluator.symbols()->subject(row.key)).push_back('\n');
    coverage.add(table->name, table->name, hour, std::move(keys), false);
  }
}

void Settlement::check_requirements(Worker& worker, const lang::Rule& rule, Hour hour,
                                    GapReport& gaps) const {
  Evaluator& evaluator = worker.evaluator;
  bool is_met = true;
  for (const auto& [block, node] : rule.requirements) {
    if (!is_due(*block, hour)) continue;
    Frame& frame = evaluator.frame(*block, When::of(hour));
    const engine::RowNumbers domain = evaluator.domain(frame);
    const engine::Column needed = block->keys.empty()
                                      ? evaluator.evaluate(*node, frame, domain)
                                      : evaluator.evaluate(*node, frame, rows_of(evaluator, frame));
    for (Cell cell : needed.cells()) {
      if (cell.is(Cell::kRow) && cell.as_row().coverage() != Cell::flag(true)) {
        cell = Cell::none({.cause = engine::Gap::part_of_hour,
                           .key = cell.as_row().key,
                           .when = When::of(hour),
                           .table = node->type.table},
                          frame.moment->arena);
      }
      if (!at_any_moment(cell, [](Cell step) { return step.is_gap(); })) continue;
      gaps.add(cell, *evaluator.symbols(), [&] { return "the rule " + rule.name(); });
      is_met = false;
    }
  }
  for (size_t i = 0; !is_met && i < rule.charges.size(); ++i)
    worker.uncomputed.emplace_back(&rule.charges[i], "");
}

const Strings& Settlement::keys_in_months(const Table& table) const {
  const std::scoped_lock lock(keys_mutex_);
  if (const auto known = keys_.find(&table); known != keys_.end()) return known->second;
  Evaluator evaluator(books_);
  std::set<std::string> keys;
  const Period months = Period::around(query_.period.start, Cadence::month, books_.calendar())
                            .joined(Period::around(query_.period.end - 1, Cadence::month, books_.calendar()));
  for (Hour hour = months.start; hour < months.end; ++hour) {
    evaluator.release(books_.calendar().day_of(hour));
    for (const engine::Row& row : evaluator.slice(table, When::of(hour)).rows())
      keys.emplace(evaluator.symbols()->text(row.key));
  }
  if (table.key_count() == 0) keys.emplace();
  return keys_[&table] = {keys.begin(), keys.end()};
}

std::optional<bool> Settlement::could_give_a_line(Evaluator& evaluator, const lang::Rule& rule,
                                                  const Table& table, engine::Symbol key, Hour hour) const {
  engine::Symbols& symbols = *evaluator.symbols();
  std::optional<bool> could;
  for (const lang::Charge& charge : rule.charges) {
    const auto source = std::ranges::find(charge.block->domain, &table, &lang::Domain::table);
    if (source == charge.block->domain.end()) continue;
    could = could.value_or(false);
    // A month's line is of the version of its first day.
    if (charge.block->cadence == Cadence::month &&
        books_.rules().program(books_.calendar().day_of(hour).month_start()).rule(rule.name()) != &rule)
      return true;
    Strings parts;
    for (const size_t column : source->key_columns)
      parts.emplace_back(symbols.text(symbols.part(key, column)));
    Frame& frame = evaluator.frame(*charge.block, When::of(hour));
    const uint32_t row = frame.row_of(symbols.intern(join(parts, {&kKeySeparator, 1})));
    if ((query_.subject.empty() || evaluator.subject(frame, row) == query_.subject) &&
        !partys_rows(evaluator, frame, charge, {row}).empty())
      return true;
  }
  return could;
}

void Settlement::check_complete_tables(Worker& worker, const lang::Rule& rule, Hour hour, bool is_concerned,
                                       GapReport& gaps) const {
  Evaluator& evaluator = worker.evaluator;
  for (const Table* table : rule.program->complete_tables()) {
    const auto reach = rule.reached.find(table->name);
    if (reach == rule.reached.end()) continue;
    const bool is_pooled = reach->second == lang::Reach::all_keys;
    const engine::Slice& rows = evaluator.slice(*table, When::of(hour));
    for (const std::string& text : keys_in_months(*table)) {
      const engine::Symbol key = evaluator.symbols()->intern(text);
      const engine::Row* row = rows.find(key);
      if (row != nullptr && row->coverage() == Cell::flag(true)) continue;
      if (is_narrowed() && !(is_pooled && is_concerned) &&
          !could_give_a_line(evaluator, rule, *table, key, hour).value_or(is_concerned))
        continue;
      engine::Arena arena;
      const engine::Gap gap{.cause = row == nullptr ? engine::Gap::no_row : engine::Gap::part_of_hour,
                            .key = key,
                            .when = rows.when(),
                            .table = table};
      gaps.add(Cell::none(gap, arena), *evaluator.symbols(),
               [&] { return fmt::format("the rule {}, as the table is declared complete", rule.name()); });
      for (const lang::Charge& charge : rule.charges)
        worker.uncomputed.emplace_back(&charge, is_pooled ? "" : evaluator.symbols()->subject(key));
    }
  }
}

}  // namespace tieout
