#include "replay/catalog/held.h"

#include <algorithm>
#include <set>

namespace tieout {
namespace {

bool has_ended(const HeldInput& input, Day by) {
  const Table& table = *input.definition;
  const auto column = table.find(Column::Role::last_day);
  return column &&
         Day::parse(input.text(table).rows[0].values[*column - table.key_count()]).value_or(by) < by;
}

/// Of an `effective` table, drops the rows that have ended, or that others have replaced, by `first`.
void keep_in_force(std::vector<HeldInput>& held, Day first) {
  std::map<std::string, int32_t, std::less<>> latest;
  for (const HeldInput& input : held) {
    if (input.time <= first.number) latest[std::string(input.key())] = input.time;
  }
  std::erase_if(held, [&](const HeldInput& input) {
    return (input.time <= first.number && input.time != latest.find(input.key())->second) ||
           has_ended(input, first);
  });
}

}  // namespace

void validate_input(const EventView& event, const Table& definition) {
  const InputEvent input = decode_input(event);
  const ByteView padding(input.cells.end(), event.bytes.end());
  if (padding.find_first_not_of('\0') != ByteView::npos) input_layout::reject(event);
  cells::validate(input.cells, definition, event.position);
}

std::vector<HeldInput> all_versions(const EventSource& events, const Catalog& catalog, const Table& table,
                                    TimeRange range) {
  std::vector<HeldInput> held;
  Block block;
  for (const BlockRef& ref : events.find(table.name, range)) {
    events.read(ref, block);
    for (const EventView& event : block.events.list()) {
      const InputEvent input = decode_input(event);
      if (input.time < range.from || input.time > range.to) continue;
      const Table& definition = catalog.definition(input.definition, event.position);
      if (definition.name != table.name) cells::Reader({}, event.position).fail();
      cells::validate(input.cells, definition, event.position);
      held.push_back({event.position, input.time, input.source, input.row, &definition, Bytes(input.cells)});
    }
  }
  const auto order = [](const HeldInput& input) {
    return std::tuple(input.time, input.key(), input.position);
  };
  if (!std::ranges::is_sorted(held, {}, order)) std::ranges::sort(held, {}, order);
  return held;
}

std::vector<HeldInput> latest_versions(const EventSource& events, const Catalog& catalog, const Table& table,
                                       TimeRange range) {
  std::vector<HeldInput> held = all_versions(events, catalog, table, range);
  const auto same = [](const HeldInput& a, const HeldInput& b) {
    return a.time == b.time && a.key() == b.key();
  };
  held.erase(held.begin(), std::unique(held.rbegin(), held.rend(), same).base());
  return held;
}

TimeRange range_of(const Table& table, Period period, const Calendar& calendar) {
  if (is_hourly(table.grain)) return {period.start.number, period.end.number - 1};
  const Day first = period.first_day(calendar);
  return {(table.grain == Grain::effective ? first : filing_day(table.grain, first)).number,
          period.last_day(calendar).number};
}

TimeRange range_in_force(const Table& table, Period period, const Calendar& calendar) {
  const TimeRange range = range_of(table, period, calendar);
  return {table.grain == Grain::effective ? TimeRange::all().from : range.from, range.to};
}

void for_each_in_force(const EventSource& events, const Catalog& catalog, const Table& table, Period period,
                       const std::function<void(const HeldInput&)>& visit) {
  for (const TimeRange piece : pieces_of(events, table, range_in_force(table, period, catalog.calendar()))) {
    std::vector<HeldInput> held = latest_versions(events, catalog, table, piece);
    std::erase_if(held, std::mem_fn(&HeldInput::is_retraction));
    if (table.grain == Grain::effective) keep_in_force(held, period.first_day(catalog.calendar()));
    for (const HeldInput& input : held) visit(input);
  }
}

std::vector<TimeRange> pieces_of(const EventSource& events, const Table& table, TimeRange range) {
  constexpr int kHoursAtOnce = 24;
  if (!is_hourly(table.grain)) return {range};
  std::set<int64_t> days;
  for (const BlockRef& ref : events.find(table.name, range)) {
    const int64_t last = floor_divide(std::min(ref.range.to, range.to), kHoursAtOnce);
    for (int64_t day = floor_divide(std::max(ref.range.from, range.from), kHoursAtOnce); day <= last; ++day)
      days.insert(day);
  }
  std::vector<TimeRange> pieces;
  for (const int64_t day : days) {
    const auto from = static_cast<int32_t>(day * kHoursAtOnce);
    pieces.push_back({std::max(from, range.from), std::min(from + kHoursAtOnce - 1, range.to)});
  }
  return pieces;
}

std::string show_time(const Table& table, int32_t time, const Calendar& calendar) {
  return is_hourly(table.grain) ? calendar.format(Hour{time}) : Day{time}.to_string();
}

bool HeldInput::includes(ByteView other, const Table& others_definition) const {
  const size_t values = std::max(definition->value_count(), others_definition.value_count());
  const std::vector<cells::OwnedRow> own = cells::to_rows(cells, *definition, values, position);
  return std::ranges::all_of(
      cells::to_rows(other, others_definition, values, position),
      [&](const cells::OwnedRow& one) { return std::ranges::find(own, one) != own.end(); });
}

const HeldInput* HeldFinder::find(const Table& table, int32_t time, ByteView key) {
  constexpr int kHoursAhead = 23;
  if (table.name != table_ || !range_.overlaps({time, time})) {
    table_ = table.name;
    range_ = is_hourly(table.grain) && time < INT32_MAX - kHoursAhead ? TimeRange{time, time + kHoursAhead}
                                                                      : TimeRange::all();
    held_ = latest_versions(events_, catalog_, table, range_);
  }
  const auto order = [](const HeldInput& input) { return std::pair(input.time, input.key()); };
  const auto found = std::ranges::lower_bound(held_, std::pair(time, key), {}, order);
  return found != held_.end() && order(*found) == std::pair(time, key) ? &*found : nullptr;
}

}  // namespace tieout
