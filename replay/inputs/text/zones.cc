#include "replay/inputs/text/zones.h"

#include <algorithm>
#include <array>
#include <bit>

#include "ledger/base/text.h"
#include "replay/inputs/text/numbers.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

struct Zone {
  std::string_view name;
  std::array<std::string_view, 4> spellings;  ///< in capitals, without spaces or punctuation
};

constexpr std::array<Zone, 15> kZones{{
    {"WEST", {"A", "61752", "WEST"}},
    {"GENESE", {"B", "61753", "GENESE", "GENESEE"}},
    {"CENTRL", {"C", "61754", "CENTRL", "CENTRAL"}},
    {"NORTH", {"D", "61755", "NORTH"}},
    {"MHK VL", {"E", "61756", "MHKVL", "MOHAWKVALLEY"}},
    {"CAPITL", {"F", "61757", "CAPITL", "CAPITAL"}},
    {"HUD VL", {"G", "61758", "HUDVL", "HUDSONVALLEY"}},
    {"MILLWD", {"H", "61759", "MILLWD", "MILLWOOD"}},
    {"DUNWOD", {"I", "61760", "DUNWOD", "DUNWOODIE"}},
    {"N.Y.C.", {"J", "61761", "NYC", "NEWYORKCITY"}},
    {"LONGIL", {"K", "61762", "LONGIL", "LONGISLAND"}},
    {"H Q", {"61844", "HQ"}},
    {"NPX", {"61845", "NPX"}},
    {"O H", {"61846", "OH"}},
    {"PJM", {"61847", "PJM"}},
}};

/// Bit i is set if a part of the text names zone i. 0 if any part names none.
unsigned zones_in(std::string_view text) {
  // This runs for every row of the largest files, so it gives up early and allocates nothing.
  constexpr size_t kLongest = 40;
  if (text.empty() || text.size() > kLongest) return 0;
  if (is_digit(text.back()) && text.find("61") == std::string_view::npos) return 0;
  if (const auto* own = std::ranges::find(kZones, text, &Zone::name); own != kZones.end())
    return 1U << (own - kZones.begin());
  std::array<char, kLongest> letters{};
  std::array<bool, kLongest + 1> is_edge{true};
  size_t size = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool is_mark = c == '.' || c == ',';
    if (is_mark && size > 0 && is_digit(letters[size - 1]) &&
        text.find_first_not_of('0', i + 1) == std::string_view::npos)
      break;  // 61752.0
    if (is_letter(c) || is_digit(c)) {
      letters[size++] = c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
    } else if (size == 0 ||
               std::string_view(" ._,-()[]:/\xE2\x80\x93\x94").find(c) == std::string_view::npos ||
               (c != ',' && is_digit(letters[size - 1]) && i + 1 < text.size() && is_digit(text[i + 1]))) {
      return 0;
    } else {
      is_edge[size] = true;
    }
  }
  is_edge[size] = true;
  const std::string_view plain(letters.data(), size);
  unsigned found = 0;
  for (size_t at = 0; at < size;) {
    size_t longest = 0;
    unsigned zone = 0;
    const auto try_part = [&](std::string_view part, unsigned bit) {
      const bool may_run_on = part == "ZONE" && at + part.size() + 1 == size;
      if (part.size() <= longest || part[0] != plain[at] || !plain.substr(at).starts_with(part) ||
          !(is_edge[at + part.size()] || may_run_on))
        return;
      longest = part.size();
      zone = bit;
    };
    for (const std::string_view filler : {"ZONE", "NYISO", "LOADZONE", "PTID"}) try_part(filler, 0);
    for (size_t i = 0; i < kZones.size(); ++i) {
      for (const std::string_view spelling : kZones[i].spellings) try_part(spelling, 1U << i);
    }
    if (longest == 0) return 0;
    found |= zone;
    at += longest;
  }
  return found;
}

}  // namespace

bool holds_zones(std::string_view table, std::string_view column) {
  return table != "pjm_prices" &&
         (column == "zone" || column == "location" || column == "poi" || column == "pow");
}

std::string_view zone_named(std::string_view text) {
  const unsigned zones = zones_in(text);
  return std::has_single_bit(zones) ? kZones[static_cast<size_t>(std::countr_zero(zones))].name : "";
}

bool names_two_zones(std::string_view text) {
  // "A-B" or "WEST CENTRAL" may be the name of something that joins two zones.
  const bool is_glossed =
      text.size() > 5 && (text.ends_with(')') || (text[1] == ' ' && !is_letter(text[2])) || text[1] == ':' ||
                          text.starts_with("Zone "));
  return is_glossed && std::popcount(zones_in(text)) > 1;
}

std::string_view zone_like(std::string_view text) {
  const Strings words = words_of(text);
  if (words.size() > 2 && words[0] == "zone" && words[1].size() == 1) return zone_named(words[1]);
  if (const auto number = try_number(text, DecimalMark::point)) return zone_named(number->to_string());
  for (const Zone& zone : kZones) {
    for (const std::string_view spelling : zone.spellings) {
      // NORTH and SOUTH are near too.
      if (spelling.size() > 5 && lower_case(text.substr(0, 1)) == lower_case(spelling.substr(0, 1)) &&
          near_miss(squashed(text), {std::string(spelling)}))
        return zone.name;
    }
  }
  return {};
}

}  // namespace tieout::inputs
