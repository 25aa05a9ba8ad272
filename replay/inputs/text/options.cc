#include "replay/inputs/text/options.h"

#include <algorithm>
#include <array>

#include "ledger/base/error.h"
#include "replay/inputs/text/units.h"

namespace tieout::inputs {
namespace {

std::optional<std::string_view> value_of(std::string_view setting, std::string_view name) {
  const size_t equals = setting.find('=');
  return setting.substr(0, equals) == name ? std::optional(setting.substr(equals + 1)) : std::nullopt;
}

bool is_sound(const OptionSpec& spec, const std::string& value) {
  constexpr uint64_t kMinutesPerDay = 1440;
  if (const auto choices = split(spec.values, '|'); choices.size() > 1)
    return std::ranges::count(choices, value) > 0;
  if (spec.name == "minutes") return parse_count(value).value_or(0) - 1 < kMinutesPerDay;
  if (spec.name == "column") return value.find('=') != std::string::npos;
  if (spec.name != "constant" && spec.name != "unit") return true;
  const auto [column, given] = sides_of(value);
  return !column.empty() && !given.empty();
}

/// What a setting decides: two with the same subject cannot both hold.
std::string subject_of(const std::string& setting) {
  const auto [name, value] = sides_of(setting);
  if (name == "sheet" || name == "ignore") return setting;
  const OptionSpec* spec = option_named(name);
  return spec != nullptr && spec->repeats ? name + "=" + squashed(sides_of(value).first) : name;
}

}  // namespace

std::span<const OptionSpec> option_specs() {
  static constexpr std::array<OptionSpec, 21> kSpecs{{
      {"table", "TABLE", "The table, where the file's name and header do not say"},
      {"sheet", "SHEET", "Read only this sheet of a workbook", true},
      {"column", "OURS=THEIRS", "Read one of our columns from a column of another name", true},
      {"ignore", "COLUMN", "Leave out a column of the file", true},
      {"constant", "COLUMN=VALUE", "The value of a column that the file lacks", true},
      {"across", "[KEY=]COLUMN", "Hours, or the values of KEY, run across the page and hold COLUMN"},
      {"unit", "COLUMN=UNIT", "The file's unit, such as kWh, where it does not say or says kW for kWh", true},
      {"add-up", "", "Sum the intervals within each hour"},
      {"minutes", "N", "Each row's length, where the file has only its start or its end"},
      {"gaps", "", "Leave out, as gaps, empty values and hours that lack an interval"},
      {"credits", "positive|negative", "The sign of an ordinary credit in a statement's column of credits"},
      {"congestion", "added|subtracted",
       "Whether the file's congestion is added to its price; NYISO subtracts it"},
      {"dates", "month-first|day-first", "How to read 03/04/2024"},
      {"decimal", "point|comma", "The decimal mark"},
      {"timezone", "eastern|est|utc", "The clock of times with no offset (est is UTC-5 all year)"},
      {"hours", "beginning|ending", "Whether an hour or an interval is named by its beginning or its end"},
      {"hour-numbers", "clock|count",
       "Whether hours beside a date follow the clock or count the day's hours"},
      {"repeated-hour", "first|second", "Which 01:00 a lone one is, on the day when clocks go back"},
      {"duplicates", "first|last", "Which row to keep where two differ for the same key and time"},
      {"complete", "", "The file is final: keep rows that look advisory or unfinished"},
      {"names-as-written", "", "Do not turn zone letters and PTIDs into NYISO's zone names"},
  }};
  return kSpecs;
}

const OptionSpec* option_named(std::string_view name) {
  const auto spec = std::ranges::find(option_specs(), name, &OptionSpec::name);
  return spec == option_specs().end() ? nullptr : &*spec;
}

std::pair<std::string, std::string> sides_of(std::string_view text) {
  const size_t equals = std::min(text.find('='), text.size());
  return {std::string(trim(text.substr(0, equals))),
          std::string(trim(text.substr(std::min(equals + 1, text.size()))))};
}

Options::Options(Strings settings) : settings_(std::move(settings)) {
  for (const std::string& setting : settings_) {
    const size_t equals = setting.find('=');
    const OptionSpec* spec = option_named(setting.substr(0, equals));
    if (spec == nullptr || equals == std::string::npos || !is_plain_line(setting))
      refuse("{} is not a file option that this version knows. See `tieout ingest --help`.", setting);
    const std::string value = setting.substr(equals + 1);
    if (!is_sound(*spec, value))
      refuse(
          "--{} takes {}, not \"{}\".", spec->name,
          spec->name == "minutes" ? "a whole number from 1 to 1440" : replace_all(spec->values, "|", " or "),
          value);
    if (const auto unit = spec->name == "unit" ? FileUnit::parse(sides_of(value).second) : FileUnit();
        !unit || (spec->name == "unit" && !unit->base))
      refuse(
          "--unit {}: the units are Wh, kWh, MWh and GWh, the same without the h, $, $000 and cents, and "
          "prices such as "
          "$/kWh or cents/kWh. Put one with a $ in single quotes.",
          value);
  }
}

std::string_view Options::get(std::string_view name) const {
  std::string_view found;
  for (const std::string& setting : settings_) found = value_of(setting, name).value_or(found);
  return found;
}

Strings Options::all(std::string_view name) const {
  Strings found;
  for (const std::string& setting : settings_) {
    if (const auto value = value_of(setting, name)) found.emplace_back(*value);
  }
  return found;
}

std::string Options::for_column(std::string_view name, std::string_view column) const {
  std::string found;
  for (const std::string& pair : all(name)) {
    if (squashed(sides_of(pair).first) == squashed(column)) found = sides_of(pair).second;
  }
  return found;
}

Options Options::with(const Strings& more) const {
  Strings settings = settings_;
  std::erase_if(settings, [&](const std::string& setting) {
    return std::ranges::count(more, subject_of(setting), subject_of) > 0;
  });
  settings.insert(settings.end(), more.begin(), more.end());
  // In the order of the help, and otherwise as given.
  std::ranges::stable_sort(settings, {},
                           [](const std::string& setting) { return option_named(sides_of(setting).first); });
  return Options(std::move(settings));
}

}  // namespace tieout::inputs
