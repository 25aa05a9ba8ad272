#include "replay/core/unit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "ledger/base/text.h"

namespace tieout {
namespace {

/// The names of its positive powers.
Strings factors_of(Unit unit) {
  const auto take_energy = [&](int& power) {
    const int both = std::max(std::min(power, unit.hours), 0);
    power -= both;
    unit.hours -= both;
    return both;
  };
  const int megawatt_hours = take_energy(unit.megawatts);
  const int kilowatt_hours = take_energy(unit.kilowatts);
  Strings names;
  for (const auto& [name, power] :
       {std::pair("$", unit.dollars), std::pair("MWh", megawatt_hours), std::pair("kWh", kilowatt_hours),
        std::pair("MW", unit.megawatts), std::pair("kW", unit.kilowatts), std::pair("h", unit.hours),
        std::pair("month", unit.months)}) {
    if (power > 0) names.push_back(power > 1 ? fmt::format("{}^{}", name, power) : name);
  }
  return names;
}

}  // namespace

std::optional<Unit> Unit::parse(std::string_view text) {
  static const std::map<std::string_view, Unit> names{{"$", kDollars},
                                                      {"MW", {.megawatts = 1}},
                                                      {"MWh", kMegawattHours},
                                                      {"h", kHours},
                                                      {"kW", {.kilowatts = 1}},
                                                      {"kWh", {.hours = 1, .kilowatts = 1}},
                                                      {"month", kMonths},
                                                      {"MW-month", {.megawatts = 1, .months = 1}},
                                                      {"kW-month", {.kilowatts = 1, .months = 1}}};
  std::optional<Unit> unit;
  for (const std::string_view name : split(text, '/')) {
    const auto part = names.find(name);
    if (part == names.end()) return std::nullopt;
    unit = unit ? *unit / part->second : part->second;
  }
  return unit;
}

std::string Unit::to_string() const {
  const std::string above = replace_all(join(factors_of(*this), "*"), "W*month", "W-month");
  const std::string below = replace_all(join(factors_of(Unit() / *this), "/"), "W/month", "W-month");
  return below.empty() ? above : fmt::format("{}/{}", above.empty() ? "1" : above, below);
}

std::string with_unit(std::string_view number, Unit unit) {
  if (unit == Unit()) return std::string(number);
  if (unit != kDollars) return fmt::format("{} {}", number, unit.to_string());
  return number.starts_with('-') ? fmt::format("-${}", number.substr(1)) : fmt::format("${}", number);
}

}  // namespace tieout
