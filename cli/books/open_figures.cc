#include "cli/books/open_figures.h"

#include <algorithm>

#include "cli/options/mistyped_names.h"
#include "cli/options/options.h"

namespace tieout::cli {

OptionList figures_options() {
  return {period_option(Option::optional),
          party_option("Whose figures"),
          as_of_option(),
          {"--invoice", "ID", "As this invoice billed them. Repeat it for several", Option::repeated},
          {"--statement", "ID", "As the ISO billed them on this statement. Repeat it for several",
           Option::repeated},
          head_option()};
}

OpenFigures::OpenFigures(const Args& args, const Command& command, const std::string& out)
    : args_(args),
      ledger_(args),
      reproduction_(reproduction_of(args, ledger_, command, out)),
      past_(ledger_, std::min(as_of(args, ledger_), reproduction_.size)),
      issued_(past_.snapshot),
      forms_(ledger_, reproduction_.size),
      figures_{past_, party_of(args), {}, {}, {}, threads_of(args)} {
  if (args.has("--invoice")) refuse_beside(args, "--invoice", {"--statement", "--as-of"});
  if (args.has("--period")) figures_.period = Period::parse(args.get("--period"), past_.books.calendar());
  if (args.has("--invoice") || args.has("--statement")) {
    choose_bills(args);
  } else if (!args.has("--period")) {
    refuse("say which figures: --period 2024-Q3, --invoice ID or --statement ID.");
  }
  if (figures_.party.empty()) refuse("say whose figures, with --party NAME.");
  notices(evidence::compromised_keys(ledger_.authority(), past_.snapshot.size(), ledger_.size()));
}

void OpenFigures::choose_bills(const Args& args) {
  std::optional<Period> all;
  Strings names;
  const auto add = [&](const std::string& id, Period period, const Party& party, bool needs_all_names) {
    if (args.has("--period") && !period.overlaps(figures_.period))
      refuse("{} is for {}. Leave it out, or give a --period that it has a part of.", id,
             period.to_string(past_.books.calendar()));
    const Party asked = party_of(args);
    if (!asked.empty() && (needs_all_names ? !asked.includes(party) : !party.shared_with(asked)))
      refuse("{} is for {}. Leave out --party, or give that.", id, party.to_string());
    all = all.value_or(period).joined(period);
    std::ranges::copy(party.names(), std::back_inserter(names));
  };
  const auto ids = [&](const char* option) {
    const Strings given = args.all(option);
    return std::set(given.begin(), given.end());
  };
  for (const std::string& id : ids("--invoice")) {
    const billing::Scope& scope = figures_.invoices.emplace_back(&issued_.find(id))->run.scope;
    add("invoice " + id, scope.period, scope.party, false);
  }
  for (const std::string& id : ids("--statement")) {
    const Statement& statement =
        *figures_.statements.emplace_back(&past_.books.catalog().statements().find(id));
    add("statement " + id, statement.period, statement.party, true);
  }
  std::ranges::stable_sort(figures_.invoices, {},
                           [](const billing::Issue* issue) { return issue->run.scope.period.start; });
  std::ranges::stable_sort(figures_.statements, {},
                           [](const Statement* statement) { return statement->period.start; });
  if (!args.has("--period")) figures_.period = all.value_or(figures_.period);
  if (figures_.party.empty()) figures_.party = Party(names);
}

bool OpenFigures::note_unknown_names(uint64_t found) const {
  if (found > 0 && args_.all("--party").size() < 2) return false;
  Names known;
  for (const Statement* statement : figures_.statements)
    known.parties.insert(statement->party.names().begin(), statement->party.names().end());
  return cli::note_unknown_names(args_, past_.books, figures_.period, std::move(known));
}

Strings OpenFigures::warnings() const {
  Strings texts;
  const auto add = [&](const std::string& id, const std::string& later) {
    texts.push_back(fmt::format("warning: {} has a later version, {}, which this leaves out.", id, later));
  };
  for (const billing::Issue* issue : figures_.invoices) {
    const billing::Issue* later = issued_.replacement(*issue);
    if (later != nullptr && std::ranges::count(figures_.invoices, later) == 0)
      add(issue->run.id, later->run.id);
    const billing::Scope& scope = issue->run.scope;
    Strings limits;
    if (!scope.rules.empty()) limits.push_back("the rules " + join(scope.rules));
    if (!scope.party.includes(figures_.party)) limits.push_back("the party " + scope.party.to_string());
    if (!scope.subject.empty()) limits.push_back("the subject " + scope.subject);
    if (!limits.empty())
      texts.push_back(
          fmt::format("warning: invoice {} covers only {}.", issue->run.id, join(limits, ", and ")));
  }
  for (const Statement* statement : figures_.statements) {
    const auto later = past_.books.catalog().statements().later_versions(*statement);
    if (!later.empty() && std::ranges::count(figures_.statements, later.back()) == 0)
      add(statement->id, later.back()->id);
  }
  return texts;
}

}  // namespace tieout::cli
