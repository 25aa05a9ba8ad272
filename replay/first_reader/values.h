#pragma once
// Numbers, flags and zones. What cannot be read is Rejected.

#include "replay/first_reader/document.h"

namespace tieout::first_reader {

enum class Mark : uint8_t { none, point, comma, lone_point, lone_comma };
/// What one number shows of its file's decimal mark.
Mark mark_shown(std::string_view text);
Decimal number_in(std::string_view text, bool has_comma, bool may_be_percent);
/// A workbook's stored number, to 15 significant digits.
std::optional<Decimal> stored_number(std::string_view text);

bool says_absent(std::string_view text);
bool flag_in(std::string_view text);
/// NYISO's name for a zone, or empty.
std::string_view zone_in(std::string_view text);

}  // namespace tieout::first_reader
