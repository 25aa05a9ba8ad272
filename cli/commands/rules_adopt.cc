#include <algorithm>

#include "cli/books/committing.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "cli/options/rule_choice.h"
#include "replay/billing/rule_effect.h"
#include "replay/catalog/adoption.h"
#include "replay/catalog/changes.h"

namespace tieout::cli {
namespace {

constexpr std::string_view kNothingNewer = "this build has no newer text for the ledger to adopt.";

Adoption adoption_of(const Args& args, const Books& books) {
  Strings names;
  for (const std::string& name : args.all("NAME")) names.push_back(require_bundled(name)->name.word);
  for (size_t i = 0; !args.has("NAME") && i < bundled_rules().size(); ++i)
    names.push_back(bundled_rules()[i]->name.word);
  return plan_adoption(books, names);
}

/// Says what to do about texts that do not fit in with the ledger's others.
template <typename Attempt>
void with_adoption_remedy(Attempt attempt) {
  try {
    attempt();
  } catch (const Refusal& refusal) {
    refuse(
        "the bundled texts do not fit this ledger's other rules: {}\nChange that rule, or name the ones to "
        "adopt, as in `tieout rules adopt uts`.",
        refusal.what());
  }
}

struct ChargeEffect {
  uint64_t lines = 0;
  Money before;
  Money after;
};

Exit preview_adoption(const Args& args) {
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const Format format = format_of(args);
  const Adoption adoption = adoption_of(args, open.books());
  std::optional<Books> adopted;
  with_adoption_remedy(
      [&] { adopted.emplace(open.books().events(), WhatIf{.additions = adoption.versions}); });

  const Party party = party_of(args);
  Listing listing(
      format, args.has("--lines")
                  ? Headings{"line", in_dollars("before"), in_dollars("after"), in_dollars("change")}
                  : Headings{"month", "charge", numeric("lines"), in_dollars("before"), in_dollars("after"),
                             in_dollars("change")});
  std::map<std::pair<std::string, std::string>, ChargeEffect> effects;
  uint64_t lines = 0;
  Money total;
  const auto take = [&](const billing::LineChange& change) {
    const LineId& id = change.latest().id;
    const Money before = billing::Billed::of(change.before).net(party);
    const Money after = billing::Billed::of(change.after).net(party);
    ChargeEffect& effect = effects[{calendar.day_of(id.start).month_name(), id.charge}];
    effect = {effect.lines + 1, effect.before + before, effect.after + after};
    ++lines;
    total += after - before;
    if (args.has("--lines"))
      listing.add(
          {id.to_string(calendar), before.to_string(), after.to_string(), (after - before).to_string()});
  };
  billing::Uncompared left_out;
  const std::vector<Period> periods = args.has("--period")
                                          ? std::vector{Period::parse(args.get("--period"), calendar)}
                                          : billing::months_with_inputs(open.books());
  for (size_t i = 0; adopted && !adoption.versions.empty() && i < periods.size(); ++i)
    compare_rules(open.books(), *adopted, {.period = periods[i], .party = party, .threads = threads_of(args)},
                  left_out, take);
  for (const auto& [key, effect] : args.has("--lines") ? decltype(effects)() : effects)
    listing.add({key.first, key.second, std::to_string(effect.lines), effect.before.to_string(),
                 effect.after.to_string(), (effect.after - effect.before).to_string()});
  listing.finish();
  notices(adoption.notices);
  if (adoption.versions.empty()) {
    conclude(format, std::string(kNothingNewer));
    return Exit::done;
  }
  if (left_out.lines > 0)
    notice(
        fmt::format("warning: {} can be computed under only one of the two sets of rules, and so were not "
                    "compared. These inputs are missing:\n  {}",
                    count_of(left_out.lines, "line"), trim(left_out.gaps.describe(adopted.value()))));
  conclude(
      format,
      fmt::format(
          "The newer texts of {} would change {}{}. Nothing was written; `tieout rules adopt` records them.",
          join(adoption.rule_names()), lines == 0 ? "no line's amount" : count_of(lines, "line"),
          lines == 0 ? ""
                     : fmt::format(
                           " by {}{}", total.pretty(),
                           party.empty() ? ", whoever pays" : " in what " + party.with_verb("pays", "pay"))));
  if (!party.empty()) note_unknown_names(args, open.books(), std::nullopt);
  return Exit::done;
}

Exit adopt_bundled(const Args& args) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const Catalog& catalog = books.catalog();
  Adoption adoption = adoption_of(args, books);
  const bool is_in_steps = leave_for_later(adoption.versions, writer, catalog);
  notices(adoption.notices);
  if (adoption.versions.empty()) {
    notice(kNothingNewer);
    return Exit::done;
  }
  with_adoption_remedy([&] { stage_rules(writer, catalog, adoption.versions); });
  Strings waiting;
  for (const std::string& name : adoption.rule_names()) {
    note_reach(books, writer, name);
    if (const Strings approvers = awaited(writer, catalog, name); !approvers.empty())
      waiting.push_back(fmt::format("; {} waits for the approval of {}", name, join(approvers)));
  }
  commit_and_report(
      args, writer, "rules adopt",
      fmt::format("Adopted the bundled texts of {}{}", join(adoption.rule_names()), join(waiting, "")),
      {std::string(kBundledOption)});
  if (is_in_steps)
    notice("other texts need those that wait. Run `tieout rules adopt` again once they are approved.");
  notice("invoices stay as they were signed. `tieout status` shows which ones this changes.");
  return Exit::done;
}

}  // namespace

Commands rules_adopt_commands() {
  const Option names{"NAME", "", "Only this rule, and the newer ones that it needs", Option::repeated};
  return {{"rules preview",
           "Show what this build's newer rule texts would change in money",
           "rules preview --period 2010-11",
           {names,
            period_option(Option::optional),
            party_option("Only this party's lines, net"),
            {"--lines", "", "Each line that would change"},
            as_of_option()},
           preview_adoption},
          {"rules adopt",
           "Sign this build's newer rule texts, keeping your own dates and parameters",
           "rules adopt --reason \"release 2\"",
           {names, reason_option()},
           adopt_bundled}};
}

}  // namespace tieout::cli
