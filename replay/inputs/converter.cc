#include "replay/inputs/converter.h"

#include "replay/core/cells.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/stamps.h"
#include "replay/inputs/statement_layout.h"
#include "replay/inputs/zones.h"

namespace tieout::inputs {
namespace {

void require_value(std::string_view text) {
  if (!text.starts_with('#')) return;
  if (text == kUnsavedFormula)
    bad_value("its formula was saved with no value. Open the workbook, recalculate it and save it again.");
  if (text == kMergedNumber) bad_value("it is merged with a number above. Give each row its own cell.");
  if (contains({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}, text))
    bad_value("{} is a formula with no value. Mend it in the spreadsheet and save again.", in_quotes(text));
}

Number statement_number(const Table& table, const Column& column, std::string_view text, DecimalMark mark) {
  // Beside other columns of amounts, a dash says that there is none in this one.
  if (column.optional && column.unit == kDollars && contains({"-", "\u2013", "\u2014"}, text)) return {};
  const bool holds_credits = &column == &table.columns[statement_column::kCredit];
  const Number number = parse_amount(text, mark, holds_credits ? Side::debit : Side::credit);
  if (!number.percent || &column != &table.columns[statement_column::kRate]) return number;
  return {(number.value * Decimal(1, 2)).rounded(kMaxInputDecimals)};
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

Converter::Converter(const Habits& habits, const Options& options, Feed feed)
    : mark_(habits.mark),
      day_first_(habits.day_first),
      renames_zones_(options.get("names-as-written").empty()),
      is_published_(feed != Feed::own) {}

std::string Converter::name(const Table& table, const Column& column, std::string_view text) {
  if (text.find("\u00A0") != std::string_view::npos)
    return name(table, column, replace_all(text, "\u00A0", " "));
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
  require_value(text);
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
  // In NYISO's own files, a name that is not a zone's is a bus's.
  if (is_published_ && !is_digit(text[0]) && text.size() > 1 && squashed(text) != squashed(zone))
    return std::string(text);
  if (renamed_.empty()) renamed_ = fmt::format("{} as {}", in_quotes(text), zone);
  return std::string(zone);
}

void Converter::put_cell(Bytes& out, const Table& table, const Column& column, std::string_view text) {
  if (text.empty() || (column.optional && is_absent(text))) {
    if (!column.optional)
      bad_value("it is empty, and an empty value is never taken as zero. Fill it in, or remove the row.");
    if (!text.empty() && emptied_.empty()) emptied_ = fmt::format("{} in {}", in_quotes(text), column.name);
    cells::put_empty(out);
    return;
  }
  require_value(text);
  if (column.kind == ColumnKind::text) {
    cells::put_text(out, name(table, column, text));
  } else if (column.kind == ColumnKind::flag) {
    cells::put_small(out, parse_flag(text) ? 1 : 0);
  } else if (column.kind == ColumnKind::date) {
    const auto time = parse_time(text);
    const auto day = time && time->reach == WrittenTime::Reach::day && time->second.value_or(0) == 0
                         ? time->date(day_first_)
                         : std::nullopt;
    if (!day)
      bad_value("{} is not a date. Write it as 2010-11-07{}.", in_quotes(text),
                time && time->swappable ? ", or give --dates" : "");
    cells::put_small(out, day->number);
  } else {
    const Number number =
        is_statement(table) ? statement_number(table, column, text, mark_) : parse_number(text, mark_);
    if (number.percent && !column.name.ends_with("percent"))
      bad_value("{} is a percentage, and this column is not. Write a plain number.", in_quotes(text));
    if (number.rounded && rounded_.empty())
      rounded_ = fmt::format("{} as {}", in_quotes(text), number.value.to_string());
    cells::put_number(out, number.value);
  }
}

}  // namespace tieout::inputs
