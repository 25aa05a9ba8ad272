#include "replay/inputs/rows/converter.h"

#include "replay/core/cells.h"
#include "replay/inputs/layout/stated_units.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/zones.h"

#include <utility>

namespace tieout::inputs {
namespace {

void require_value(std::string_view text) {
  if (!is_error_value(text)) return;
  if (text == kUnsavedFormula)
    bad_value(
        "its formula was saved with no value, or with one that was never calculated. Open the workbook, "
        "recalculate it and save it again.");
  if (text == kMergedNumber) bad_value("it is merged with a number above. Give each row its own cell.");
  bad_value("{} is a formula with no value. Mend it in the spreadsheet and save again.", in_quotes(text));
}

Number statement_number(size_t column, bool is_one_of_many, std::string_view text, DecimalMark mark) {
  // Beside other columns of amounts, a dash says that there is none in this one.
  if (is_one_of_many && !is_digit(text.back()) && contains({"-", "\u2013", "\u2014"}, text)) return {};
  const Number number =
      parse_amount(text, mark, column == statement_column::kCredit ? Side::debit : Side::credit);
  if (!number.percent || column != statement_column::kRate) return number;
  return {(number.value * Decimal(1, 2)).rounded(kMaxInputDecimals)};
}

Day date_in(std::string_view text, bool day_first) {
  const auto time = parse_time(text);
  const auto day = time && time->reach == WrittenTime::Reach::day && time->second.value_or(0) == 0
                       ? time->date(day_first)
                       : std::nullopt;
  if (!day)
    bad_value("{} is not a date. Write it as 2010-11-07{}.", in_quotes(text),
              time && time->swappable ? ", or give --dates" : "");
  return *day;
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

Converter::Converter(const Layout& layout)
    : layout_(layout), table_(*layout.table), columns_(table_.columns.size()) {
  for (size_t i = 0; i < columns_.size(); ++i) {
    const Column& column = table_.columns[i];
    const bool is_given = layout.is_constant(layout.columns[i]);
    if ((layout.is_users() || !layout.units[i].fields.empty()) && !is_given)
      columns_[i].target = target_unit(table_, column);
    columns_[i].renames_zones =
        !layout.options.has("names-as-written") && holds_zones(table_.name, column.name);
    columns_[i].is_turned = layout.notation.adds_congestion && column.name == "congestion" && !is_given;
    if (columns_[i].is_turned) conversions_.insert("congestion with its sign turned");
    if (is_given) conversions_.insert(column.name + " given as a constant");
  }
}

std::string Converter::name(size_t column, std::string_view text) {
  ColumnState& state = columns_[column];
  if (text.empty() || text != state.last_name) {
    state.last_name_read = read_name(
        column, text.find("\u00A0") == std::string_view::npos ? text : replace_all(text, "\u00A0", " "));
    state.last_name = text;
  }
  return state.last_name_read;
}

std::string Converter::read_name(size_t index, std::string_view text) {
  const Column& column = table_.columns[index];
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
  const std::string_view zone = columns_[index].renames_zones ? zone_named(text) : "";
  if (zone.empty() && columns_[index].renames_zones && column.name == "zone" && names_two_zones(text))
    throw BadValue(
        fmt::format(
            "{} names two zones. Correct it; or, if it is a name of your own, give --names-as-written.",
            in_quotes(text)),
        {{"names-as-written=yes"}});
  if (zone.empty() || zone == text) return std::string(text);
  // In NYISO's own files, a name that is not a zone's is a bus's.
  if (layout_.feed != Feed::own && !is_digit(text[0]) && text.size() > 1 && squashed(text) != squashed(zone))
    return std::string(text);
  if (renamed_.empty()) renamed_ = fmt::format("{} as {}", in_quotes(text), zone);
  return std::string(zone);
}

std::optional<FileUnit> Converter::unit_of_row(size_t column, const Record& record) {
  ColumnState& state = columns_[column];
  const ColumnUnit& unit = layout_.units[column];
  std::string texts;
  for (const size_t field : unit.fields) texts.append(text_at(record, field)).append(1, '\n');
  if (texts == state.last_unit_texts) return state.last_unit;
  const Unit target = state.target.value_or(Unit());
  const bool must_say = target.dollars == 0 && !unit.fixed && !table_.is_statement();
  std::optional<FileUnit> found;
  for (const size_t field : unit.fields) {
    const std::string_view text = text_at(record, field);
    const auto said = FileUnit::within(text);
    const bool is_for_it =
        said && (said->is_kind_of(target) || (!said->base && target.dollars == 0 && !unit.is_chosen));
    if (is_for_it && found && *found != *said)
      bad_value("the row gives it two units, {} and {}. Leave one out with --ignore.", found->name,
                said->name);
    if (is_for_it) found = said;
    if (!found && must_say && field == unit.fields.back() && !(said && said->base))
      bad_value("its unit, in the column {}, is {}. Correct that, or give --unit {}=UNIT.",
                layout_.heading(field), text.empty() ? "empty" : in_quotes(text),
                table_.columns[column].name);
  }
  state.last_unit_texts = texts;
  return state.last_unit = found;
}

int Converter::exponent_of(size_t index, const Record& record,
                           std::initializer_list<const std::optional<FileUnit>*> stated) {
  const Column& column = table_.columns[index];
  const ColumnUnit& given = layout_.units[index];
  ColumnState& state = columns_[index];
  const Unit target = state.target.value_or(Unit());
  const std::optional<FileUnit> by_row = given.fields.empty() ? std::nullopt : unit_of_row(index, record);
  const FileUnit* unit = given.fixed ? &*given.fixed : nullptr;
  const auto agree = [&](const std::optional<FileUnit>& other) {
    if (!other) return;
    if (unit != nullptr && *unit != *other && !(given.is_chosen && other->is_like(*unit)))
      bad_value("it is said to be in both {} and {}. {}", other->name, unit->name,
                given.is_chosen ? fmt::format("Leave out --unit for {}, or check the file.", column.name)
                                : "Leave out the column of units with --ignore, or check the file.");
    if (unit == nullptr) unit = &*other;
  };
  agree(by_row);
  for (const std::optional<FileUnit>* other : stated) agree(*other);
  if (unit != nullptr && !given.fixed && !converts(*unit, target, layout_.row_length(), false)) {
    if (table_.is_statement()) return 0;  // a quantity or a rate may be in any unit
    const UnitDoubt doubt = doubt_of(*unit, column, layout_.row_length());
    throw BadValue(doubt.text, doubt.remedies);
  }
  const bool is_power = unit != nullptr ? unit->is_power() : target.hours == 0 && target.megawatts == 1;
  if (std::exchange(state.is_power, is_power) != is_power && state.has_values && layout_.row_length().adds_up)
    bad_value("some intervals are of power and others of energy. Load each kind by itself.");
  state.has_values = true;
  if (unit == nullptr) return 0;
  const int exponent = unit->exponent - column.unit.exponent();
  if (exponent != 0 || (unit->base != target && given.is_chosen)) {
    const std::string text = column.name + " from " + unit->name;
    if (!conversions_.contains(text)) conversions_.insert(text);
  }
  return exponent;
}

Number Converter::number(size_t index, const Record& record, const Across::Heading* across) {
  static const std::optional<FileUnit> none;
  const Column& column = table_.columns[index];
  const std::string_view text = text_at(record, layout_.columns[index]);
  const DecimalMark mark = layout_.notation.mark;
  if (table_.is_statement() && column.unit == kDollars) {
    if (const auto unit = layout_.units[index].fields.empty() ? std::nullopt : unit_of_row(index, record);
        unit && unit->exponent != 0)
      bad_value("a statement's amounts are in dollars, and its row says {}. Ask for one to the cent.",
                unit->name);
    return statement_number(index, column.optional, text, mark);
  }
  if (!columns_[index].target) return parse_number(text, mark);
  const auto [digits, suffix] = split_unit(text);
  const bool is_across = across != nullptr && layout_.across->column == index;
  const int exponent = exponent_of(index, record, {&suffix, is_across ? &across->unit : &none});
  return table_.is_statement() && exponent == 0 ? statement_number(index, false, digits, mark)
                                                : parse_number(digits, mark, exponent);
}

void Converter::put_cell(Bytes& out, size_t index, const Record& record, const Across::Heading* across) {
  const Column& column = table_.columns[index];
  std::string_view text = text_at(record, layout_.columns[index]);
  // NYISO's way to say that an interface has no limit.
  if (layout_.feed == Feed::nyiso_flows && column.optional && !text.empty() &&
      parse_number(text, layout_.notation.mark).value.abs() == Decimal(9999))
    text = {};
  if (text.empty() || (column.optional && is_absent(text))) {
    if (!column.optional)
      throw BadValue(fmt::format(
          "it is empty, and an empty value is never taken as zero. Fill it in, or remove the row{}.",
          table_.is_statement() ? "" : "; --gaps leaves it out"));
    if (!text.empty() && emptied_.empty()) emptied_ = fmt::format("{} in {}", in_quotes(text), column.name);
    cells::put_empty(out);
    return;
  }
  require_value(text);
  if (column.kind == ColumnKind::text) {
    cells::put_text(out, name(index, text));
  } else if (column.kind == ColumnKind::flag) {
    cells::put_flag(out, parse_flag(text));
  } else if (column.kind == ColumnKind::date) {
    cells::put_date(out, date_in(text, layout_.notation.day_first));
  } else {
    const Number read = number(index, record, across);
    if (read.percent && !column.name.ends_with("percent"))
      bad_value("{} is a percentage, and this column is not. Write a plain number.", in_quotes(text));
    if (read.rounded && rounded_.empty())
      rounded_ = fmt::format("{} as {}", in_quotes(text), read.value.to_string());
    cells::put_number(out, columns_[index].is_turned ? -read.value : read.value);
  }
}

}  // namespace tieout::inputs
