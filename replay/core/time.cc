#include "replay/core/time.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "ledger/base/text.h"

namespace tieout {
namespace {

namespace chrono = std::chrono;

chrono::year_month_day to_chrono(Day day) { return chrono::sys_days(chrono::days(day.number)); }

Day from_chrono(chrono::year_month_day date) {
  return {static_cast<int32_t>(chrono::sys_days(date).time_since_epoch().count())};
}

/// Whether `text` has a digit wherever `shape` has a 0, and is otherwise the same.
bool has_shape(std::string_view text, std::string_view shape) {
  return std::ranges::equal(text, shape,
                            [](char c, char wanted) { return wanted == '0' ? is_digit(c) : c == wanted; });
}

int two_digits(std::string_view text, size_t at) { return (text[at] - '0') * 10 + (text[at + 1] - '0'); }

}  // namespace

std::optional<Day> Day::of(int year, int month, int day) {
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) return std::nullopt;
  const auto date = chrono::year(year) / month / day;
  return date.ok() ? std::optional(from_chrono(date)) : std::nullopt;
}

std::optional<Day> Day::parse(std::string_view text) {
  if (!has_shape(text, "0000-00-00")) return std::nullopt;
  return of(two_digits(text, 0) * 100 + two_digits(text, 2), two_digits(text, 5), two_digits(text, 8));
}

CivilDate Day::civil() const {
  const auto date = to_chrono(*this);
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

int Day::weekday() const { return static_cast<int>(chrono::weekday(to_chrono(*this)).iso_encoding()); }

Day Day::month_start() const { return *this - (civil().day - 1); }

Day Day::quarter_start() const { return month_start().plus_months(-((civil().month - 1) % 3)); }

Day Day::plus_months(int months) const {
  const auto date = to_chrono(*this) + chrono::months(months);
  return from_chrono(date.ok() ? date : chrono::year_month_day(date.year() / date.month() / chrono::last));
}

std::string Day::quarter_name() const { return fmt::format("{}-Q{}", civil().year, (civil().month + 2) / 3); }

std::string Day::to_string() const {
  const CivilDate date = civil();
  return fmt::format("{:04}-{:02}-{:02}", date.year, date.month, date.day);
}

std::optional<Stamp> Stamp::parse_iso(std::string_view text) {
  constexpr size_t kDateSize = 10;
  const auto day = Day::parse(text.substr(0, kDateSize));
  if (!day || !has_shape(text.substr(kDateSize, 6), "T00:00")) return std::nullopt;
  const int hour = two_digits(text, 11);
  const int minute = two_digits(text, 14);
  text.remove_prefix(kDateSize + 6);
  int second = 0;
  if (has_shape(text.substr(0, 3), ":00")) {
    second = two_digits(text, 1);
    text.remove_prefix(3);
  }
  Stamp stamp{{*day, hour * kSecondsPerHour + minute * 60 + second}, std::nullopt};
  if (minute > 59 || second > 59 || stamp.clock.second > kSecondsPerDay) return std::nullopt;
  if (text == "Z") stamp.offset = 0;
  if ((has_shape(text, "+00:00") || has_shape(text, "-00:00")) && two_digits(text, 1) < 15 &&
      two_digits(text, 4) < 60) {
    stamp.offset =
        (text[0] == '-' ? -1 : 1) * (two_digits(text, 1) * kSecondsPerHour + two_digits(text, 4) * 60);
  }
  return text.empty() || stamp.offset ? std::optional(stamp) : std::nullopt;
}

std::string_view name_of(Cadence cadence) {
  return std::array{"hour", "day", "month"}.at(static_cast<size_t>(cadence));
}

std::string_view adjective_of(Cadence cadence) {
  return std::array{"hourly", "daily", "monthly"}.at(static_cast<size_t>(cadence));
}

}  // namespace tieout
