#include "replay/inputs/converter.h"

#include "replay/core/cells.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/stamps.h"
#include "replay/inputs/zones.h"

namespace tieout::inputs {
namespace {

std::string_view without_marker(std::string_view text) {
  return text.substr(text.starts_with(kNumberCell) ? 1 : 0);
}

}  // namespace

bool is_absent(std::string_view text) {
  return text.empty() || (text.size() <= 4 && !is_digit(text.back()) &&
                          contains({"n/a", "#n/a", "null", "nan"}, lower_case(text)));
}

bool parse_flag(std::string_view text) {
  const std::string word = lower_case(without_marker(text));
  if (contains({"true", "yes", "y", "t", "1", "1.0"}, word)) return true;
  if (contains({"false", "no", "n", "f", "0", "0.0"}, word)) return false;
  bad_value("{} is not a flag. Write true or false, yes or no, Y or N, or 1 or 0.", in_quotes(text));
}

Converter::Converter(const Habits& habits, const Options& options)
    : mark_(habits.mark),
      day_first_(habits.day_first),
      renames_zones_(options.get("names-as-written").empty()) {}

std::string Converter::name(const Table& table, const Column& column, std::string_view text) {
  text = without_marker(text);
  // Our own CSV output, like many others, puts an apostrophe before text that would run as a formula.
  const size_t guards = text.find_first_not_of('\'');
  if (guards > 0 && guards != std::string_view::npos &&
      std::string_view("=+-@").find(text[guards]) != std::string_view::npos)
    text.remove_prefix(1);
  if (text.empty()) {
    if (column.optional) return "";
    bad_value("it is empty. Fill it in, or remove the row.");
  }
  if (text.size() > kMaxTextBytes) bad_value("it is longer than the limit of 1,000 bytes. Shorten it.");
  if (!is_plain_line(text))
    bad_value("{} holds a line break or a control character. Remove it.", in_quotes(text));
  if (text.starts_with('#') &&
      contains({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", std::string(kUnsavedFormula)}, text)) {
    bad_value("{} is a formula with no value. Mend it in the spreadsheet and save again.", in_quotes(text));
  }
  if (!column.choices.empty()) {
    if (contains(column.choices, text)) return std::string(text);
    for (const std::string& choice : column.choices) {
      if (squashed(choice) == squashed(text)) return choice;
    }
    bad_value("{} is not one of {}.{}", in_quotes(text), join(column.choices),
              did_you_mean(text, column.choices));
  }
  const std::string_view zone =
      renames_zones_ && holds_zones(table.name, column.name) ? zone_named(text) : "";
  if (zone.empty() || zone == text) return std::string(text);
  if (renamed_.empty()) renamed_ = fmt::format("{} as {}", in_quotes(text), zone);
  return std::string(zone);
}

void Converter::put_cell(Bytes& out, const Table& table, const Column& column, std::string_view text) {
  if (text.empty() || (column.optional && is_absent(text))) {
    if (!column.optional)
      bad_value("it is empty, and an empty value is never taken as zero. Fill it in, or remove the row.");
    cells::put_empty(out);
  } else if (column.kind == ColumnKind::text) {
    cells::put_text(out, name(table, column, text));
  } else if (column.kind == ColumnKind::flag) {
    cells::put_small(out, parse_flag(text) ? 1 : 0);
  } else if (column.kind == ColumnKind::date) {
    const auto time = parse_time(text);
    const auto day = time && time->reach == WrittenTime::Reach::day && time->second.value_or(0) == 0
                         ? time->date(day_first_)
                         : std::nullopt;
    if (!day) bad_value("{} is not a date. Write it as 2010-11-07.", in_quotes(text));
    cells::put_small(out, day->number);
  } else {
    const Number number = parse_number(text, mark_);
    if (number.percent && !column.name.ends_with("percent"))
      bad_value("{} is a percentage, and this column is not. Write a plain number.", in_quotes(text));
    if (number.rounded && rounded_.empty())
      rounded_ = fmt::format("{} as {}", in_quotes(text), number.value.to_string());
    cells::put_number(out, number.value);
  }
}

}  // namespace tieout::inputs
