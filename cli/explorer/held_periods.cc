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

std::vector<Period> periods_of_inputs(const View& view) {
  std::vector<Period> periods;
  for (const bool wants_hourly : {true, false}) {
    for (const auto& [name, table] : view.edition().catalog.tables()) {
      if (wants_hourly ? is_hourly(table->grain) : table->grain == Grain::day || table->grain == Grain::month)
        std::ranges::move(periods_of_blocks(view, *table), std::back_inserter(periods));
    }
    if (!periods.empty()) break;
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

std::optional<Period> period_or_latest(const View& view) {
  constexpr int kMostMonths = 12;
  if (view.address().has("period")) return view.period();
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

Period period_or_last_rows(const View& view, const Table& table) {
  if (const std::optional<Period> asked = view.period()) return *asked;
  const std::vector<Period> periods = periods_of_blocks(view, table);
  if (periods.empty()) refuse("{} has no rows as of {}.", table.name, count_of(view.size(), "event"));
  const Period last = std::ranges::max(periods, {}, &Period::end);
  if (!is_hourly(table.grain)) return last.joined(std::ranges::min(periods, {}, &Period::start));
  return Period::around(last.end - 1, table.grain == Grain::interval ? Cadence::hour : Cadence::day,
                        view.calendar());
}

}  // namespace tieout::explorer
