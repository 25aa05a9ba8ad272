#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/rule_choice.h"
#include "cli/output/text_diff.h"
#include "replay/catalog/adoption.h"

namespace tieout::cli {
namespace {

std::string version_state(const RuleVersion& version, const Books& books) {
  if (version.withdrawn) return "withdrawn";
  if (!version.approved)
    return "waiting for " + join(books.catalog().proposals().at(version.position).waiting_for);
  const lang::RuleSyntax& rule = *version.syntax;
  if (rule.effective > books.catalog().end_of(version).value_or(rule.effective)) return "ended";
  const auto holds = [&](Day day) {
    const auto& members = books.rules().program(day).members();
    return members.contains(version.name()) && members.at(version.name()).position == version.position;
  };
  return std::ranges::any_of(books.rules().turning_days(rule.effective, rule.until.value_or(Day::last())),
                             holds)
             ? "in force"
             : "replaced";
}

Exit list_rules(const Args& args) {
  Listing listing(format_of(args), {"rule", numeric("version"), "effective", "until", "state",
                                    numeric("event"), "signer", "title"});
  const OpenBooks open(args);
  const Catalog& catalog = open.books().catalog();
  for (const std::string& name : catalog.rule_names()) {
    for (const RuleVersion& version : catalog.versions()) {
      if (version.name() != name) continue;
      const lang::RuleSyntax& rule = *version.syntax;
      const Day until =
          std::min(rule.until.value_or(Day::last()), catalog.end_of(version).value_or(Day::last()));
      listing.add({name, std::to_string(version.number), rule.effective.to_string(),
                   until == Day::last() ? "" : until.to_string(), version_state(version, open.books()),
                   std::to_string(version.position), provenance_of(open.ledger(), version.position).signer,
                   rule.title});
    }
  }
  listing.finish();
  for (const std::string& name : catalog.rule_names()) {
    const Strings approvers = catalog.approvers(name);
    if (approvers.empty()) continue;
    const Strings loose = loose_rules(open.books(), name, approvers);
    notice(fmt::format(
        "a change to {} needs the approval of {}{}.", name, join(approvers),
        loose.empty() ? "" : fmt::format(", but it rests on {}, where a change does not", join(loose))));
  }
  note_undefined_tables(catalog);
  for (const auto& [position, proposal] : catalog.proposals()) {
    if (proposal.kind != Kind::rule && !proposal.waiting_for.empty())
      notice(fmt::format("event {}, the {}, waits for {}.", position, proposal.description,
                         join(proposal.waiting_for)));
  }
  if (const Strings newer = newer_bundled_rules(open.books()); !newer.empty()) {
    notice(fmt::format(
        "this build has a newer text of {} than the ledger. Nothing changes unless you adopt them: `tieout "
        "rules preview` shows what they would change in money, and `tieout rules adopt` records them.",
        join(newer)));
  }
  return Exit::done;
}

Exit show_rule(const Args& args) {
  const std::string name = args.get("NAME");
  std::optional<OpenBooks> open;
  if (has_ledger(args)) open.emplace(args);
  const auto text_of = [&](const std::string& version) -> std::pair<std::string, std::string> {
    if (version == "bundled" || !open) return {"the bundled " + name, require_bundled(name)->source.text};
    const RuleVersion& found =
        choose_version(open->books(), name, version,
                       args.has("--on") ? std::optional(day_of_option(args, "--on")) : std::nullopt);
    return {found.label(), found.syntax->source.text};
  };
  if (!open && (args.has("--on") || args.has("--version") || args.has("--diff") || args.has("--as-of")))
    ledger_path(args);
  auto [label, text] = text_of(args.has("--bundled") ? "bundled" : args.get("--version"));
  if (args.has("--diff")) {
    auto other = text_of(args.get("--diff"));
    if (args.get("--diff") == "bundled") {
      label.swap(other.first);
      text.swap(other.second);
    }
    text = other.second == text
               ? ""
               : fmt::format("--- {}\n+++ {}\n{}", other.first, label, unified_diff(other.second, text));
    if (text.empty()) notice(fmt::format("{} and {} have the same text.", other.first, label));
  } else {
    notice(fmt::format("this is {}.", label));
  }
  if (format_of(args) == Format::table) {
    print(terminal_width() ? printable(replace_all(text, "\t", "  ")) : text);
  } else {
    print_record(format_of(args), "", {{"label", label}, {"text", text}});
  }
  return Exit::done;
}

}  // namespace

Commands rules_read_commands() {
  return {{"rules list",
           "List each rule's versions, dates and state",
           "rules list",
           {as_of_option()},
           list_rules},
          {"rules show",
           "Print a rule's text, or how two versions differ",
           "rules show uts --on 2010-11-07",
           {{"NAME", "", "The rule", Option::required},
            {"--on", "DAY", "The version in force on this operating day; by default the latest"},
            {"--version", "N", "This version"},
            {"--bundled", "", "The text that this build carries"},
            {"--diff", "N",
             "What changed since version N; or, with `bundled`, what the bundled text would change"},
            as_of_option()},
           show_rule}};
}

}  // namespace tieout::cli
