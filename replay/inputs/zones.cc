#include "replay/inputs/zones.h"

#include <algorithm>
#include <array>

namespace tieout::inputs {
namespace {

struct Zone {
  std::string_view letter;
  std::string_view name;
  std::string_view ptid;
};

constexpr std::array<Zone, 15> kZones{{
    {"A", "WEST", "61752"},
    {"B", "GENESE", "61753"},
    {"C", "CENTRL", "61754"},
    {"D", "NORTH", "61755"},
    {"E", "MHK VL", "61756"},
    {"F", "CAPITL", "61757"},
    {"G", "HUD VL", "61758"},
    {"H", "MILLWD", "61759"},
    {"I", "DUNWOD", "61760"},
    {"J", "N.Y.C.", "61761"},
    {"K", "LONGIL", "61762"},
    {"", "H Q", "61844"},
    {"", "NPX", "61845"},
    {"", "O H", "61846"},
    {"", "PJM", "61847"},
}};

bool is_spelled(std::string_view text, std::string_view capitals) {
  return std::ranges::equal(text, capitals,
                            [](char a, char b) { return a == b || (b >= 'A' && a == b + ('a' - 'A')); });
}

}  // namespace

bool holds_zones(std::string_view table, std::string_view column) {
  return table != "pjm_prices" &&
         (column == "zone" || column == "location" || column == "poi" || column == "pow");
}

std::string_view zone_named(std::string_view text) {
  if (text.empty() || text.size() > 6) return {};
  if (is_spelled(text.substr(0, 5), "ZONE ") && text.size() == 6) text.remove_prefix(5);
  if (is_spelled(text, "NYC")) return "N.Y.C.";
  for (const Zone& zone : kZones) {
    if (is_spelled(text, zone.letter) || is_spelled(text, zone.name) || text == zone.ptid) return zone.name;
  }
  return {};
}

}  // namespace tieout::inputs
