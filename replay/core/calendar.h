#pragma once
// The market's clock. It is data in the ledger, so that a replay never depends on the host's time zones.

#include <vector>

#include "replay/core/time.h"

namespace tieout {

/// The instants that a clock time names: none in a skipped hour, two in a repeated one.
struct Occurrences {
  int count = 0;
  Instant earlier;
  Instant later;  ///< the same as `earlier` if there is one
};

class Calendar {
 public:
  struct Change {
    Instant at;
    int offset = 0;  ///< seconds east of UTC
    bool operator==(const Change&) const = default;
  };

  /// Empty unless the changes ascend, and they and their offsets fall on whole hours.
  static std::optional<Calendar> make(std::string zone, std::vector<Change> changes, Instant end);

  const std::string& zone() const { return zone_; }
  const std::vector<Change>& changes() const { return changes_; }
  Instant end() const { return end_; }
  /// Outside these days the nearest offset is carried on, so callers refuse such times first.
  Day first_day() const { return day_of(Hour::holding(changes_.front().at)) + 1; }
  Day last_day() const { return day_of(Hour::holding(end_)) - 1; }
  bool covers(Day day) const { return first_day() <= day && day <= last_day(); }

  int offset_at(Instant instant) const;
  ClockTime clock_at(Instant instant) const;
  Occurrences read(ClockTime clock) const;
  Day day_of(Hour hour) const { return clock_at(hour.start()).day; }
  Hour start_of(Day day) const;

  /// 2010-11-07T01:00-05:00
  std::string format(Hour hour) const { return format(hour.start(), false); }
  /// 2010-11-07T01:05:00-05:00
  std::string format(Instant instant) const { return format(instant, true); }

  bool operator==(const Calendar&) const = default;

 private:
  Calendar() = default;
  std::string format(Instant instant, bool with_seconds) const;

  std::string zone_;
  std::vector<Change> changes_;
  Instant end_;
};

/// Whole hours from `start` up to but not including `end`.
struct Period {
  Hour start;
  Hour end;

  /// A year, quarter, month, day or hour, or a range of them. Refuses anything else.
  static Period parse(std::string_view text, const Calendar& calendar);
  static Period of_days(Day first, Day last, const Calendar& calendar) {
    return {calendar.start_of(first), calendar.start_of(last + 1)};
  }
  static Period of(Hour hour) { return {hour, hour + 1}; }
  static Period of_month(Day day, const Calendar& calendar) {
    return of_days(day.month_start(), day.month_start().plus_months(1) - 1, calendar);
  }

  /// The hour itself, its day or its month.
  static Period around(Hour hour, Cadence cadence, const Calendar& calendar) {
    if (cadence == Cadence::hour) return of(hour);
    const Day day = calendar.day_of(hour);
    return cadence == Cadence::day ? of_days(day, day, calendar) : of_month(day, calendar);
  }

  /// As an hour, a day or a month, or a range of hours or days.
  std::string to_string(const Calendar& calendar) const;
  Day first_day(const Calendar& calendar) const { return calendar.day_of(start); }
  Day last_day(const Calendar& calendar) const { return calendar.day_of(end - 1); }
  bool holds(Hour hour) const { return start <= hour && hour < end; }
  bool holds(Period other) const { return start <= other.start && other.end <= end; }
  bool overlaps(Period other) const { return start < other.end && other.start < end; }
  /// From the earlier start to the later end.
  Period joined(Period other) const { return {std::min(start, other.start), std::max(end, other.end)}; }
  /// The two must overlap.
  Period within(Period other) const { return {std::max(start, other.start), std::min(end, other.end)}; }
  int hours() const { return end - start; }
  bool is_whole_months(const Calendar& calendar) const {
    return of_month(first_day(calendar), calendar).joined(of_month(last_day(calendar), calendar)) == *this;
  }
  bool operator==(const Period&) const = default;
};

/// An ISO time. Refuses other text, and a clock time with no offset that names no instant or two.
Instant parse_instant(std::string_view text, const Calendar& calendar);
/// As parse_instant, and it must be the start of an hour.
Hour parse_hour(std::string_view text, const Calendar& calendar);

}  // namespace tieout
