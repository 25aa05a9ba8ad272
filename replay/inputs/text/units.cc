#include "replay/inputs/text/units.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

constexpr Unit kMegawatts{0, 1, 0};

/// Words, with signs spelled out and with "kilowatt hours" and the like as one.
Strings unit_words(std::string_view text) {
  std::string spelled(text);
  for (const auto& [sign, word] :
       {std::pair("$", " usd "), std::pair("\u00A2", " cents "), std::pair("/", " per "),
        std::pair("\u20AC", " eur "), std::pair("\u00A3", " gbp "), std::pair("kWh", " kWh "),
        std::pair("KWh", " kWh ")})
    spelled = replace_all(spelled, sign, word);
  static const std::map<std::string, std::string, std::less<>> shorter{
      {"watt", "w"},           {"kilowatt", "kw"},      {"megawatt", "mw"},
      {"gigawatt", "gw"},      {"watthour", "wh"},      {"kilowatthour", "kwh"},
      {"megawatthour", "mwh"}, {"gigawatthour", "gwh"}, {"kwhr", "kwh"},
      {"mwhr", "mwh"},         {"kwh", "kwh"},          {"mwh", "mwh"},
      {"dollar", "usd"},       {"cent", "cents"},       {"thousand", "thousand"},
      {"kwac", "kw"},          {"kwdc", "kw"},          {"kwe", "kw"},
      {"mwac", "mw"},          {"mwdc", "mw"},          {"mwe", "mw"},
      {"million", "million"},  {"hour", "h"},           {"hr", "h"}};
  Strings words;
  for (std::string word : words_of(spelled)) {
    const auto known = shorter.find(word.ends_with('s') ? word.substr(0, word.size() - 1) : word);
    if (known != shorter.end()) word = known->second;
    if (word == "r" && !words.empty() && words.back() == "kwh") continue;
    if (word == "h" && !words.empty() && contains({"w", "kw", "mw", "gw"}, words.back())) {
      words.back() += word;
    } else if (!(word == "s" && !words.empty() && contains({"000", "1000", "kwh"}, words.back())) &&
               word != "us") {
      words.push_back(word);
    }
  }
  return words;
}

std::optional<FileUnit> watts_in(std::string_view word) {
  const bool is_energy = word.ends_with('h');
  for (const auto& [name, exponent] : {std::pair("W", -6), std::pair("kW", -3), std::pair("MW", 0),
                                       std::pair("GW", 3), std::pair("TW", 6)}) {
    if (word.substr(0, word.size() - (is_energy ? 1 : 0)) == lower_case(name))
      return FileUnit{is_energy ? kMegawattHours : kMegawatts, exponent,
                      std::string(name) + (is_energy ? "h" : "")};
  }
  return std::nullopt;
}

std::optional<FileUnit> money_in(std::string_view word) {
  if (word == "usd") return FileUnit{kDollars, 0, "$"};
  return word == "cents" ? std::optional(FileUnit{kDollars, -2, "cents"}) : std::nullopt;
}

std::optional<int> scale_in(std::string_view word) {
  if (word == "000" || word == "1000" || word == "thousand" || word == "k") return 3;
  return word == "million" || word == "mm" || word == "m" ? std::optional(6) : std::nullopt;
}

bool is_foreign_unit(std::string_view word) {
  return contains({"kva",   "kvah",    "kvar", "kvarh", "mva",  "mvah", "mvar",  "mvarh", "varh",
                   "therm", "therms",  "dth",  "ccf",   "mcf",  "btu",  "mmbtu", "gj",    "mj",
                   "gal",   "gallons", "kv",   "volts", "amps", "eur",  "cad",   "gbp",   "kh"},
                  word);
}

