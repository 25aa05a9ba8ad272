#include "replay/billing/diff.h"

#include <utility>

#include "replay/catalog/held.h"
#include "replay/catalog/lookup.h"

namespace tieout::billing {
namespace {

Scope with_rules(Scope scope, const Strings& some, const Strings& more) {
  scope.rules = some;
  scope.rules.insert(scope.rules.end(), more.begin(), more.end());
  return scope;
}

/// Adds the rules that have, at `to`, a charge that one of the scope's rules had in `then`.
Scope with_successors(Scope scope, const Books& then, const Ledger& ledger, uint64_t to) {
  if (scope.rules.empty()) return scope;
  const PastBooks later(ledger, to);
  const Strings asked = scope.rules;
  for (Day day = scope.period.first_day(then.calendar()); day <= scope.period.last_day(then.calendar());
       ++day) {
    for (const auto& [name, member] : then.rules().program(day).members()) {
      if (!contains(asked, name)) continue;
      for (const std::string& charge : member.syntax->names_of(lang::Declaration::Kind::charge)) {
        const std::string_view rule = rule_of_charge(later.books, charge, day);
        if (!rule.empty() && !contains(scope.rules, rule)) scope.rules.emplace_back(rule);
      }
    }
  }
  return scope;
}

/// Whether a value can read days other than its own and those before it.
bool reads_other_days(const lang::Node& node, std::set<const lang::Node*>& seen) {
  if (!seen.insert(&node).second) return false;
  if (node.op == lang::Op::on || (node.value != nullptr && (node.value->block->cadence == Cadence::month ||
                                                            reads_other_days(*node.value->body, seen))))
    return true;
  return std::ranges::any_of(node.operands,
                             [&](const lang::Node* operand) { return reads_other_days(*operand, seen); });
}

}  // namespace

Diff::Diff(const Ledger& ledger, const Scope& scope, uint64_t from, uint64_t to, Follow follow)
    : scope_(scope),
      before_(ledger, from, scope, {}),
      after_(ledger, to,
             follow == Follow::charges ? with_successors(scope, before_.books(), ledger, to) : scope, {}),
      attribution_(ledger, after_.books().catalog(), with_rules(scope, before_.rules(), after_.rules()), from,
                   to) {}

bool Diff::may_differ() const {
  const Books& books = after_.books();
  const Day last = scope_.period.last_day(calendar());
  bool looks_ahead = false;
  std::set<std::string> tables;
  std::set<const lang::Node*> seen;
  for (const Day day : books.rules().turning_days(Day::first(), last)) {
    const lang::Program& program = books.rules().program(day);
    for (const auto& member : program.members()) {
      const lang::Rule& rule = *program.rule(member.first);
      if (!rule.charges.empty()) tables.insert(rule.tables.begin(), rule.tables.end());
      for (const lang::Charge& charge : rule.charges) {
        looks_ahead = looks_ahead || (charge.block->cadence == Cadence::month &&
                                      !scope_.period.holds(Period::of_month(last, calendar())));
        for (const lang::Value* part : {charge.amount, charge.payer, charge.payee})
          looks_ahead = looks_ahead || reads_other_days(*part->body, seen);
      }
    }
  }
  return std::ranges::any_of(attribution_.causes(), [&](const Cause& cause) {
    if (!cause.is_table() || looks_ahead) return true;
    return tables.contains(cause.stream) &&
           cause.range.from <= range_of(books.catalog().table(cause.stream),
                                        Period::of_days(last, last, calendar()), calendar())
                                   .to;
  });
}

void Diff::run(unsigned threads, bool with_causes, const std::function<void(const LineChange&)>& take) {
  using HourChanges = std::pair<std::vector<LineChange>, Remarks>;
  Remarks remarks;
  for_each_hour<HourChanges>(
      scope_.period, threads,
      [&](Hour hour, HourChanges& found) {
        found.second = {};
        std::vector<OwnedLine> later = after_.lines(hour, found.second);
        std::erase_if(later, [&](const OwnedLine& line) {
          return !scope_.rules.empty() && !contains(scope_.rules, line.rule) &&
                 !contains(scope_.rules,
                           rule_of_charge(before_.books(), line.id.charge, calendar().day_of(hour)));
        });
        found.first = changes_between(before_.lines(hour, found.second), std::move(later));
        if (with_causes && !found.first.empty() && found.second.gaps.empty())
          attribution_.attribute(hour, found.first);
      },
      [&](Hour, HourChanges& found) {
        remarks.merge(found.second);
        for (const LineChange& change : found.first) take(change);
      });
  require_complete(remarks.gaps, after_.books(), "Ingest them, or limit the comparison with --rule.");
}

Scope common_scope(const BillingRun& first, const BillingRun& second) {
  const Scope& a = first.scope;
  const Scope& b = second.scope;
  const auto party = a.party.shared_with(b.party);
  if (!a.meets(b) || !party) {
    refuse(
        "{} and {} cover different hours, rules or parties, so they cannot be compared. Give two versions of "
        "one invoice.",
        first.id, second.id);
  }
  Scope both{a.period.within(b.period), a.rules.empty() ? b.rules : a.rules, *party,
             std::max(a.subject, b.subject)};
  std::erase_if(both.rules,
                [&](const std::string& rule) { return !b.rules.empty() && !contains(b.rules, rule); });
  return both;
}

}  // namespace tieout::billing
