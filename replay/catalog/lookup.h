#pragma once
// From the names that users give to what the rules define.

#include "replay/catalog/books.h"

namespace tieout {

/// The charge of that name in force on a day. Refuses if there is none.
const lang::Charge& find_charge(const Books& books, std::string_view name, Day day);

/// The rule and the value that NAME or RULE.NAME means in the period. Empty if none; refuses if several.
std::optional<std::pair<std::string, std::string>> find_value(const Books& books, std::string_view name,
                                                              Period period);

}  // namespace tieout