/// Exactly these words.
std::optional<FileUnit> unit_of_words(std::span<const std::string> words) {
  const FileUnit foreign{
      std::nullopt, 0,
      replace_all(replace_all(join({words.begin(), words.end()}, " "), "usd", "$"), " per ", "/")};
  if (words.size() == 1) {
    if (is_foreign_unit(words[0]) || contains({"000", "thousand", "million"}, words[0])) return foreign;
    return watts_in(words[0]) ? watts_in(words[0]) : money_in(words[0]);
  }
  if (words.size() == 3 && is_foreign_unit(words[0]) && words[1] == "per" && watts_in(words[2]))
    return foreign;
  if (words.size() == 2 && money_in(words[0]) && watts_in(words[1]) && words[1].size() > 1)
    return unit_of_words(std::array{words[0], std::string("per"), words[1]});
  if (words.size() == 2) {
    const size_t scaled = scale_in(words[0]) ? 1 : 0;
    const auto scale = scale_in(words[1 - scaled]);
    if (scale && words[scaled] == "usd")
      return FileUnit{kDollars, *scale, *scale == 3 ? "$000" : "$ million"};
    return (scale && words[1 - scaled].size() > 2 && watts_in(words[scaled])) ||
                   (words[0] == "per" && watts_in(words[1]).value_or(FileUnit()).exponent != 0)
               ? std::optional(foreign)
               : std::nullopt;
  }
  const auto money =
      words.size() < 3 || words[1] != "per" ? std::nullopt : money_in(words[0] == "c" ? "cents" : words[0]);
  const auto watts = money ? watts_in(words[2]) : std::nullopt;
  if (!money || !watts) return std::nullopt;
  if (words.size() == 3)
    return FileUnit{kDollars / watts->base.value_or(Unit()), money->exponent - watts->exponent,
                    money->name + "/" + watts->name};
  if (contains({"month", "mo"}, words.back()) && watts->is_power() &&
      (words.size() == 4 || words[3] == "per"))
    return FileUnit{kDollars / kMegawatts / kMonths, money->exponent - watts->exponent,
                    money->name + "/" + watts->name + "-month"};
  const bool has_time = contains({"month", "mo", "day", "year", "yr"}, words.back()) &&
                        (words.size() == 4 || words[3] == "per");
  return has_time ? std::optional(foreign) : std::nullopt;
}

