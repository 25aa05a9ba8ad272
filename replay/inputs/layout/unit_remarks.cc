#include "replay/inputs/layout/unit_remarks.h"

#include <algorithm>

#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

bool is_figure(std::string_view text) {
  return std::ranges::any_of(text, is_digit) && !FileUnit::parse(text) &&
         without_marker(split_unit(text).first).find_first_not_of("0123456789.,$-() ") ==
             std::string_view::npos;
}

/// Words for the values as a whole.
bool is_general_word(const std::string& word) {
  return contains(
      {"all",     "are",      "is",       "the",       "values",     "value",    "amounts",     "figures",
       "data",    "usage",    "use",      "energy",    "load",       "loads",    "consumption", "readings",
       "reading", "hourly",   "interval", "meter",     "metered",    "electric", "electricity", "prices",
       "report",  "reported", "shown",    "expressed", "quantities", "quantity", "volumes",     "note",
       "in",      "of",       "dollars",  "thousands", "millions",   "actual"},
      word);
}

/// "Usage report (kWh)", "Meter 7 (kWh)", "All values are in kWh for July".
bool declares_unit(const std::string& text) {
  const size_t open = text.rfind('(');
  Strings words = words_of(text);
  if (contains(words, "peak") || contains(words, "demand") || contains(words, "total")) return false;
  if (open != std::string::npos && text.ends_with(')') && FileUnit::within(text.substr(open))) return true;
  words.erase(std::ranges::find(words, "for"), words.end());
  return std::ranges::all_of(words, [](const std::string& word) {
    return is_general_word(word) || FileUnit::parse(word) || contains({"k", "wh", "per", "hours"}, word);
  });
}

}  // namespace

std::vector<StatedUnit> units_in_line(const Record& line, const std::string& shown) {
  using enum StatedUnit::Weight;
  std::vector<StatedUnit> units;
  const bool has_figure = std::ranges::any_of(line.fields, is_figure);
  for (size_t i = 0; i < line.fields.size(); ++i) {
    const std::string& text = line.fields[i];
    const auto whole = FileUnit::parse(text);
    const auto unit = whole ? whole : FileUnit::within(text);
    if (!unit) continue;
    const std::string& before = i > 0 ? line.fields[i - 1] : text;
    const bool is_labelled = is_unit_label(text.substr(0, text.find_first_of(":="))) || is_unit_label(before);
    const bool is_over_field = whole && i > 0 && (before.empty() || FileUnit::parse(before));
    const bool is_declared =
        !has_figure && (whole ? i == 0 || is_over_field || declares_unit(before) : declares_unit(text));
    units.push_back({*unit, fmt::format("{}, row {}, column {}", shown, line.row, i + 1),
                     is_labelled   ? labelled
                     : is_declared ? declared
                                   : mentioned,
                     is_over_field && !has_figure ? Field(i) : Field()});
  }
  return units;
}

std::vector<UnitField> unit_fields_of(const Layout& layout, std::span<const Record> first) {
  constexpr size_t kLongest = 30;
  std::vector<UnitField> found;
  for (const size_t field : layout.unread) {
    const std::string& heading = layout.header[field];
    Strings owner = words_of(heading);
    const bool is_labelled = std::erase_if(owner, [](const std::string& word) {
                               return contains({"uom", "unit", "units"}, word);
                             }) > 0;
    const bool is_general = is_unit_label(heading) ||
                            (is_labelled && std::ranges::all_of(owner, is_general_word)) ||
                            contains({"type", "channel", "measure", "measurement", "register", "readingtype",
                                      "metric", "quantitytype"},
                                     squashed(heading));
    std::optional<FileUnit> unit;
    for (auto record = first.begin(); record != first.end() && !unit; ++record) {
      const std::string_view text = record->fields == layout.header ? "" : text_at(*record, field);
      unit = (is_general || is_labelled) && text.size() <= kLongest && !is_figure(text)
                 ? FileUnit::within(text)
                 : FileUnit::parse(text);
      if (unit && !is_labelled && !is_general &&
          (!unit->base || unit->base == kDollars || (text.size() <= 2 && text != "kW")))
        unit.reset();
    }
    // "Unit" may as well head a generator's name.
    if (unit || (is_unit_label(heading) && !owner.empty()) || squashed(heading) == "uom")
      found.push_back({field, unit.value_or(FileUnit()), owner, is_general});
  }
  return found;
}

}  // namespace tieout::inputs
