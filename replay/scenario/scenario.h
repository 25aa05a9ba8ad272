#pragma once
// Worked examples that an analyst can read: a sentence, some inputs, and results reckoned by hand.
// docs/language.md describes the file.

#include "ledger/base/text.h"

namespace tieout::scenario {

/// A line that starts in the first column, and the indented lines under it.
struct Clause {
  uint32_t line = 0;
  std::string verb;
  std::string rest;
  std::vector<std::pair<uint32_t, std::string>> rows = {};
};

struct Scenario {
  std::string file;
  uint32_t line = 0;
  std::string sentence;
  std::vector<Clause> shared;  ///< those before the file's first scenario
  std::vector<Clause> own;
};

/// Refuses, with the line, text that does not follow the format, and a scenario that expects nothing.
std::vector<Scenario> parse_scenarios(const std::string& file, std::string_view text);

}  // namespace tieout::scenario
