#pragma once
// Changing a rule's dates and parameters by editing its text, so that the text alone says what a version is.

#include <map>

#include "replay/language/syntax.h"

namespace tieout::lang {

struct Setting {
  std::string name;
  std::string value;  ///< as typed: 150, 150 MW, true, 2008-07-22, MILLWD, or a list with commas

  /// From NAME=VALUE. Refuses anything else.
  static Setting parse(std::string_view text);
};

struct Amendment {
  /// A new effective day also drops the old end date.
  std::optional<Day> effective = {};
  std::optional<Day> until = {};
  std::vector<Setting> settings = {};
};

/// Refuses a parameter that the rule lacks, or a value of another type or unit.
std::shared_ptr<const RuleSyntax> amend(const RuleSyntax& rule, const Amendment& amendment);

/// With these dates, and with some of its parameters' values as another text spells them.
std::shared_ptr<const RuleSyntax> restate(const RuleSyntax& rule, Day effective, std::optional<Day> until,
                                          const std::map<std::string, std::string>& values);

/// Whether two texts differ in more than their dates and their parameters' values.
bool differs_in_substance(const RuleSyntax& a, const RuleSyntax& b);

}  // namespace tieout::lang
