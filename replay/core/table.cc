#include "replay/core/table.h"

#include <fmt/core.h>

#include <algorithm>

namespace tieout {

std::optional<Unit> Unit::parse(std::string_view text) {
  std::optional<Unit> unit;
  for (const std::string_view name : split(text, '/')) {
    Unit part{name == "$" ? 1 : 0, name == "MW" || name == "MWh" ? 1 : 0,
              name == "h" || name == "MWh" ? 1 : 0};
    if (part == Unit()) return std::nullopt;
    unit = unit ? *unit / part : part;
  }
  return unit;
}

std::string Unit::to_string() const {
  const auto side = [this](int sign, std::string_view separator) {
    const int energy = std::max(std::min(sign * megawatts, sign * hours), 0);
    Strings names;
    for (const auto& [name, power] :
         {std::pair("$", sign * dollars), std::pair("MWh", energy),
          std::pair("MW", sign * megawatts - energy), std::pair("h", sign * hours - energy)}) {
      if (power > 0)
        names.push_back(name + (power > 1 ? std::string("^").append(std::to_string(power)) : ""));
    }
    return join(names, separator);
  };
  const std::string above = side(1, "*");
  const std::string below = side(-1, "/");
  return below.empty() ? above : fmt::format("{}/{}", above.empty() ? "1" : above, below);
}

std::string_view name_of(Grain grain) {
  switch (grain) {
    case Grain::interval: return "interval";
    case Grain::hour: return "hour";
    case Grain::day: return "day";
    case Grain::month: return "month";
    case Grain::quarter: return "quarter";
    case Grain::effective: return "effective";
  }
  return "";
}

Strings time_columns(Grain grain) {
  return grain == Grain::interval ? Strings{"start", "end"} : Strings{std::string(name_of(grain))};
}

Day filing_day(Grain grain, Day day) {
  if (grain == Grain::month) return day.month_start();
  return grain == Grain::quarter ? day.quarter_start() : day;
}

std::string Column::describe() const {
  std::string text = optional ? "optional " : "";
  switch (kind) {
    case ColumnKind::number: return text + (unit == Unit() ? "number" : unit.to_string());
    case ColumnKind::text: return text + (choices.empty() ? "text" : "one of " + join(choices));
    case ColumnKind::flag: return text + "flag";
    case ColumnKind::date: return text + "date";
  }
  return text;
}

std::string show_key(std::string_view key) {
  std::string shown(key);
  std::ranges::replace(shown, kKeySeparator, ':');
  return shown;
}

size_t Table::key_count() const {
  return static_cast<size_t>(std::ranges::find(columns, false, &Column::key) - columns.begin());
}

Strings Table::column_names() const {
  Strings names;
  for (const Column& column : columns) names.push_back(column.name);
  return names;
}

Strings Table::key_names() const {
  Strings names = column_names();
  names.resize(key_count());
  return names;
}

std::optional<size_t> Table::find(std::string_view column) const {
  const auto found = std::ranges::find(columns, column, &Column::name);
  if (found == columns.end()) return std::nullopt;
  return static_cast<size_t>(found - columns.begin());
}

bool Table::extends(const Table& earlier) const {
  if (name != earlier.name || grain != earlier.grain || columns.size() < earlier.columns.size()) return false;
  const auto added = columns.begin() + static_cast<ptrdiff_t>(earlier.columns.size());
  return std::equal(columns.begin(), added, earlier.columns.begin()) &&
         std::all_of(added, columns.end(),
                     [](const Column& column) { return column.optional && !column.key; });
}

}  // namespace tieout
