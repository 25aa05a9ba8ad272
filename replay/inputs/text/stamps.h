#pragma once
// Dates and times as people write them.

#include "replay/core/time.h"

namespace tieout::inputs {

/// Two-digit years fall in the hundred years from this one, which holds the prime rate's whole history.
inline constexpr int kFirstShortYear = 1940;

/// A date, a time of day or both, before the file's notation has been applied.
struct WrittenTime {
  enum class Reach : uint8_t { time_only, quarter, month, day };
  enum class Label : uint8_t { none, standard, daylight };

  Reach reach = Reach::time_only;
  int year = 0;
  int month = 1;
  int day = 1;
  /// The month and day were written as two numbers before the year, and may be the other way round.
  bool swappable = false;
  char separator = 0;  ///< of a swappable date
  bool short_year = false;

  std::optional<int> second;  ///< of the day
  bool has_seconds = false;
  std::optional<int> offset;
  Label label = Label::none;

  /// Empty if there is no such date.
  std::optional<Day> date(bool day_first) const {
    return swappable && day_first ? Day::of(year, day, month) : Day::of(year, month, day);
  }
  /// Takes Z, UTC, EST, EDT, ET or an offset. False for anything else.
  bool take_zone(std::string_view text);
};

/// Empty if the text has no known shape. The date may yet be impossible.
std::optional<WrittenTime> parse_time(std::string_view text);

/// A record's times, where they have a known shape.
struct WrittenTimes {
  std::optional<WrittenTime> stamp;
  std::optional<WrittenTime> date;
  std::optional<WrittenTime> end;
};

/// An hour beside a date: 7, HE07, 07:00, or 2* for the repeated one.
struct HourNumber {
  int number = 0;
  bool starred = false;
  bool ending = false;  ///< it says HE
};
std::optional<HourNumber> parse_hour_number(std::string_view text);

using TextPair = std::pair<std::string_view, std::string_view>;
/// The parts of "07/15/2024 24".
std::optional<TextPair> split_date_and_hour(std::string_view text);
/// The parts of "00:00-00:15" or "2024-07-15 00:00 to 2024-07-15 00:15". The first may as well be a time with
/// an offset.
std::optional<TextPair> split_range(std::string_view text);

}  // namespace tieout::inputs
