#include "replay/engine/opening.h"

namespace tieout::engine {
namespace {

std::optional<Cell> number_in(std::string_view text, Arena& arena) {
  const size_t stroke = std::min(text.find('/'), text.size());
  const auto whole = [](std::string_view digits) {
    const auto number = Decimal::parse(digits);
    return number && number->scale() == 0 && number->units() > 0 ? number->units() : 0;
  };
  const auto top = Decimal::parse(text.substr(0, stroke));
  const Int128 bottom = stroke == text.size() ? 1 : whole(text.substr(stroke + 1));
  return top && bottom != 0 ? std::optional(Cell::number(Fraction(*top, bottom), arena)) : std::nullopt;
}

std::optional<Cell> cell_in(std::string_view text, const lang::Value& value, When when, Symbols& symbols,
                            Arena& arena) {
  if (text == "none" || text == "missing") {
    const Cell none = Cell::none({.when = when, .node = value.body}, arena);
    return text == "none" ? none : none.used();
  }
  switch (value.type().base) {
    case lang::Type::number: return number_in(text, arena);
    case lang::Type::text:
      return text.starts_with('"') ? std::optional(Cell::text(symbols.intern(text.substr(1)))) : std::nullopt;
    case lang::Type::flag: return Cell::flag(text == "true");
    case lang::Type::date: {
      const auto day = Day::parse(text);
      return day ? std::optional(Cell::date(*day)) : std::nullopt;
    }
    case lang::Type::time: {
      const auto number = Decimal::parse(text);
      const bool fits = number && number->units() >= Int128{Day::first().number} * 24 &&
                        number->units() <= Int128{Day::last().number} * 24;
      return fits ? std::optional(Cell::hour({static_cast<int32_t>(number->units())})) : std::nullopt;
    }
    default: return std::nullopt;
  }
}

}  // namespace

std::optional<std::string> opening_text(Cell cell, const Symbols& symbols) {
  if (cell.is_number()) {
    const auto plain = cell.as_number().plainest();
    if (!plain) return std::nullopt;
    const std::string top = plain->top().to_string();
    if (!Decimal::parse(top)) return std::nullopt;
    return plain->bottom() == 1 ? top : fmt::format("{}/{}", top, Decimal(plain->bottom()).to_string());
  }
  switch (cell.tag()) {
    case Cell::kFlag: return cell == Cell::flag(true) ? "true" : "false";
    case Cell::kText: return '"' + std::string(symbols.text(cell.as_text()));
    case Cell::kDate: return cell.as_date().to_string();
    case Cell::kHour: return std::to_string(cell.as_hour().number);
    case Cell::kNone: return "none";
    default: return "missing";
  }
}

bool add_openings(std::span<const Opening> openings, When when, const Calendar& calendar, Symbols& symbols,
                  Recorder* recorder, Carried& cells) {
  if (openings.empty() || !calendar.covers(when.first_day(calendar))) return false;
  const std::string name = cells.value->full_name();
  const Hour start = when.hours(calendar).start;
  const auto own = std::ranges::equal_range(openings, std::tie(start, name), {}, [](const Opening& opening) {
    return std::tie(opening.start, opening.value);
  });
  for (const Opening& opening : own) {
    const auto cell = cell_in(opening.text, *cells.value, when, symbols, cells.arena);
    if (!cell || opening_text(*cell, symbols) != opening.text)
      fail_check("the opening of {} is not a value that it can have", name);
    const Symbol key = symbols.intern(opening.key);
    cells.by_key[key] = {
        *cell, recorder != nullptr ? recorder->opening(opening, *cell, {key, when}, cells.arena) : 0};
  }
  return !own.empty();
}

}  // namespace tieout::engine
