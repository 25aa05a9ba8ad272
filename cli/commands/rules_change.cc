#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/options/rule_choice.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/catalog/adoption.h"
#include "replay/catalog/changes.h"
#include "replay/catalog/lookup.h"

namespace tieout::cli {
namespace {

/// "; it waits for the approval of X", or nothing.
std::string waiting(Strings approvers, const Writer& writer) {
  std::erase(approvers, writer.holder());
  return approvers.empty() ? "" : "; it waits for the approval of " + join(approvers);
}

std::shared_ptr<const lang::RuleSyntax> starting_text(const Args& args, const Books& books,
                                                      std::optional<Day> day) {
  const std::string given = args.get("NAME|FILE");
  const bool in_ledger = contains(books.catalog().rule_names(), given);
  std::error_code ignored;
  if (given.find_first_of("./") != std::string::npos ||
      (!in_ledger && std::filesystem::is_regular_file(given, ignored))) {
    return read_rule(given);
  }
  if (args.has("--bundled") || (!in_ledger && bundled_rule(given))) return require_bundled(given);
  if (day && in_ledger && !books.rules().program(*day).members().contains(given)) day.reset();
  return choose_version(books, given, args.get("--version"), day).syntax;
}

/// What else a bundled text needs: the parts that were cut from it, and any newer texts that it cannot do
/// without.
Adoption companions_of(const std::shared_ptr<const lang::RuleSyntax>& rule, const Books& books) {
  const std::string& name = rule->name.word;
  RuleTexts parts;
  for (const auto& part : bundled_rules()) {
    if (part->part_of == name && !contains(books.catalog().rule_names(), part->name.word))
      parts.push_back(restate(*part, rule->effective, rule->until, {}));
  }
  RuleTexts alone = parts;
  alone.push_back(rule);
  Adoption needed = would_check(books.catalog(), alone) ? Adoption() : plan_adoption(books, {name});
  std::erase_if(needed.versions,
                [&](const auto& other) { return other->name.word == name || other->part_of == name; });
  std::erase_if(needed.notices, [&](const std::string& text) { return text.starts_with(name + " "); });
  needed.versions.insert(needed.versions.end(), parts.begin(), parts.end());
  return needed;
}

Exit add_rule(const Args& args) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  lang::Amendment amendment;
  if (args.has("--effective")) amendment.effective = day_of_option(args, "--effective");
  if (args.has("--until")) amendment.until = day_of_option(args, "--until");
  const auto start = starting_text(args, books, amendment.effective);
  const std::string& name = start->name.word;
  for (const std::string& setting : args.all("--set"))
    amendment.settings.push_back(
        lang::Setting::parse(setting.starts_with(name + ".") ? setting.substr(name.size() + 1) : setting));
  const auto rule = lang::amend(*start, amendment);

