#include "replay/scenario/scenario.h"

#include <algorithm>

#include "ledger/base/error.h"

namespace tieout::scenario {

std::vector<Scenario> parse_scenarios(const std::string& file, std::string_view text) {
  const Strings verbs{"scenario", "period", "rules", "party", "subject", "set", "input", "without", "expect"};
  std::vector<Scenario> scenarios;
  std::vector<Clause> shared;
  uint32_t number = 0;
  for (const std::string_view written : split(text, '\n')) {
    const std::string_view line = trim(written);
    ++number;
    if (line.empty() || line.starts_with('#')) continue;
    std::vector<Clause>& clauses = scenarios.empty() ? shared : scenarios.back().own;
    if (line.data() != written.data()) {
      if (clauses.empty() || (clauses.back().verb != "input" && clauses.back().verb != "expect")) {
        refuse("{}:{}: an indented row belongs under `input` or `expect`. Start a comment with #.", file,
               number);
      }
      clauses.back().rows.emplace_back(number, line);
      continue;
    }
    const std::string verb(line.substr(0, line.find(' ')));
    const std::string rest(trim(line.substr(verb.size())));
    if (!contains(verbs, verb))
      refuse("{}:{}: a line starts with one of {}, or is indented.{}", file, number, join(verbs),
             did_you_mean(verb, verbs));
    if (rest.empty()) refuse("{}:{}: `{}` needs something after it.", file, number, verb);
    if (verb == "scenario") {
      scenarios.push_back({file, number, rest, shared, {}});
    } else if (verb == "expect" && scenarios.empty()) {
      refuse("{}:{}: `expect` belongs in a scenario. Put `scenario` and a sentence before it.", file, number);
    } else {
      clauses.push_back({number, verb, rest});
    }
  }
  if (scenarios.empty()) refuse("{} holds no scenario. Start one with `scenario` and a sentence.", file);
  for (const Scenario& scenario : scenarios) {
    if (std::ranges::count(scenario.own, "expect", &Clause::verb) == 0)
      refuse("{}:{}: this scenario expects nothing. Add an `expect`.", file, scenario.line);
  }
  return scenarios;
}

}  // namespace tieout::scenario
