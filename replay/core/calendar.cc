#include "replay/core/calendar.h"

#include <algorithm>

#include "ledger/base/error.h"

namespace tieout {
namespace {

void require_covered(Day day, const Calendar& calendar) {
  if (calendar.covers(day)) return;
  refuse("{} is outside the ledger's calendar, which runs from {} to {}. Check the year.", day.to_string(),
         calendar.first_day().to_string(), calendar.last_day().to_string());
}

/// The first and last day of YYYY, YYYY-QN, YYYY-MM or YYYY-MM-DD.
std::optional<std::pair<Day, Day>> parse_days(std::string_view text) {
  if (const auto day = Day::parse(text)) return std::pair(*day, *day);
  if (const auto first = Day::parse(std::string(text) + "-01"))
    return std::pair(*first, first->plus_months(1) - 1);
  const auto year = Day::parse(std::string(text.substr(0, 4)) + "-01-01");
  if (year && text.size() == 4) return std::pair(*year, year->plus_months(12) - 1);
  for (int quarter = 1; year && quarter <= 4; ++quarter) {
    if (text.substr(4) == fmt::format("-Q{}", quarter))
      return std::pair(year->plus_months(3 * quarter - 3), year->plus_months(3 * quarter) - 1);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Calendar> Calendar::make(std::string zone, std::vector<Change> changes, Instant end) {
  const Instant lowest{int64_t{Day::first().number} * kSecondsPerDay};
  const Instant highest{int64_t{Day::last().number} * kSecondsPerDay};
  Instant before = lowest;
  for (const Change& change : changes) {
    if (change.at <= before || change.at >= highest || change.at - before < int64_t{4} * kSecondsPerDay ||
        change.at.seconds % kSecondsPerHour != 0 || change.offset % kSecondsPerHour != 0 ||
        change.offset < -kSecondsPerDay / 2 || change.offset > kSecondsPerDay / 2) {
      return std::nullopt;
    }
    before = change.at;
  }
  if (changes.empty() || end <= before || end >= highest) return std::nullopt;
  Calendar calendar;
  calendar.zone_ = std::move(zone);
  calendar.changes_ = std::move(changes);
  calendar.end_ = end;
  return calendar;
}

int Calendar::offset_at(Instant instant) const {
  const auto after = std::ranges::upper_bound(changes_, instant, {}, &Change::at);
  return (after == changes_.begin() ? after : std::prev(after))->offset;
}

ClockTime Calendar::clock_at(Instant instant) const {
  const int64_t local = instant.seconds + offset_at(instant);
  const int64_t day = floor_divide(local, kSecondsPerDay);
  return {{static_cast<int32_t>(day)}, static_cast<int>(local - day * kSecondsPerDay)};
}

Occurrences Calendar::read(ClockTime clock) const {
  const int64_t local = clock.as_seconds();
  Occurrences occurrences;
  for (const int nearby : {-kSecondsPerDay, kSecondsPerDay}) {
    const int offset = offset_at({local + nearby});
    const Instant instant{local - offset};
    if (offset_at(instant) != offset || (occurrences.count == 1 && instant == occurrences.earlier)) continue;
    if (occurrences.count++ == 0) occurrences.earlier = instant;
    occurrences.later = instant;
  }
  return occurrences;
}

Hour Calendar::start_of(Day day) const {
  const Occurrences midnight = read({day, 0});
  return Hour::holding(midnight.count > 0 ? midnight.earlier : read({day, kSecondsPerHour}).earlier);
}

std::string Calendar::format(Instant instant, bool with_seconds) const {
  const auto [day, second] = clock_at(instant);
  const int offset = offset_at(instant) / kSecondsPerHour;
  return fmt::format("{}T{:02}:{:02}{}{:+03}:00", day.to_string(), second / kSecondsPerHour, second / 60 % 60,
                     with_seconds ? fmt::format(":{:02}", second % 60) : "", offset);
}

Instant parse_instant(std::string_view text, const Calendar& calendar) {
  const auto stamp = Stamp::parse_iso(text);
  if (!stamp) refuse("\"{}\" is not a time. Write it as 2010-11-07T01:00-05:00.", text);
  require_covered(stamp->clock.day, calendar);
  if (stamp->offset) return {stamp->clock.as_seconds() - *stamp->offset};
  const Occurrences occurrences = calendar.read(stamp->clock);
  if (occurrences.count == 0)
    refuse("{} does not exist: the clocks went forward. Name the hour before or after.", text);
  if (occurrences.count == 2) {
    refuse("{} happened twice. Write {} or {}.", text, calendar.format(Hour::holding(occurrences.earlier)),
           calendar.format(Hour::holding(occurrences.later)));
  }
  return occurrences.earlier;
}

Hour parse_hour(std::string_view text, const Calendar& calendar) {
  const Instant instant = parse_instant(text, calendar);
  const Hour hour = Hour::holding(instant);
  if (hour.start() != instant)
    refuse("{} is not the start of an hour. Write {}.", text, calendar.format(hour));
  return hour;
}

Period Period::parse(std::string_view text, const Calendar& calendar) {
  if (Stamp::parse_iso(text)) return of(parse_hour(text, calendar));
  const size_t dots = text.find("..");
  if (dots != std::string_view::npos && Stamp::parse_iso(text.substr(0, dots))) {
    const Period hours{parse_hour(text.substr(0, dots), calendar),
                       parse_hour(text.substr(dots + 2), calendar) + 1};
    if (hours.end <= hours.start)
      refuse("the period {} ends before it starts. Put the earlier hour first.", text);
    return hours;
  }
  const auto first = parse_days(text.substr(0, dots));
  const auto last = dots == std::string_view::npos ? first : parse_days(text.substr(dots + 2));
  if (!first || !last) {
    refuse(
        "\"{}\" is not a period. Write a month (2010-11), a day (2010-11-07), days (2010-11-06..2010-11-08) "
        "or an hour (2010-11-07T01:00-05:00).",
        text);
  }
  if (last->second < first->first)
    refuse("the period {} ends before it starts. Put the earlier day first.", text);
  require_covered(first->first, calendar);
  require_covered(last->second, calendar);
  return of_days(first->first, last->second, calendar);
}

std::string Period::to_string(const Calendar& calendar) const {
  if (end - start == 1) return calendar.format(start);
  const Day first = first_day(calendar);
  const Day last = last_day(calendar);
  if (*this != of_days(first, last, calendar))
    return calendar.format(start) + ".." + calendar.format(end - 1);
  if (first == first.month_start() && last + 1 == first.plus_months(1)) return first.month_name();
  return first == last ? first.to_string() : first.to_string() + ".." + last.to_string();
}

}  // namespace tieout