  const auto& in_force = books.rules().program(rule->effective).members();
  if (in_force.contains(name) && in_force.at(name).syntax->source.text == rule->source.text) {
    notice(fmt::format("{} already has this text and these dates, so nothing was written.",
                       books.catalog().version_at(in_force.at(name).position)->label()));
    return Exit::done;
  }
  const bool is_bundled = start == bundled_rule(name);
  Adoption adoption = is_bundled ? companions_of(rule, books) : Adoption();
  if (!adoption.versions.empty())
    notice(fmt::format("this also adopts the bundled texts of {}, which go with it.",
                       join(adoption.rule_names())));
  notices(adoption.notices);
  adoption.versions.push_back(rule);
  stage_rules(writer, books.catalog(), adoption.versions);
  note_reach(books, writer, name);
  if (const auto end = books.catalog().endings(name).end_of({UINT64_MAX, rule->effective})) {
    notice(fmt::format("{} ends after {}, and this version with it.", name, end->to_string()));
  } else if (!books.catalog().endings(name).standing().empty()) {
    notice(fmt::format("warning: {} was ended, and this version starts it again.", name));
  }
  const auto is_monthly = [](const lang::BlockSyntax& block) { return block.cadence == Cadence::month; };
  if ((amendment.effective || !is_bundled) && rule->effective != rule->effective.month_start() &&
      std::ranges::any_of(rule->blocks, is_monthly))
    notice(fmt::format("a month takes the version of its first day, so monthly lines take this one from {}.",
                       rule->effective.month_start().plus_months(1).month_name()));
  if (start->until && !rule->until) {
    notice(
        fmt::format("warning: the text that this starts from ends on {}, and this version has no end, so "
                    "that text's changes now last. --until ends it.",
                    start->until->to_string()));
  }
  uint32_t number = 1;
  for (const RuleVersion& version : books.catalog().versions()) {
    if (version.name() != name) continue;
    number = version.number + 1;
    if (version.live() && version.syntax->effective > rule->effective &&
        rule->covers(version.syntax->effective)) {
      notice(fmt::format("{} still takes over on {}, without this change.", version.label(),
                         version.syntax->effective.to_string()));
    }
  }
  return commit_and_report(
      args, writer, "rules add",
      fmt::format("Added {} version {}, effective {}{}{}", name, number, rule->effective.to_string(),
                  rule->until ? " until " + rule->until->to_string() : "",
                  waiting(books.catalog().approvers(name), writer)),
      is_bundled ? Strings{std::string(kBundledOption)} : Strings());
}

Exit withdraw(const Args& args) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const std::string name = args.get("NAME");
  if (args.has("--event")) {
    refuse_beside(args, "--event", {"--version"});
    const uint64_t position = count_of_option(args, "--event");
    stage_taking_back(writer, books.catalog(), name, position);
    return commit_and_report(
        args, writer, "rules withdraw",
        "Took back the proposed " + books.catalog().proposals().at(position).description);
  }
  const auto standing = std::ranges::count_if(books.catalog().versions(), [&](const RuleVersion& one) {
    return one.name() == name && !one.withdrawn;
  });
  if (standing > 1 && !args.has("--version"))
    refuse("{} has {} versions. Say which with --version N; `tieout rules list` shows them.", name, standing);
  const RuleVersion& version = choose_version(books, name, args.get("--version"), std::nullopt);
  const std::string pending = waiting(stage_withdrawal(writer, books.catalog(), version), writer);
  if (version.live()) note_reach(books, writer, name);
  return commit_and_report(
      args, writer, "rules withdraw",
      (pending.empty() ? "Withdrew " : "Proposed to withdraw ") + version.label() + pending);
}

Exit end_rule(const Args& args) {
  if (args.has("--after") == args.has("--never"))
    refuse("give the last day with --after DAY, or lift an ending with --never.");
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const Ending ending{args.get("NAME"), args.has("--after") ? day_of_option(args, "--after") : Day::last()};
  stage_ending(writer, books.catalog(), ending);
  note_reach(books, writer, ending.rule);
  const std::string pending = waiting(books.catalog().approvers(ending.rule), writer);
  return commit_and_report(
      args, writer, "rules end",
      fmt::format("{} that {} {}{}", pending.empty() ? "Recorded" : "Proposed", ending.rule,
                  args.has("--after") ? "ends after " + ending.last.to_string() : "does not end", pending));
}

Exit require(const Args& args) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const Catalog& catalog = books.catalog();
  const Requirement requirement{args.get("NAME"), args.all("HOLDER")};
  if (requirement.approvers.empty() != args.has("--nobody"))
    refuse("name the key holders who must approve, or give --nobody.");
  if (args.has("--nobody")) refuse_beside(args, "--nobody", {"--with-used"});
  const bool is_repeat =
      args.has("--with-used") && catalog.approvers(requirement.rule) == requirement.approvers;
  if (!is_repeat) stage_requirement(writer, catalog, requirement);
  const Strings loose = loose_rules(books, requirement.rule, requirement.approvers);
  if (is_repeat && loose.empty()) {
    notice("that rule and those that it rests on need these approvals already, so nothing was written.");
    return Exit::done;
  }
  Strings rules = is_repeat ? Strings() : Strings{requirement.rule};
  std::set<std::string> pending;
  for (const std::string& used : args.has("--with-used") ? loose : Strings()) {
    Strings approvers = catalog.approvers(used);
    for (const std::string& name : requirement.approvers) {
      if (!contains(approvers, name)) approvers.push_back(name);
    }
    stage_requirement(writer, catalog, {used, approvers});
    rules.push_back(used);
  }
  for (const std::string& rule : rules)
    std::ranges::copy(catalog.approvers(rule), std::inserter(pending, pending.end()));
  commit_and_report(args, writer, "rules require",
                    fmt::format("Recorded that changes to {} need the approval of {}{}", join(rules),
                                args.has("--nobody") ? "nobody" : join(requirement.approvers),
                                waiting({pending.begin(), pending.end()}, writer)));
  if (!loose.empty() && !args.has("--with-used")) {
    notice(
        fmt::format("warning: {0} also rests on {1}, so one party can still change its amounts or due dates "
                    "there. `tieout rules require {0} {2} --with-used` covers those too.",
                    requirement.rule, join(loose), join(requirement.approvers, " ")));
  }
  return Exit::done;
}

