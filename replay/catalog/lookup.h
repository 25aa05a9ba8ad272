#pragma once
// From the names that users give to what the rules define.

#include "replay/catalog/books.h"

namespace tieout {

/// The charge of that name in force on a day. Refuses if there is none.
const lang::Charge& find_charge(const Books& books, std::string_view name, Day day);

/// The name of the rule that has a charge on a day; empty if none does.
std::string_view rule_of_charge(const Books& books, std::string_view charge, Day day);
/// The rule that says when a rule's charges fall due, where it has no `due` of its own.
inline constexpr std::string_view kDueDateRule = "billing";
/// The other rules that decide a rule's amounts or due dates on some day.
Strings rules_behind(const Books& books, const std::string& rule);
/// The rule and the value that NAME or RULE.NAME means in the period. Empty if none; refuses if several.
std::optional<std::pair<std::string, std::string>> find_value(const Books& books, std::string_view name,
                                                              Period period);

}  // namespace tieout
