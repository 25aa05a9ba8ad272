#include "replay/catalog/changes.h"

#include <absl/time/time.h>

#include "replay/catalog/books.h"
#include "replay/embedded.h"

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

const RuleTexts& bundled_rules() {
  static const RuleTexts rules = [] {
    RuleTexts parsed;
    for (const EmbeddedFile& file : embedded_tariffs()) {
      parsed.push_back(lang::parse_rule({std::string(file.name), std::string(file.bytes)}));
    }
    return parsed;
  }();
  return rules;
}

std::shared_ptr<const lang::RuleSyntax> bundled_rule(std::string_view name) {
  for (const auto& rule : bundled_rules()) {
    if (rule->name.word == name) return rule;
  }
  return nullptr;
}

bool bundled_text_is_new(const lang::RuleSyntax& bundled, const Catalog& catalog) {
  return std::ranges::none_of(catalog.versions(), [&](const RuleVersion& version) {
    return version.syntax->source.text == bundled.source.text ||
           (version.number > 1 && !lang::differs_in_substance(*version.syntax, bundled));
  });
}

Calendar host_calendar() {
  const std::string name = "America/New_York";
  absl::TimeZone zone;
  if (!absl::LoadTimeZone(name, &zone)) {
    refuse(
        "this machine has no time-zone data for {}, which a new calendar is copied from. Install the package "
        "tzdata.",
        name);
  }
  const absl::Time end = absl::FromCivil(absl::CivilDay(2101, 1, 2), absl::UTCTimeZone());
  absl::Time at = absl::UnixEpoch();
  std::vector<Calendar::Change> changes;
  for (absl::TimeZone::CivilTransition next; at < end; at = zone.At(next.to).trans) {
    changes.push_back({{absl::ToUnixSeconds(at)}, zone.At(at).offset});
    if (!zone.NextTransition(at, &next)) break;
  }
  const auto calendar = Calendar::make(name, changes, {absl::ToUnixSeconds(end)});
  if (!calendar || changes.size() < 2)
    refuse("this machine's time-zone data for {} is not usable. Reinstall tzdata.", name);
  return *calendar;
}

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
  if (!contains(catalog.rule_names(), requirement.rule)) {
    refuse("there is no rule {}.{} `tieout rules list` shows them.", requirement.rule,
           did_you_mean(requirement.rule, catalog.rule_names()));
  }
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
  const std::string& holder = writer.ledger().authority().find(writer.key().public_key())->name;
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
            "hours, "
            "so the calendar stays. Settle those days in a new ledger.",
            catalog.calendar().format(*turn), name);
      }
    }
  }
  writer.append(stream::kRules, {encode(calendar)});
}

}  // namespace tieout
