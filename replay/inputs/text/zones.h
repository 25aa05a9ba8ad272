#pragma once

#include <string_view>

namespace tieout::inputs {

/// Whether a column names places by NYISO's zones.
bool holds_zones(std::string_view table, std::string_view column);
/// NYISO's own name for a zone given by letter, name, PTID, or several of them. Empty for any other text.
std::string_view zone_named(std::string_view text);
/// Whether it is made of such parts, and they name different zones.
bool names_two_zones(std::string_view text);
/// The zone that a text which names none may be a slip for; or empty.
std::string_view zone_like(std::string_view text);

}  // namespace tieout::inputs
