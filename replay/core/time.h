#pragma once
// Days, hours and instants, with no time zone. The Calendar relates them.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tieout {

inline constexpr int kSecondsPerHour = 3600;
inline constexpr int kSecondsPerDay = 24 * kSecondsPerHour;

constexpr int64_t floor_divide(int64_t a, int64_t b) { return a / b - (a % b < 0 ? 1 : 0); }

/// How often something is computed, finest first.
enum class Cadence : uint8_t { hour, day, month };
std::string_view name_of(Cadence cadence);
/// "hourly", "daily" or "monthly".
std::string_view adjective_of(Cadence cadence);

struct CivilDate {
  int year = 1970;
  int month = 1;
  int day = 1;
};

/// A date, counted from 1970-01-01.
struct Day {
  int32_t number = 0;

  /// Empty if there is no such date, or the year is not from 1 to 9999.
  static std::optional<Day> of(int year, int month, int day);
  /// YYYY-MM-DD only.
  static std::optional<Day> parse(std::string_view text);
  static constexpr Day first() { return {-719'162}; }
  static constexpr Day last() { return {2'932'896}; }

  CivilDate civil() const;
  /// 1 for Monday to 7 for Sunday.
  int weekday() const;
  Day month_start() const;
  Day quarter_start() const;
  /// The same day of another month, or that month's last.
  Day plus_months(int months) const;
  std::string to_string() const;
  /// YYYY-MM
  std::string month_name() const { return to_string().substr(0, 7); }
  /// "2010-Q4"
  std::string quarter_name() const;

  Day operator+(int days) const { return {number + days}; }
  Day operator-(int days) const { return {number - days}; }
  int operator-(Day other) const { return number - other.number; }
  Day& operator++() { return *this = *this + 1; }
  auto operator<=>(const Day&) const = default;
};

/// POSIX seconds.
struct Instant {
  int64_t seconds = 0;

  Instant operator+(int64_t more) const { return {seconds + more}; }
  int64_t operator-(Instant other) const { return seconds - other.seconds; }
  auto operator<=>(const Instant&) const = default;
};

/// An hour, counted from 1970-01-01T00:00Z.
struct Hour {
  int32_t number = 0;

  static Hour holding(Instant instant) {
    return {static_cast<int32_t>(floor_divide(instant.seconds, kSecondsPerHour))};
  }
  Instant start() const { return {int64_t{number} * kSecondsPerHour}; }

  Hour operator+(int hours) const { return {number + hours}; }
  Hour operator-(int hours) const { return {number - hours}; }
  int operator-(Hour other) const { return number - other.number; }
  Hour& operator++() { return *this = *this + 1; }
  auto operator<=>(const Hour&) const = default;
};

/// What a wall clock shows. It can name no instant, or two.
struct ClockTime {
  Day day;
  int second = 0;  ///< of the day; 24:00 is allowed

  int64_t as_seconds() const { return int64_t{day.number} * kSecondsPerDay + second; }
};

/// A clock time and, if it was stated, its offset in seconds east of UTC.
struct Stamp {
  ClockTime clock;
  std::optional<int> offset;

  /// YYYY-MM-DDTHH:MM[:SS], then optionally Z or +HH:MM or -HH:MM.
  static std::optional<Stamp> parse_iso(std::string_view text);
};

}  // namespace tieout