Exit approve(const Args& args) {
  TrustedWriter writer(args);
  const Books books(writer.ledger());
  const std::string name = args.get("NAME");
  const uint64_t version = choose_version(books, name, args.get("--version"), std::nullopt).position;
  std::vector<uint64_t> chosen;
  Strings described;
  for (const auto& [position, proposal] : books.catalog().proposals()) {
    const bool asked = (!args.has("--version") || proposal.version == version) &&
                       (!args.has("--event") || position == count_of_option(args, "--event"));
    if (proposal.rule != name || !asked || !contains(proposal.waiting_for, writer.holder())) continue;
    chosen.push_back(position);
    described.push_back(fmt::format("--event {} for {}", position, proposal.description));
  }
  if (chosen.empty() && stage_tables(writer, books.catalog()))
    return commit_and_report(args, writer, "rules approve", "Defined the tables of the approved versions");
  if (chosen.empty())
    refuse("no such change to {} waits for {}. `tieout rules list` shows what waits for whom.", name,
           writer.holder());
  if (chosen.size() > 1) refuse("several changes wait for you. Give {}.", join(described, ", or "));
  if (!stage_approval(writer, books.catalog(), chosen[0])) {
    notice(
        fmt::format("this version has new tables or columns, which this key may not define. Before they are "
                    "loaded, a key with the right rules must run `tieout rules approve {}`.",
                    name));
  }
  const Proposal& proposal = books.catalog().proposals().at(chosen[0]);
  const std::string pending = waiting(proposal.waiting_for, writer);
  return commit_and_report(
      args, writer, "rules approve",
      "Approved " + proposal.description + (pending.empty() ? "; it now holds" : pending));
}

}  // namespace

Commands rules_change_commands() {
  const Option name{"NAME", "", "The rule", Option::required};
  return {{"rules add",
           "Sign a new version of a rule, or a rule of your own",
           "rules add uts --effective 2010-11-07 --set deadband=150",
           {{"NAME|FILE", "", "A rule file; or a rule, to start from its text in force on that day",
             Option::required},
            {"--effective", "DAY", "The first operating day"},
            {"--until", "DAY",
             "The last operating day; the earlier version returns after it, unlike with `rules end`"},
            {"--set", "PARAMETER=VALUE", "Change a parameter", Option::repeated},
            {"--version", "N", "Start from this version"},
            {"--bundled", "", "Start from the text that this build carries"},
            reason_option()},
           add_rule},
          {"rules withdraw",
           "Take a version out of force; old invoices keep it",
           "rules withdraw uts --version 2 --reason \"wrong date\"",
           {name,
            {"--version", "N", "Which version"},
            {"--event", "N", "Take back a change of your own that still waits, by its event"},
            reason_option()},
           withdraw},
          {"rules end",
           "End a rule, so that no version of it is in force after a day",
           "rules end uts --after 2012-12-31 --reason \"agreement terminated\"",
           {name,
            {"--after", "DAY", "The last operating day"},
            {"--never", "", "Lift the ending"},
            reason_option()},
           end_rule},
          {"rules require",
           "Make changes to a rule wait for named parties",
           "rules require uts nyiso pjm",
           {name,
            {"HOLDER", "", "A key's name", Option::repeated},
            {"--with-used", "", "The same for the rules that it rests on, such as prices and billing"},
            {"--nobody", "", "Lift the requirement"},
            reason_option()},
           require},
          {"rules approve",
           "Approve a change that waits for your key",
           "rules approve uts --version 2 --key pjm.key",
           {name,
            {"--version", "N", "Which version"},
            {"--event", "N", "Which change, by its event"},
            reason_option()},
           approve}};
}

}  // namespace tieout::cli
