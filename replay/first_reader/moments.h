#pragma once
// Dates and times as they are written.

#include "replay/first_reader/document.h"

namespace tieout::first_reader {

struct Moment {
  enum class Reach : uint8_t { time_only, quarter, month, day };

  Reach reach = Reach::time_only;
  int year = 0;
  int month = 1;
  int day = 1;
  char separator = 0;  ///< only where the month and day may be the other way round
  bool short_year = false;
  std::optional<int> second;
  std::optional<int> offset;
  std::optional<int> label;  ///< the offset of EST or EDT

  std::optional<Day> date(bool day_first) const {
    return separator != 0 && day_first ? Day::of(year, day, month) : Day::of(year, month, day);
  }
  bool take_zone(std::string_view text);
};
inline constexpr int kEst = -5 * kSecondsPerHour;

std::optional<Moment> moment_in(std::string_view text);

struct NumberedHour {
  int number = 0;
  bool starred = false;
  bool ending = false;
};
std::optional<NumberedHour> hour_in(std::string_view text);

/// The clock that a heading names, or empty.
std::string clock_in(std::string_view heading);

}  // namespace tieout::first_reader
