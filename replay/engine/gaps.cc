#include "replay/engine/gaps.h"

#include "replay/engine/evaluator.h"

namespace tieout {

using engine::Gap;

std::string describe(const Gap& gap, const engine::Symbols& symbols) {
  const std::string key =
      gap.key == engine::Symbol::empty ? "" : fmt::format(" for {}", symbols.subject(gap.key));
  switch (gap.cause) {
    case Gap::no_row: return fmt::format("{} has no row{}", gap.table->name, key);
    case Gap::part_of_hour: return fmt::format("{} covers only part of the hour{}", gap.table->name, key);
    case Gap::empty_cell:
      return fmt::format("{} has an empty {}{}", gap.table->name, gap.table->columns[gap.column].name, key);
    case Gap::unlisted:
      return "more is missing than one value can list, so the counts here are too low, from";
    default: break;
  }
  constexpr size_t kShown = 60;
  const lang::SourceText& source = gap.node->rule->syntax->source;
  // A bare `none` says nothing without its line.
  const std::string_view written =
      gap.node->op == lang::Op::none ? trim(source.line_of(gap.node->span)) : source.at(gap.node->span);
  const std::string formula = fmt::format(
      "`{}` in {}", written.substr(0, std::min(kShown, written.find('\n'))), gap.node->rule->name());
  if (gap.cause == Gap::zero_divisor) return formula + " divides by zero";
  if (gap.cause == Gap::unequal_costs) return formula + " has different costs among those who share one";
  if (gap.cause == Gap::starts_late)
    return formula +
           " would pass over the month's earlier rows, as no version had it then. Start this version on the "
           "1st, or write sparse(...) around it if that is meant";
  if (gap.cause == Gap::overflow)
    return fmt::format("{} is out of range (numbers are exact to {} digits)", formula, kMaxDigits);
  return formula + (gap.cause == Gap::nothing
                        ? " has no value"
                        : " needs a value that another day's version lacks or defines otherwise");
}

void GapReport::add(engine::Cell cell, const engine::Symbols& symbols,
                    const std::function<std::string()>& needed_by) {
  const engine::Curve steps = steps_of(cell);
  std::string needer;
  for (size_t i = 0; i < steps.count; ++i) {
    if (!steps.cells[i].is_gap()) continue;
    for (const Gap& gap : steps.cells[i].gaps()) {
      Times& times = gaps_[tieout::describe(gap, symbols)];
      if (times.when.empty()) {
        if (needer.empty()) needer = needed_by();
        times.first_needed_by = needer;
        times.when = TimeSet(gap.when.cadence);
        if (gap.cause == Gap::no_row)
          std::tie(times.table, times.grain) = std::tie(gap.table->name, gap.table->grain);
        times.key = symbols.subject(gap.key);
      }
      times.when.add(gap.when.time, gap.when.time + gap.further);
    }
  }
}

void GapReport::merge(const GapReport& later) {
  for (const auto& [what, times] : later.gaps_) {
    const auto [known, fresh] = gaps_.emplace(what, times);
    if (!fresh) known->second.when.add(times.when);
  }
}

std::vector<GapReport::Entry> GapReport::entries(const Calendar& calendar) const {
  std::vector<Entry> list;
  for (const auto& [what, times] : gaps_) {
    const bool by_day = times.table.empty() || times.grain == Grain::effective;
    list.push_back(
        {what, times.when.describe(calendar, by_day ? "day" : name_of(times.grain)), times.first_needed_by});
  }
  return list;
}

std::string GapReport::suggestion(const Times& times, const Books& books) {
  if (!books.catalog().tables().contains(times.table) || times.key.empty()) return "";
  // Keys that differ only in their digits are neighbours, not slips.
  const auto letters = [](std::string key) {
    std::erase_if(key, is_digit);
    return key;
  };
  engine::Evaluator evaluator(books);
  Strings keys;
  for (const engine::Row& row :
       evaluator.slice(books.catalog().table(times.table), times.when.first()).rows()) {
    const std::string key(evaluator.symbols()->subject(row.key));
    if (letters(key) != letters(times.key)) keys.push_back(key);
  }
  return did_you_mean(times.key, keys);
}

std::string GapReport::describe(const Books& books) const {
  constexpr size_t kPerTable = 8;
  std::string text;
  std::map<std::string, size_t> by_table;
  for (const Entry& entry : entries(books.calendar())) {
    if (++by_table[entry.what.substr(0, entry.what.find(' '))] > kPerTable) continue;
    text += fmt::format("  {}: {}\n    first needed by {}.{}\n", entry.what, entry.when,
                        entry.first_needed_by, suggestion(gaps_.at(entry.what), books));
  }
  for (const auto& [table, count] : by_table) {
    if (count > kPerTable)
      text += fmt::format("  and {} more for {}; `tieout status --period` lists them all\n",
                          count - kPerTable, table);
  }
  return text;
}

void require_complete(const GapReport& gaps, const Books& books, std::string_view remedy) {
  if (!gaps.empty())
    refuse("inputs are missing, and a missing input is never taken as zero:\n{}{}", gaps.describe(books),
           remedy);
}

}  // namespace tieout
