#include "replay/inputs/options.h"

#include <algorithm>
#include <array>

#include "ledger/base/error.h"

namespace tieout::inputs {
namespace {

std::optional<std::string_view> value_of(std::string_view setting, std::string_view name) {
  const size_t equals = setting.find('=');
  return setting.substr(0, equals) == name ? std::optional(setting.substr(equals + 1)) : std::nullopt;
}

}  // namespace

std::span<const OptionSpec> option_specs() {
  static constexpr std::array<OptionSpec, 15> kSpecs{{
      {"table", "TABLE", "The table, where the file's name and header do not say"},
      {"sheet", "SHEET", "Read only this sheet of a workbook"},
      {"column", "OURS=THEIRS", "Read one of our columns from a column of another name"},
      {"ignore", "COLUMN", "Leave out a column of the file"},
      {"across", "KEY=COLUMN",
       "A statement's headings are its charges (charge=amount) or subjects (subject=amount)"},
      {"credits", "positive|negative", "The sign of an ordinary credit in a statement's column of credits"},
      {"dates", "month-first|day-first", "How to read 03/04/2024"},
      {"decimal", "point|comma", "The decimal mark"},
      {"timezone", "eastern|est|utc", "The clock of times with no offset (est is UTC-5 all year)"},
      {"hours", "beginning|ending", "Whether an hour is named by its beginning or its end"},
      {"hour-numbers", "clock|count",
       "Whether hours beside a date follow the clock or count the day's hours"},
      {"repeated-hour", "first|second", "Which 01:00 a lone one is, on the day when clocks go back"},
      {"duplicates", "first|last", "Which row to keep where two differ for the same key and time"},
      {"complete", "", "The file is final: keep rows that look advisory or unfinished"},
      {"names-as-written", "", "Do not turn zone letters and PTIDs into NYISO's zone names"},
  }};
  return kSpecs;
}

Options::Options(Strings settings) : settings_(std::move(settings)) {
  for (const std::string& setting : settings_) {
    const size_t equals = setting.find('=');
    const std::string name = setting.substr(0, equals);
    const auto spec = std::ranges::find(option_specs(), name, &OptionSpec::name);
    if (spec == option_specs().end() || equals == std::string::npos || !is_plain_line(setting)) {
      refuse("{} is not a reading option that this version knows. See `tieout ingest --help`.", setting);
    }
    const std::string value = setting.substr(equals + 1);
    const auto choices = split(spec->values, '|');
    if ((choices.size() > 1 && std::ranges::count(choices, value) == 0) ||
        (name == "column" && value.find('=') == std::string::npos)) {
      refuse("--{} takes {}, not \"{}\".", name, replace_all(spec->values, "|", " or "), value);
    }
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

}  // namespace tieout::inputs
