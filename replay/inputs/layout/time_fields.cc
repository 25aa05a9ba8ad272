#include "replay/inputs/layout/time_fields.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

enum class Holds : uint8_t { nothing, dates, clocks, stamps };

/// What a field has, where it has a time at all. An hour's number counts as a clock.
Holds held_in(const std::vector<Record>& first, Field field) {
  Holds most = Holds::nothing;
  for (const Record& record : first) {
    const auto time = parse_time(text_at(record, field));
    const bool is_clock = time ? time->reach == WrittenTime::Reach::time_only
                               : parse_hour_number(text_at(record, field)).has_value();
    if (time || is_clock)
      most = std::max(most, is_clock ? Holds::clocks : time->second ? Holds::stamps : Holds::dates);
  }
  return most;
}

/// Takes the first unread field that suits.
Field take_unread(Layout& layout, const std::function<bool(size_t)>& suits) {
  const auto found = std::ranges::find_if(layout.unread, suits);
  if (found == layout.unread.end()) return std::nullopt;
  const size_t field = *found;
  layout.unread.erase(found);
  return field;
}

/// Pairs a column of dates with one of times, and a statement's start with its end, under any headings that
/// say so.
void pair_time_fields(const std::vector<Record>& first, Layout& layout) {
  TimeFields& time = layout.time;
  const auto edge_of = [&](Field field) { return edge_named(layout.heading(field)); };
  const Holds stamps = held_in(first, time.stamp);
  if (stamps == Holds::clocks && !time.date) {
    time.date = take_unread(layout, [&](size_t field) {
      return held_in(first, field) == Holds::dates && edge_of(field) != Edge::unsaid &&
             edge_of(field) == edge_of(time.stamp);
    });
  } else if (stamps == Holds::dates && !time.date) {
    const auto is_hours_end = [&](Field field) {
      return held_in(first, field) == Holds::clocks && edge_of(field) == Edge::end;
    };
    const Field end = time.end && is_hours_end(time.end) ? std::exchange(time.end, {})
                      : time.end                         ? Field()
                                                         : take_unread(layout, is_hours_end);
    if (end) time.date = std::exchange(time.stamp, end);
    if (end) time.ending = true;
  }
  if (layout.table->is_statement() && !time.end && edge_of(time.stamp) == Edge::start)
    time.end = take_unread(
        layout, [&](size_t field) { return edge_of(field) == Edge::end && held_in(first, field) == stamps; });
}

/// Finds a date and an hour, or a start and an end, that share a cell.
void split_joined_time(const std::vector<Record>& first, Layout& layout) {
  TimeFields& time = layout.time;
  if (time.end || time.stamp >= layout.header.size()) return;
  size_t hours = 0;
  size_t stamps = 0;
  std::vector<std::string_view> range_ends;
  for (const Record& record : first) {
    const std::string_view text = text_at(record, time.stamp);
    if (text.empty() || !is_digit(text[0])) continue;
    ++stamps;
    if (!time.date && !parse_time(text) && split_date_and_hour(text)) ++hours;
    const auto range = split_range(text);
    const auto written = parse_time(text);
    // 03:00-04:00 is also a time with its offset, but a column of such times has few offsets.
    if (range && (!written || written->reach == WrittenTime::Reach::time_only))
      range_ends.push_back(range->second);
  }
  const auto is_offset = [](std::string_view end) { return end == "04:00" || end == "05:00"; };
  if (hours > 0) {
    time.joint = TimeFields::Joint::date_and_hour;
    time.joined = time.stamp;
    time.date = layout.add_field(layout.heading(time.joined));
    time.stamp = layout.add_field(layout.heading(time.joined));
  } else if (range_ends.size() == stamps && !std::ranges::all_of(range_ends, is_offset)) {
    time.joint = TimeFields::Joint::start_and_end;
    time.joined = time.stamp;
    time.stamp = layout.add_field(layout.heading(time.joined));
    time.end = layout.add_field(layout.heading(time.joined));
    time.ending = false;
  }
}

/// Drops a column that only seemed to hold the hours' ends, or that stands beside their numbers.
void drop_idle_times(const std::vector<Record>& first, Layout& layout) {
  TimeFields& time = layout.time;
  if (layout.table->grain != Grain::hour || layout.table->is_statement() || !time.end) return;
  const auto is_bare_hour = [&](const Record& record) {
    return !parse_time(text_at(record, time.stamp)) && parse_hour_number(text_at(record, time.stamp));
  };
  const auto has_time = [&](const Record& record) {
    return parse_time(text_at(record, time.end)).has_value();
  };
  if (std::ranges::any_of(first, is_bare_hour) || std::ranges::none_of(first, has_time))
    layout.unread.push_back(*std::exchange(time.end, {}));
}

}  // namespace

void settle_time_fields(const std::vector<Record>& first, Layout& layout) {
  if (!is_hourly(layout.table->grain)) return;
  pair_time_fields(first, layout);
  drop_idle_times(first, layout);
  split_joined_time(first, layout);
}

}  // namespace tieout::inputs
