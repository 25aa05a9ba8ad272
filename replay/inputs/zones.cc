#include "replay/inputs/zones.h"

#include <algorithm>
#include <array>

#include "ledger/base/text.h"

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

}  // namespace

bool holds_zones(std::string_view table, std::string_view column) {
  return table != "pjm_prices" &&
         (column == "zone" || column == "location" || column == "poi" || column == "pow");
}

std::string_view zone_named(std::string_view text) {
  // This runs for every row of the largest files, whose names mostly mix letters and digits.
  std::array<char, 13> letters{};
  if (text.empty() || text.size() > letters.size() || is_digit(text.front()) != is_digit(text.back()))
    return {};
  size_t size = 0;
  for (const char c : text) {
    if (is_digit(text.front()) ? is_digit(c) : is_letter(c)) {
      letters[size++] = c >= 'a' ? static_cast<char>(c - 'a' + 'A') : c;
    } else if (size == 0 || is_digit(text.front()) || (c != ' ' && c != '.' && c != '_' && c != '-')) {
      return {};
    }
  }
  std::string_view plain(letters.data(), size);
  if (size == 5 && plain.starts_with("ZONE")) plain.remove_prefix(4);
  for (const Zone& zone : kZones) {
    if (std::ranges::find(zone.spellings, plain) != zone.spellings.end()) return zone.name;
  }
  return {};
}

}  // namespace tieout::inputs
