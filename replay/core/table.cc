#include "replay/core/table.h"

#include <fmt/core.h>

#include <algorithm>

namespace tieout {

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

std::string Bounds::describe() const {
  Strings parts;
  if (least) parts.push_back((excludes_least ? "above " : "at least ") + least->to_string());
  if (most) parts.push_back("at most " + most->to_string());
  return join(parts, " and ");
}

std::string Column::describe() const {
  if (role == Role::continuation) return "continuation";
  std::string text = optional ? "optional " : "";
  if (role == Role::last_day) return text + "last day";
  switch (kind) {
    case ColumnKind::number:
      return text + (unit == Unit() ? "number" : unit.to_string()) +
             (bounds.any() ? ", " + bounds.describe() : "");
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

std::optional<size_t> Table::find(Column::Role role) const {
  const auto found = std::ranges::find(columns, role, &Column::role);
  if (found == columns.end()) return std::nullopt;
  return static_cast<size_t>(found - columns.begin());
}

bool Table::has_sound_roles() const {
  return std::ranges::all_of(columns, [&](const Column& column) {
    if (column.role == Column::Role::plain) return true;
    const bool suits = column.role == Column::Role::last_day
                           ? column.kind == ColumnKind::date && grain == Grain::effective
                           : column.role == Column::Role::continuation && column.kind == ColumnKind::flag &&
                                 column.optional && grain == Grain::interval;
    return suits && std::ranges::count(columns, column.role, &Column::role) == 1;
  });
}

bool Table::extends(const Table& earlier) const {
  if (name != earlier.name || grain != earlier.grain || columns.size() < earlier.columns.size()) return false;
  const auto added = columns.begin() + static_cast<ptrdiff_t>(earlier.columns.size());
  return has_sound_roles() && std::equal(columns.begin(), added, earlier.columns.begin()) &&
         std::all_of(added, columns.end(),
                     [](const Column& column) { return column.optional && !column.key; });
}

}  // namespace tieout
