#include "cli/explorer/held_periods.h"

namespace tieout::explorer {
namespace {

/// Of each block, in no order.
std::vector<Period> periods_of_blocks(const View& view, const Table& table) {
  const Calendar& calendar = view.calendar();
  const auto covered = [&](Day day) { return std::clamp(day, calendar.first_day(), calendar.last_day()); };
  std::vector<Period> periods;
  for (const BlockRef& block : Snapshot(view.ledger(), view.size()).find(table.name, TimeRange::all())) {
    const Day last{block.range.to};
    periods.push_back(
        is_hourly(table.grain)
            ? Period{Hour{block.range.from}, Hour{block.range.to} + 1}
            : Period::of_days(covered(Day{block.range.from}),
                              covered(table.grain == Grain::month ? last.plus_months(1) - 1 : last),
                              calendar));
  }
  return periods;
}

/// Rates and holidays, by contrast, may be loaded for years in which there is nothing to settle.
bool gives_lines(const View& view, const Table& table, Day day) {
  const lang::Program& program = view.edition().books.rules().program(day);
  for (const auto& member : program.members()) {
    const lang::Rule& rule = *program.rule(member.first);
    for (const lang::Charge& charge : rule.charges) {
      const std::vector<lang::Domain>& subjects_from = charge.block->domain;
      if (subjects_from.empty() ? std::ranges::count(rule.charge_drivers, table.name, &Table::name) > 0
                                : std::ranges::any_of(subjects_from, [&](const lang::Domain& one) {
                                    return one.table->name == table.name;
                                  }))
        return true;
    }
  }
  return false;
}

std::vector<Period> periods_of_inputs(const View& view) {
  std::vector<Period> periods;
  for (const auto& [name, table] : view.edition().catalog.tables()) {
    if (table->grain == Grain::effective) continue;
    for (const Period period : periods_of_blocks(view, *table)) {
      if (is_hourly(table->grain) || gives_lines(view, *table, period.last_day(view.calendar())))
        periods.push_back(period);
    }
  }
  return periods;
}

}  // namespace

std::set<Day> held_months(const View& view) {
  std::set<Day> months;
  for (const Period period : periods_of_inputs(view)) {
    for (Day month = period.first_day(view.calendar()).month_start();
         month <= period.last_day(view.calendar()); month = month.plus_months(1))
      months.insert(month);
  }
  return months;
}

std::optional<Period> latest_period(const View& view) {
  constexpr int kMostMonths = 12;

  const Calendar& calendar = view.calendar();
  const std::vector<Period> periods = periods_of_inputs(view);
  if (periods.empty()) return std::nullopt;
  Period all = std::ranges::max(periods, {}, &Period::end);
  const Day last = all.last_day(calendar);
  const Day earliest = last.month_start().plus_months(1 - kMostMonths);
  for (const Period period : periods) {
    if (period.last_day(calendar) >= earliest) all = all.joined(period);
  }
  return Period::of_days(std::max(earliest, all.first_day(calendar)), last, calendar);
}

Period latest_period_to_settle(const View& view) {
  const std::optional<Period> period = latest_period(view);
  if (!period)
    refuse(
        "the ledger holds no hourly, daily or monthly inputs to settle. Choose a period, or load some with "
        "`tieout ingest FILE`.");
  return *period;
}

Period latest_rows(const View& view, const Table& table) {
  constexpr uint64_t kMostEventsAtOnce = 20'000;
  const std::vector<Period> periods = periods_of_blocks(view, table);
  if (periods.empty()) refuse("{} has no rows as of {}.", table.name, count_of(view.size(), "event"));
  uint64_t events = 0;
  for (const BlockRef& block : Snapshot(view.ledger(), view.size()).find(table.name, TimeRange::all()))
    events += block.count;
  const Period last = std::ranges::max(periods, {}, &Period::end);
  if (!is_hourly(table.grain) || events <= kMostEventsAtOnce)
    return last.joined(std::ranges::min(periods, {}, &Period::start));
  return Period::around(last.end - 1, table.grain == Grain::interval ? Cadence::hour : Cadence::day,
                        view.calendar());
}

}  // namespace tieout::explorer
