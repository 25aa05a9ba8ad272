#include "replay/catalog/changes.h"

#include "replay/catalog/books.h"

namespace tieout {
namespace {

using Entries = std::vector<Rulebook::Entry>;

/// The last `added` of the entries are new.
void check_versions(const Entries& entries, size_t added, const lang::Tables& tables) {
  Rulebook(entries, tables).check_all();
  // A version that another one hides today could come back into force, so it must check by itself too.
  for (size_t i = entries.size() - added; i < entries.size(); ++i) {
    Entries forced = entries;
    forced[i].overrides = true;
    const lang::RuleSyntax& rule = *entries[i].member.syntax;
    Rulebook(forced, tables).program(rule.effective).rule(rule.name.word);
  }
}

std::vector<Bytes> missing_tables(const Entries& entries, const lang::Tables& tables) {
  const Rulebook rulebook(entries, tables);
  std::vector<Bytes> events;
  for (const Table& table : rulebook.new_tables()) events.push_back(encode(table));
  return events;
}

/// The versions that would be in force once a proposal holds.
Entries entries_after(const Catalog& catalog, const Proposal& proposal) {
  Entries entries;
  for (const RuleVersion& version : catalog.versions()) {
    const bool is_subject = proposal.kind != Kind::ending && version.position == proposal.version;
    if (is_subject ? proposal.kind != Kind::rule || version.withdrawn : !version.live()) continue;
    const Endings endings = proposal.kind == Kind::ending && version.name() == proposal.rule
                                ? catalog.endings_with(proposal.rule, proposal.ending)
                                : catalog.endings(version.name());
    entries.push_back({{version.syntax, version.position},
                       false,
                       endings.end_of({version.position, version.syntax->effective})});
  }
  return entries;
}

/// Why the rules do not check; empty if they do.
std::string objection_to(const Entries& entries, const lang::Tables& tables) {
  try {
    Rulebook(entries, tables).check_all();
    return "";
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
}

void check_proposal(const Catalog& catalog, const Proposal& proposal) {
  const std::string objection = objection_to(entries_after(catalog, proposal), catalog.tables());
  // Where a rule has stopped already, taking others out of force does no more harm.
  if (objection.empty() ||
      (proposal.kind != Kind::rule && objection == objection_to(live_entries(catalog), catalog.tables())))
    return;
  const auto broken = std::ranges::find_if(catalog.versions(), [&](const RuleVersion& version) {
    return objection.find(version.syntax->source.name + ":") != std::string::npos;
  });
  refuse("another rule would stop working, so change {} first: {}",
         broken == catalog.versions().end() ? "that one" : broken->name(), objection);
}

bool may_change_rules(const Writer& writer) {
  return contains(writer.ledger().authority().rights(writer.holder(), writer.ledger().size()), right::kRules);
}

}  // namespace

Strings awaited(const Writer& writer, const Catalog& catalog, const std::string& rule) {
  Strings approvers = catalog.approvers(rule);
  std::erase(approvers, writer.holder());
  return approvers;
}

void stage_first_definitions(Writer& writer, const Calendar& calendar, const RuleTexts& rules) {
  Entries entries;
  for (const auto& rule : rules) entries.push_back({{rule, 0}});
  check_versions(entries, rules.size(), {});
  std::vector<Bytes> events = missing_tables(entries, {});
  events.insert(events.begin(), encode(calendar));
  std::map<std::string, uint32_t> count;
  for (const auto& rule : rules)
    events.push_back(encode(RuleText{rule->source.text, ++count[rule->name.word], rule->language}));
  writer.append(stream::kRules, events);
}

void stage_rules(Writer& writer, const Catalog& catalog, const RuleTexts& rules) {
  Entries all = live_entries(catalog);
  Entries in_force = all;
  for (const auto& rule : rules) {
    all.push_back(new_entry(catalog, rule));
    if (awaited(writer, catalog, rule->name.word).empty()) in_force.push_back(all.back());
  }
  check_versions(all, rules.size(), catalog.tables());
  if (rules.size() > 1 && in_force.size() < all.size()) {
    if (const std::string objection = objection_to(in_force, catalog.tables()); !objection.empty())
      refuse("some of these versions would wait for approval, and the others do not work without them: {}",
             objection);
  }
  std::vector<Bytes> events = missing_tables(in_force, catalog.tables());
  std::map<std::string, uint32_t> count;
  for (const RuleVersion& version : catalog.versions()) count[version.name()] = version.number;
  for (const auto& rule : rules)
    events.push_back(encode(RuleText{rule->source.text, ++count[rule->name.word], rule->language}));
  writer.append(stream::kRules, events);
}

bool would_check(const Catalog& catalog, const RuleTexts& added) {
  Entries entries = live_entries(catalog);
  for (const auto& rule : added) entries.push_back(new_entry(catalog, rule));
  return objection_to(entries, catalog.tables()).empty();
}

bool leave_for_later(RuleTexts& versions, const Writer& writer, const Catalog& catalog) {
  std::map<std::string, RuleTexts> free;
  RuleTexts waiting;
  RuleTexts at_once;
  for (const auto& rule : versions) {
    const bool waits = !awaited(writer, catalog, rule->name.word).empty();
    (waits ? waiting : at_once).push_back(rule);
    if (!waits) free[rule->name.word].push_back(rule);
  }
  if (waiting.empty() || would_check(catalog, at_once)) return false;
  at_once.clear();
  const auto take_if_it_checks = [&](const auto& rule) {
    RuleTexts more = at_once;
    more.insert(more.end(), rule.second.begin(), rule.second.end());
    const bool checks = would_check(catalog, more);
    if (checks) at_once = more;
    return checks;
  };
  for (size_t taken = 1; taken > 0;) taken = std::erase_if(free, take_if_it_checks);
  versions = at_once;
  versions.insert(versions.end(), waiting.begin(), waiting.end());
  return true;
}

bool stage_tables(Writer& writer, const Catalog& catalog) {
  const std::vector<Bytes> events = missing_tables(live_entries(catalog), catalog.tables());
  if (!events.empty()) writer.append(stream::kRules, events);
  return !events.empty();
}

Strings stage_withdrawal(Writer& writer, const Catalog& catalog, const RuleVersion& version) {
  if (version.withdrawn)
    refuse("{} is already withdrawn. `tieout rules list` shows the others.", version.label());
  check_proposal(
      catalog,
      {.kind = Kind::withdrawal, .rule = version.name(), .description = "", .version = version.position});
  const Strings others = awaited(writer, catalog, version.name());
  const bool unopposed = !others.empty() && catalog.may_take_back(version.position, writer.holder());
  writer.append(stream::kRules, {encode(Withdrawal{version.position, unopposed})});
  return unopposed ? Strings() : others;
}

void stage_taking_back(Writer& writer, const Catalog& catalog, const std::string& rule, uint64_t position) {
  if (!catalog.may_take_back(position, writer.holder()) || catalog.proposals().at(position).rule != rule) {
    refuse(
        "event {} is no change to {} that {} proposed and that still waits. `tieout rules list` shows those "
        "that wait.",
        position, rule, writer.holder());
  }
  writer.append(stream::kRules, {encode(Withdrawal{position, true})});
}

void stage_ending(Writer& writer, const Catalog& catalog, const Ending& ending) {
  if (!contains(catalog.rule_names(), ending.rule)) catalog.refuse_rule(ending.rule);
  const Proposal proposal{.kind = Kind::ending,
                          .rule = ending.rule,
                          .description = "",
                          .ending = {writer.ledger().size(), ending.last}};
  if (std::ranges::equal(live_entries(catalog), entries_after(catalog, proposal), {}, &Rulebook::Entry::end,
                         &Rulebook::Entry::end))
    refuse("that would change no version of {}. `tieout rules list` shows when each ends.", ending.rule);
  check_proposal(catalog, proposal);
  writer.append(stream::kRules, {encode(ending)});
}

void stage_requirement(Writer& writer, const Catalog& catalog, const Requirement& requirement) {
  if (!contains(catalog.rule_names(), requirement.rule)) catalog.refuse_rule(requirement.rule);
  for (const std::string& name : requirement.approvers) {
    const KeyRecord* holder = writer.ledger().authority().find(name);
    if (holder == nullptr || holder->state != KeyRecord::State::current) {
      refuse("no current key is named {}. Add it with `tieout keys add`, or see `tieout keys list`.", name);
    }
  }
  writer.append(stream::kRules, {encode(requirement)});
}

bool stage_approval(Writer& writer, const Catalog& catalog, uint64_t position) {
  const Proposal& proposal = catalog.proposals().at(position);
  const std::string& holder = writer.holder();
  if (!contains(proposal.waiting_for, holder)) {
    refuse("{} does not wait for {}{}.", proposal.description, holder,
           proposal.waiting_for.empty() ? "; it already holds"
                                        : ", but for " + join(proposal.waiting_for) + ". Use that key");
  }
  if (proposal.kind != Kind::requirement) check_proposal(catalog, proposal);
  writer.append(stream::kApprovals, {encode(Approval{position})});
  if (proposal.kind != Kind::rule || proposal.waiting_for.size() > 1) return true;
  const std::vector<Bytes> tables = missing_tables(entries_after(catalog, proposal), catalog.tables());
  if (!tables.empty() && may_change_rules(writer)) writer.append(stream::kRules, tables);
  return tables.empty() || may_change_rules(writer);
}

void stage_calendar(Writer& writer, const Catalog& catalog, const Calendar& calendar) {
  std::set<Instant> turns;
  for (const Calendar* one : {&calendar, &catalog.calendar()}) {
    for (const Calendar::Change& change : one->changes()) turns.insert(change.at);
  }
  for (auto turn = turns.begin(); turn != turns.end(); ++turn) {
    if (calendar.offset_at(*turn) == catalog.calendar().offset_at(*turn)) continue;
    const Instant until = std::next(turn) == turns.end() ? calendar.end() : *std::next(turn);
    for (const auto& [name, table] : catalog.tables()) {
      const TimeRange hours{Hour::holding(*turn).number, Hour::holding(until).number - 1};
      if (is_hourly(table->grain) && !writer.ledger().find(name, hours).empty()) {
        refuse(
            "the new calendar differs from {}, where {} already has inputs. They would move to other clock "
            "hours, so the calendar stays. Settle those days in a new ledger.",
            catalog.calendar().format(*turn), name);
      }
    }
  }
  writer.append(stream::kRules, {encode(calendar)});
}

}  // namespace tieout