/// The longest run of words that is a unit. Short ones that may be anything else count only alone.
std::optional<FileUnit> unit_among(Strings words) {
  constexpr size_t kLongest = 5;
  for (std::string& word : words) {
    for (const std::string_view part : {"kwh", "gwh", "mwh"}) {
      if (word.starts_with(part) || word.ends_with(part)) word = part;
    }
    if (word.ends_with("kw")) word = "kw";
  }
  for (size_t size = std::min(kLongest, words.size()); size > 0; --size) {
    for (size_t at = 0; at + size <= words.size(); ++at) {
      const auto run = std::span(words).subspan(at, size);
      const bool is_slight =
          size < words.size() &&
          std::ranges::any_of(
              run,
              [&](const std::string& word) {
                return contains({"k", "m", "mm", "1000", "tw"}, word) ||
                       (word == "w" && at + 1 < words.size()) ||
                       (size == 1 && contains({"000", "kv", "gal", "cad", "mj", "kh"}, word));
              });
      auto unit = is_slight ? std::nullopt : unit_of_words(run);
      // "Thousands of kWh" are no kWh.
      const auto is_scale = [](const std::string& word) { return word == "thousand" || word == "million"; };
      const bool is_scaled = std::ranges::any_of(words, is_scale) || (at > 0 && words[at - 1] == "1000");
      if (unit && is_scaled && (unit->is_energy() || unit->is_power()))
        return FileUnit{std::nullopt, 0, "a multiple of " + unit->name};
      if (unit) return unit;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<FileUnit> FileUnit::parse(std::string_view text) {
  constexpr size_t kLongestText = 40;
  if (text.empty() || text.size() > kLongestText) return std::nullopt;
  Strings words = unit_words(text);
  if (!words.empty() && words[0] == "in") words.erase(words.begin());
  return words.size() > 5 || (words.size() == 1 && text == "000") ? std::nullopt : unit_of_words(words);
}

std::optional<FileUnit> FileUnit::within(std::string_view text) {
  if (const size_t open = text.find_first_of("(["); open != std::string_view::npos) {
    const Strings inside = unit_words(text.substr(open + 1, text.find_first_of(")]", open) - open - 1));
    auto unit = unit_among(inside);
    // "MWh (000s)" is no more known than "(000s)"; "$ (000s)" is.
    if (unit && !unit->base && scale_in(inside[0]) &&
        text.substr(0, open).find('$') != std::string_view::npos)
      return unit_among(unit_words(text));
    if (unit) return unit;
  }
  return unit_among(unit_words(text));
}

bool FileUnit::is_kind_of(Unit unit) const {
  // A monthly price is often headed with just $/kW.
  return base && base->dollars == unit.dollars && base->megawatts == unit.in_megawatts().megawatts &&
         (base->months == unit.months || (base->months == 0 && base->hours == unit.hours));
}

bool is_unit_label(std::string_view text) {
  return contains({"uom", "unit", "units", "unitofmeasure", "unitsofmeasure", "unitofmeasurement",
                   "unitsofmeasurement", "measurementunit"},
                  squashed(text));
}

std::pair<std::string_view, std::optional<FileUnit>> split_unit(std::string_view text) {
  const size_t end =
      text.empty() || !is_letter(text.back()) ? std::string_view::npos : text.find_last_of("0123456789");
  auto unit = end == std::string_view::npos ? std::nullopt : FileUnit::parse(text.substr(end + 1));
  if (!unit || !unit->base || unit->base == kDollars ||
      std::string_view("-).,").find(text[end + 1]) != std::string_view::npos)
    return {text, std::nullopt};
  return {text.substr(0, end + 1), std::move(unit)};
}

bool converts(const FileUnit& unit, Unit column, RowLength rows, bool is_chosen) {
  if (unit.base == column) return true;
  if (!unit.is_kind_of(column)) return false;
  if (column.dollars != 0) return true;  // $/MW and $/MWh are written for each other
  if (is_chosen) return is_hourly(rows.grain) && (rows.grain == Grain::hour || unit.is_energy());
  return rows.grain == Grain::hour && (unit.is_energy() || (unit.exponent == 0 && !rows.adds_up));
}

UnitDoubt doubt_of(const FileUnit& unit, const Column& column, RowLength rows) {
  const std::string ours = column.unit.to_string();
  const auto setting = [&](const std::string& name) { return fmt::format("{}={}", column.name, name); };
  if (!unit.is_kind_of(column.unit)) {
    return {fmt::format("{} cannot be converted to {}, the unit of {}. Choose another column; or, if the "
                        "file is wrong, give --unit {}.",
                        unit.name, ours, column.name, setting("UNIT")),
            {}};
  }
  const std::string power = unit.name.substr(0, unit.name.size() - (unit.is_energy() ? 1 : 0));
  const std::string energy = power + "h";
  if (!is_hourly(rows.grain) || (rows.grain == Grain::interval && unit.is_power())) {
    const std::string other = unit.is_power() ? energy : power;
    return {fmt::format("it says {}, and {} is in {}. If the values are really {}, give --unit {}.",
                        unit.name, column.name, ours, other, setting(other)),
            {{"unit=" + setting(other)}}};
  }
  UnitDoubt doubt{fmt::format("it says {}, and {} is in {}. Give --unit {} if each value is its row's energy",
                              unit.name, column.name, ours, setting(energy)),
                  {{"unit=" + setting(energy)}}};
  if (rows.grain == Grain::hour && !rows.adds_up) {
    doubt.text += ", or its hour's mean power. A peak cannot be converted.";
  } else {
    doubt.text += fmt::format(", or --unit {} if it is its mean power.", setting(power));
    doubt.remedies.push_back({"unit=" + setting(power)});
  }
  return doubt;
}

}  // namespace tieout::inputs
