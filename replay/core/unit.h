#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tieout {

/// Powers of $, MW, h, kW and month. Nothing converts between kW and MW unasked.
struct Unit {
  int dollars = 0;
  int megawatts = 0;
  int hours = 0;
  int kilowatts = 0;
  int months = 0;

  /// $, MW, MWh, kW, kWh, h or month, with slashes between them; after one also kW-month or MW-month.
  static std::optional<Unit> parse(std::string_view text);
  /// Empty for a plain number.
  std::string to_string() const;
  /// Money is shown with its cents.
  int min_decimals() const { return dollars == 1 ? 2 : 0; }
  /// Whether language 1 and format 1 can state it.
  bool is_of_first_format() const { return kilowatts == 0 && months == 0; }
  /// With MW in place of kW. One of this unit is 10^exponent() of that.
  Unit in_megawatts() const { return {dollars, megawatts + kilowatts, hours, 0, months}; }
  int exponent() const { return -3 * kilowatts; }

  Unit operator*(Unit other) const {
    return {dollars + other.dollars, megawatts + other.megawatts, hours + other.hours,
            kilowatts + other.kilowatts, months + other.months};
  }
  Unit operator/(Unit other) const {
    return *this * Unit{-other.dollars, -other.megawatts, -other.hours, -other.kilowatts, -other.months};
  }
  bool operator==(const Unit&) const = default;
};
inline constexpr Unit kDollars{.dollars = 1};
inline constexpr Unit kHours{.hours = 1};
inline constexpr Unit kMonths{.months = 1};
inline constexpr Unit kMegawattHours{.megawatts = 1, .hours = 1};

/// "21.1 MWh", "-$4.50", or the bare number.
std::string with_unit(std::string_view number, Unit unit);

}  // namespace tieout
