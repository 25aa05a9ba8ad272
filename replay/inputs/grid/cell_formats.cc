#include "replay/inputs/grid/cell_formats.h"

#include "replay/inputs/text/numbers.h"
#include "replay/inputs/text/units.h"

namespace tieout::inputs {
namespace {

std::string clock_text(int64_t second) {
  return fmt::format("{:02}:{:02}:{:02}", second / kSecondsPerHour, second / 60 % 60, second % 60);
}

}  // namespace

/// ECMA-376 part 1, section 18.8.30. Those from 27 are for East Asian and Thai settings.
CellFormats::Kind CellFormats::built_in(unsigned id) const {
  const auto within = [&](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (within(9, 10) || within(67, 68)) return Kind::percent;
  if (id == 17 && is_statement_) return Kind::month;
  if (id == 22 || id == 77) return Kind::date_and_time;
  if (within(18, 21) || within(32, 35) || within(45, 47) || within(75, 80)) return Kind::time;
  return within(14, 17) || within(27, 36) || within(50, 58) || within(71, 81) ? Kind::date : Kind::plain;
}

CellFormats::Style CellFormats::custom(std::string_view code) const {
  std::string marks;
  std::string literal;  // of the format for positive numbers
  for (size_t i = 0; i < code.size(); ++i) {
    const size_t from = i;
    if (code[i] == '"' || (code[i] == '[' && !lower_case(code.substr(i, 2)).ends_with('h'))) {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      marks += code[i];
    }
    if ((code[from] == '"' || code[from] == '\\') && marks.find(';') == std::string::npos)
      literal += code.substr(from + 1, code[from] == '"' ? i - from - 1 : 1);
  }
  const auto has = [&](const char* any) { return marks.find_first_of(any) != std::string::npos; };
  if (is_statement_ && has("yY") && has("mM") && !has("dDhH")) return {Kind::month};
  if (is_statement_ && !has("yYdDhH") && squashed(code.substr(0, code.find(';'))).ends_with("0cr"))
    return {Kind::credit_if_positive};
  if (has("yYdD")) return {has("hH") ? Kind::date_and_time : Kind::date};
  if (has("hH")) return {Kind::time};
  if (has("%")) return {Kind::percent};
  // A comma after the digits shows thousands, and the unit is then not that of the stored number.
  const std::string_view positive = trim(std::string_view(marks).substr(0, marks.find(';')));
  const auto unit = positive.ends_with(',')
                        ? std::nullopt
                        : FileUnit::parse((positive.starts_with('$') ? "$" : "") + literal);
  return {Kind::plain, unit && unit->base != kDollars && unit->exponent != 0 ? " " + unit->name : ""};
}

void CellFormats::add(unsigned id, std::string_view code) {
  styles_.push_back(code.empty() ? Style{built_in(id)} : custom(code));
}

std::string CellFormats::text_of_day(Day day, int64_t second, Kind kind) {
  if (kind == Kind::month && day == day.month_start() && second == 0) return day.month_name();
  if ((kind == Kind::date || kind == Kind::month) && second == 0) return day.to_string();
  return day.to_string() + " " + clock_text(second);
}

std::string CellFormats::text_of(std::string_view stored, size_t style) const {
  const std::optional<Decimal> number = parse_stored_number(stored.substr(stored.starts_with('+') ? 1 : 0));
  if (!number) return std::string(stored);
  const auto [kind, unit] = style_at(style);
  if (kind == Kind::percent) return kNumberCell + (*number * Decimal(100)).to_string() + "%";
  if (kind == Kind::credit_if_positive)
    return kNumberCell + number->abs().to_string() + (*number < Decimal() ? " DR" : " CR");
  if (kind == Kind::plain || *number < Decimal() || *number > Decimal(2'900'000))
    return kNumberCell + number->to_string() + unit;
  const auto seconds =
      static_cast<int64_t>((number->rounded(12) * Decimal(kSecondsPerDay)).rounded(0).units());
  if (seconds <= kSecondsPerDay + kSecondsPerHour) return clock_text(seconds);
  return text_of_day(epoch_ + static_cast<int>(seconds / kSecondsPerDay), seconds % kSecondsPerDay, kind);
}

std::string CellFormats::text_of_date(std::string_view stored, size_t style) const {
  const std::optional<Day> day = Day::parse(stored.substr(0, 10));
  std::string_view clock = day ? stored.substr(10) : stored;
  if (clock.starts_with('T')) clock.remove_prefix(1);
  clock = clock.substr(0, clock.find_first_of("Z+-"));
  const auto parts = split(clock, ':');
  const auto hours = parse_count(parts[0]);
  const auto minutes = parse_count(parts.size() > 1 ? parts[1] : "");
  const auto seconds = Decimal::parse(parts.size() > 2 ? parts[2] : "0");
  if (clock.empty()
          ? !day
          : !hours || !minutes || !seconds || *hours > 24 || *minutes > 59 || seconds->abs() > Decimal(60))
    return std::string(stored);
  const int64_t second = static_cast<int64_t>((hours.value_or(0) * 60 + minutes.value_or(0)) * 60) +
                         static_cast<int64_t>(seconds.value_or(Decimal()).rounded(0).units());
  // A time alone is stored under one of the first days.
  if (!day || (*day < epoch_ + 2 && style_at(style).kind == Kind::time)) return clock_text(second);
  const Kind kind = style_at(style).kind == Kind::plain && clock.empty() ? Kind::date : style_at(style).kind;
  return text_of_day(*day + static_cast<int>(second / kSecondsPerDay), second % kSecondsPerDay, kind);
}

}  // namespace tieout::inputs
