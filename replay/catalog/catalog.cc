#include "replay/catalog/catalog.h"

#include "ledger/format/damage.h"
#include "replay/catalog/statement_rows.h"

namespace tieout {

Catalog::Catalog(const EventSource& events) {
  OwnedEvents in_order;
  for (const std::string_view name : {stream::kRules, stream::kApprovals}) {
    events.for_each(name, [&](const EventView& event) { in_order.emplace(event.position, event.bytes); });
  }
  for (const auto& [position, bytes] : in_order) {
    const EventView event{position, bytes};
    const Kind kind = kind_of(event);
    if (kind == Kind::calendar) {
      calendar_ = decode_calendar(event);
      calendar_position_ = position;
    } else if (kind == Kind::table) {
      add_table(event);
    } else if (kind == Kind::rule) {
      add_rule(events, event);
    } else if (kind == Kind::withdrawal) {
      add_withdrawal(events, event);
    } else if (kind == Kind::ending) {
      const auto [rule, last] = decode_ending(event);
      const std::string description = last == Day::last()
                                          ? "lifting of the end of " + rule
                                          : fmt::format("end of {} after {}", rule, last.to_string());
      propose(events, position,
              {.kind = kind, .rule = rule, .description = description, .ending = {position, last}});
    } else if (kind == Kind::requirement) {
      const auto [rule, holders] = decode_requirement(event);
      const std::string description =
          fmt::format("approvers of {}: {}", rule, holders.empty() ? "nobody" : join(holders));
      propose(events, position,
              {.kind = kind, .rule = rule, .description = description, .approvers = holders});
    } else if (const auto subject = proposals_.find(decode_approval(event).subject);
               subject != proposals_.end()) {
      // Any key may write an approval, so one that means nothing must not be able to break the ledger.
      const std::string& holder = events.authority().signer(events.commit_of(position)).name;
      if (contains(subject->second.waiting_for, holder)) approve(subject->second, holder, position);
    }
  }
  if (!calendar_) damaged(0, Fault::missing_events, "there is no calendar");
  take_bounds();
  events.for_each(stream::kStatements, [&](const EventView& event) {
    Statement statement = decode_statement(event);
    if (statement.amended == 0) definitions_[event.position] = table_of(statement);
    statements_.add(std::move(statement));
  });
}

void Catalog::add_table(const EventView& event) {
  const Table& table = definitions_[event.position] = decode_table(event);
  const Table*& latest = tables_[table.name];
  if (latest != nullptr && !table.extends(*latest)) {
    damaged(event.position, Fault::malformed_event, "it would change the meaning of {}'s signed rows",
            table.name);
  }
  latest = &table;
}

void Catalog::take_bounds() {
  for (const RuleVersion& version : versions_) {
    for (const lang::TableSyntax& declared : version.syntax->tables) {
      const auto latest = tables_.find(declared.table.name);
      if (!version.live() || version.syntax->language == 1 || latest == tables_.end()) continue;
      Table& table = definitions_.at(latest->second->position);
      for (const Column& column : declared.table.columns) {
        if (const auto own = table.find(column.name)) table.columns[*own].bounds = column.bounds;
      }
    }
  }
}

void Catalog::add_rule(const EventSource& events, const EventView& event) {
  RuleText rule = decode_rule(event);
  auto parsed = lang::parse_rule({fmt::format("the rule at event {}", event.position), std::move(rule.text)});
  if (parsed->language > format_of(event))
    damaged(event.position, Fault::malformed_event, "its language needs a later format than it has");
  const RuleVersion& version =
      versions_.emplace_back(RuleVersion{std::move(parsed), event.position, rule.number});
  propose(events, event.position,
          {.rule = version.name(), .description = version.label(), .version = event.position});
}

void Catalog::add_withdrawal(const EventSource& events, const EventView& event) {
  const Withdrawal withdrawal = decode_withdrawal(event);
  const std::string& holder = events.authority().signer(events.commit_of(event.position)).name;
  if (withdrawal.unopposed) {
    if (!may_take_back(withdrawal.version, holder)) return;
    Proposal& taken = proposals_.at(withdrawal.version);
    taken.waiting_for.clear();
    taken.taken_back = true;
    taken.events.push_back(event.position);
    if (taken.kind == Kind::rule)
      std::ranges::find(versions_, taken.version, &RuleVersion::position)->withdrawn = true;
    return;
  }
  const RuleVersion* version = version_at(withdrawal.version);
  if (version == nullptr)
    damaged(event.position, Fault::malformed_event, "it withdraws something that is not a rule version");
  propose(events, event.position,
          {.kind = Kind::withdrawal,
           .rule = version->name(),
           .description = "withdrawal of " + version->label(),
           .version = version->position});
}

bool Catalog::may_take_back(uint64_t position, std::string_view holder) const {
  const auto found = proposals_.find(position);
  return found != proposals_.end() && !found->second.waiting_for.empty() && found->second.proposer == holder;
}

void Catalog::propose(const EventSource& events, uint64_t position, Proposal proposal) {
  const Authority& authority = events.authority();
  if (const auto requirement = requirements_.find(proposal.rule); requirement != requirements_.end()) {
    proposal.waiting_for = requirement->second->approvers;
    proposal.events = requirement->second->events;
  }
  if (proposal.kind == Kind::requirement) {
    // A revoked holder can never answer, so the others may replace the list without it.
    std::erase_if(proposal.waiting_for, [&](const std::string& name) {
      const KeyRecord* holder = authority.find(name);
      return holder != nullptr && holder->until <= position;
    });
  }
  const std::string& proposer = authority.signer(events.commit_of(position)).name;
  proposal.proposer = proposer;
  approve(proposals_[position] = std::move(proposal), proposer, position);
}

void Catalog::approve(Proposal& proposal, const std::string& holder, uint64_t position) {
  std::erase(proposal.waiting_for, holder);
  proposal.events.push_back(position);
  if (!proposal.waiting_for.empty()) return;
  if (proposal.kind == Kind::requirement) {
    requirements_[proposal.rule] = &proposal;
    return;
  }
  if (proposal.kind == Kind::ending) {
    endings_[proposal.rule] = endings_with(proposal.rule, proposal.ending);
    return;
  }
  RuleVersion& version = *std::ranges::find(versions_, proposal.version, &RuleVersion::position);
  (proposal.kind == Kind::rule ? version.approved : version.withdrawn) = true;
  if (version.withdrawn) proposals_.at(version.position).waiting_for.clear();
}

const Table& Catalog::table(std::string_view name) const {
  const auto found = tables_.find(name);
  if (found == tables_.end()) {
    refuse("there is no table {}.{} `tieout tables` lists them.", name, did_you_mean(name, table_names()));
  }
  return *found->second;
}

const Table& Catalog::table_or_statement(std::string_view name) const {
  if (!stream::is_statement_rows(name)) return table(name);
  return definitions_.at(statements_.find(name.substr(stream::kStatementRows.size())).position);
}

const Table& Catalog::definition(uint64_t position, uint64_t event) const {
  const auto found = definitions_.find(position);
  if (found == definitions_.end() || position > event) {
    damaged(event, Fault::malformed_event, "it names a table definition that does not exist");
  }
  return found->second;
}

const RuleVersion* Catalog::version_at(uint64_t position) const {
  const auto found = std::ranges::find(versions_, position, &RuleVersion::position);
  return found == versions_.end() ? nullptr : &*found;
}

Strings Catalog::charge_names() const {
  std::set<std::string> names;
  for (const RuleVersion& version : versions_) {
    for (std::string& name : version.syntax->names_of(lang::Declaration::Kind::charge))
      names.insert(std::move(name));
  }
  return {names.begin(), names.end()};
}

Strings Catalog::rule_names() const {
  std::set<std::string> names;
  for (const RuleVersion& version : versions_) names.insert(version.name());
  return {names.begin(), names.end()};
}

void Catalog::require_charges(const Strings& names) const {
  for (const std::string& name : names) {
    if (const Strings known = charge_names(); !contains(known, name))
      refuse("no rule has a charge {}.{}", name, did_you_mean(name, known));
  }
}

void Catalog::refuse_rule(std::string_view unknown) const {
  refuse("there is no rule {}.{} `tieout rules list` shows them.", unknown,
         did_you_mean(unknown, rule_names()));
}

Strings Catalog::approvers(const std::string& rule) const {
  const auto found = requirements_.find(rule);
  return found == requirements_.end() ? Strings() : found->second->approvers;
}

Endings Catalog::endings(const std::string& rule) const {
  const auto found = endings_.find(rule);
  return found == endings_.end() ? Endings() : found->second;
}

Endings Catalog::endings_with(const std::string& rule, Endings::Dated ending) const {
  std::vector<Endings::Dated> live;
  for (const RuleVersion& version : versions_) {
    if (version.name() == rule && version.live())
      live.push_back({version.position, version.syntax->effective});
  }
  Endings result = endings(rule);
  result.add(ending, live);
  return result;
}

std::vector<const Table*> Catalog::table_list() const {
  std::vector<const Table*> list;
  for (const auto& [name, table] : tables_) list.push_back(table);
  return list;
}

}  // namespace tieout
