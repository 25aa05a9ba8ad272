#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/rule_choice.h"
#include "replay/inputs/grid/encoding.h"
#include "replay/scenario/runner.h"

namespace tieout::cli {
namespace {

std::vector<Path> files_of(const Strings& given) {
  std::vector<Path> files;
  for (const std::string& path : given) {
    std::error_code ignored;
    std::set<Path> inside;
    for (const auto& entry : std::filesystem::directory_iterator(path, ignored)) {
      if (contains({".rule", ".scenario"}, lower_case(entry.path().extension().string())))
        inside.insert(entry.path());
    }
    if (inside.empty()) inside.insert(path);
    files.insert(files.end(), inside.begin(), inside.end());
  }
  return files;
}

Exit run_rules_check(const Args& args) {
  constexpr size_t kMaxScenarioBytes = size_t{16} << 20;
  std::optional<OpenBooks> open;
  if (has_ledger(args) && !args.has("--bundled")) open.emplace(args);
  RuleTexts rules = open ? RuleTexts() : bundled_rules();
  for (const Rulebook::Entry& entry :
       open ? live_entries(open->books().catalog()) : std::vector<Rulebook::Entry>())
    rules.push_back(entry.member.syntax);
  RuleTexts drafts;
  std::vector<scenario::Scenario> scenarios;
  for (const Path& path : files_of(args.all("FILE"))) {
    if (lower_case(path.extension().string()) == ".scenario") {
      for (scenario::Scenario& one :
           scenario::parse_scenarios(path.string(), inputs::read_text(path, kMaxScenarioBytes)))
        scenarios.push_back(std::move(one));
    } else {
      drafts.push_back(read_rule(path));
    }
  }
  std::vector<Rulebook::Entry> entries;
  for (const auto& rule : rules) entries.push_back({{rule, 0}});
  for (const auto& draft : drafts) entries.push_back({{draft, 0}, true});
  Rulebook(entries, open ? open->books().catalog().tables() : lang::Tables()).check_all();

  Listing listing(format_of(args), {"result", "file", "what"});
  for (const auto& rule : args.has("FILE") ? drafts : rules)
    listing.add(
        {"ok", rule->source.name, fmt::format("the rule {}: names, units and order", rule->name.word)});
  const Calendar calendar = open ? open->calendar() : host_calendar();
  Strings failures;
  for (const scenario::Scenario& one : scenarios) {
    const Strings found = run_scenario(one, calendar, rules, drafts);
    listing.add({found.empty() ? "ok" : "FAILED",
                 fmt::format("{}:{}", Path(one.file).filename().string(), one.line), one.sentence});
    failures.insert(failures.end(), found.begin(), found.end());
  }
  listing.finish();
  notices(failures);
  return failures.empty() ? Exit::done : Exit::check_failed;
}

}  // namespace

Command rules_check_command() {
  return {"rules check",
          "Check rule files, and run scenario files against them",
          "rules check metering.rule metering.scenario",
          {{"FILE", "", "A rule file, a .scenario file or a folder of them; with none, the ledger's rules",
            Option::repeated},
           {"--bundled", "", "Beside the bundled rules, not the ledger's"},
           as_of_option()},
          run_rules_check};
}

}  // namespace tieout::cli
