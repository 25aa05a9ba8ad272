#include "replay/catalog/changes.h"

#include "replay/catalog/books.h"

namespace tieout {
namespace {

/// `entries` are the versions that stay; `count` says how many of each rule have been recorded.
void stage_versions(Writer& writer, std::vector<Bytes> events, std::vector<Rulebook::Entry> entries,
                    const lang::Tables& tables, std::map<std::string, uint32_t> count,
                    const RuleTexts& rules) {
  for (const auto& rule : rules) entries.push_back({{rule, 0}});
  const Rulebook rulebook(entries, tables);
  rulebook.check_all();
  // A version that another one hides today could come back into force, so it must check by itself too.
  for (size_t i = entries.size() - rules.size(); i < entries.size(); ++i) {
    auto forced = entries;
    forced[i].overrides = true;
    const lang::RuleSyntax& rule = *entries[i].member.syntax;
    Rulebook(forced, tables).program(rule.effective).rule(rule.name.word);
  }
  for (const Table& table : rulebook.new_tables()) events.push_back(encode(table));
  for (const auto& rule : rules)
    events.push_back(encode(RuleText{rule->source.text, ++count[rule->name.word]}));
  writer.append(stream::kRules, events);
}

/// Checks the rules as they would be with one version in force, or out of it.
void check_with(const Catalog& catalog, uint64_t position, bool live) {
  std::vector<Rulebook::Entry> entries;
  for (const RuleVersion& version : catalog.versions()) {
    if (version.position == position ? live && !version.withdrawn : version.live()) {
      entries.push_back({{version.syntax, version.position}});
    }
  }
  try {
    Rulebook(entries, catalog.tables()).check_all();
  } catch (const Refusal& refusal) {
    refuse("another rule would stop working, so change that one first: {}", refusal.what());
  }
}

}  // namespace

void stage_first_definitions(Writer& writer, const Calendar& calendar, const RuleTexts& rules) {
  stage_versions(writer, {encode(calendar)}, {}, {}, {}, rules);
}

void stage_rules(Writer& writer, const Catalog& catalog, const RuleTexts& rules) {
  std::map<std::string, uint32_t> count;
  for (const RuleVersion& version : catalog.versions()) count[version.name()] = version.number;
  stage_versions(writer, {}, live_entries(catalog), catalog.tables(), count, rules);
}

void stage_withdrawal(Writer& writer, const Catalog& catalog, const RuleVersion& version) {
  if (version.withdrawn)
    refuse("{} is already withdrawn. `tieout rules list` shows the others.", version.label());
  check_with(catalog, version.position, false);
  writer.append(stream::kRules, {encode(Withdrawal{version.position})});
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

void stage_approval(Writer& writer, const Catalog& catalog, uint64_t position) {
  const Proposal& proposal = catalog.proposals().at(position);
  const std::string& holder = writer.holder();
  if (!contains(proposal.waiting_for, holder)) {
    refuse("{} does not wait for {}{}.", proposal.description, holder,
           proposal.waiting_for.empty() ? "; it already holds"
                                        : ", but for " + join(proposal.waiting_for) + ". Use that key");
  }
  if (proposal.kind != Kind::requirement) check_with(catalog, proposal.version, proposal.kind == Kind::rule);
  writer.append(stream::kApprovals, {encode(Approval{position})});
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
