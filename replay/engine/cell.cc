#include "replay/engine/cell.h"

#include <algorithm>

namespace tieout::engine {

When When::month_of(Day day) {
  const CivilDate date = day.civil();
  return {Cadence::month, date.year * 12 + date.month - 1};
}

Day When::first_day(const Calendar& calendar) const {
  if (cadence == Cadence::month)
    return Day::of(time / 12, time % 12 + 1, 1).value_or(time < 12 ? Day::first() : Day::last());
  return is_hour() ? calendar.day_of({time}) : Day{time};
}

Period When::hours(const Calendar& calendar) const {
  return Period::around(is_hour() ? Hour{time} : calendar.start_of(first_day(calendar)), cadence, calendar);
}

When When::as(Cadence other, const Calendar& calendar) const {
  if (other == cadence) return *this;
  const Day day = first_day(calendar);
  if (other == Cadence::hour) return of(calendar.start_of(day));
  return other == Cadence::day ? of(day) : month_of(day);
}

std::string When::to_string(const Calendar& calendar) const {
  if (is_hour()) return calendar.format(Hour{time});
  return cadence == Cadence::day ? Day{time}.to_string() : first_day(calendar).month_name();
}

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
