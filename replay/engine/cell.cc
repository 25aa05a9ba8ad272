#include "replay/engine/cell.h"

#include <algorithm>

namespace tieout::engine {

Cell Cell::number(const Fraction& value, Arena& arena) {
  const auto units = static_cast<int64_t>(value.top().units());
  if (value.bottom() == 1 && units == value.top().units() && fits(units)) {
    return small(units, static_cast<unsigned>(value.top().scale()));
  }
  return pointing(arena.make(value), kWide);
}

Cell Cell::copy_to(Arena& arena) const {
  switch (tag()) {
    case kWide: return number(as_number(), arena);
    case kNone: return none(gaps().front(), arena);
    case kMissing: return missing(gaps(), arena);
    case kCurve: {
      const Curve& from = as_curve();
      Curve& to = Curve::make(from.count, arena.copy(std::span(from.ends, from.count)).data(), arena);
      for (size_t i = 0; i < from.count; ++i) to.cells[i] = from.cells[i].copy_to(arena);
      return curve(&to);
    }
    default: return *this;
  }
}

Cell value_at(Cell cell, int second) {
  const Curve steps = steps_of(cell);
  return steps.cells[std::upper_bound(steps.ends, steps.ends + steps.count - 1, second) - steps.ends];
}

std::string to_text(Cell cell, Unit unit, const Symbols& symbols, const Calendar& calendar) {
  if (cell.is_number()) return cell.as_number().shown().to_string(unit.min_decimals());
  switch (cell.tag()) {
    case Cell::kFlag: return cell == Cell::flag(true) ? "true" : "false";
    case Cell::kText: return std::string(symbols.subject(cell.as_text()));
    case Cell::kDate: return cell.as_date().to_string();
    case Cell::kHour: return calendar.format(cell.as_hour());
    case Cell::kNone: return "none";
    default: return "missing";
  }
}

}  // namespace tieout::engine
