#include "replay/language/program.h"

#include "replay/language/checker.h"

#include <algorithm>

namespace tieout::lang {

std::string Type::describe() const {
  switch (base) {
    case number: return unit == Unit() ? "a plain number" : "a number in " + unit.to_string();
    case text: return "a text";
    case flag: return "true or false";
    case date: return "a date";
    case time: return "an hour";
    case row: return "a row of " + table->name;
    case nothing: return "none";
  }
  return "";
}

bool Node::searches() const {
  if (op != Op::over_rows) return op == Op::over_subjects || op == Op::share;
  return std::ranges::any_of(columns, [&](size_t column) { return !table->columns[column].key; });
}

std::string Value::full_name() const { return block->rule->name() + "." + name; }

const Value* Rule::find(std::string_view value_name) const {
  const auto found = named.find(value_name);
  return found == named.end() ? nullptr : found->second;
}

const Charge* Rule::find_charge(std::string_view charge_name) const {
  const auto found = std::ranges::find(charges, charge_name, &Charge::name);
  return found == charges.end() ? nullptr : &*found;
}

Program::Program(Members members, const Tables& tables) : members_(std::move(members)), tables_(tables) {
  for (const auto& member : members_) {
    for (const TableSyntax& declared : member.second.syntax->tables) {
      if (declared.completeness == Completeness::unstated) continue;
      (declared.completeness == Completeness::complete ? complete_tables_ : sparse_tables_)
          .push_back(tables.at(declared.table.name));
    }
  }
}

Completeness Program::completeness_of(const Table& table) const {
  if (std::ranges::count(complete_tables_, &table) > 0) return Completeness::complete;
  return std::ranges::count(sparse_tables_, &table) > 0 ? Completeness::sparse : Completeness::unstated;
}

const Rule* Program::rule(std::string_view name) const {
  const std::scoped_lock lock(mutex_);
  if (const auto done = checked_.find(name); done != checked_.end()) return done->second.get();
  const auto member = members_.find(name);
  if (member == members_.end()) return nullptr;

  auto rule = std::make_unique<Rule>();
  rule->program = this;
  rule->syntax = member->second.syntax;
  rule->position = member->second.position;
  in_progress_.emplace_back(name);
  try {
    // The first test guards the stack. The second also counts the rules that were checked before.
    if (in_progress_.size() <= kMaxRuleDepth) Checker(*rule).check();
    if (in_progress_.size() > kMaxRuleDepth || rule->depth > kMaxRuleDepth)
      refuse("from {}, rules use one another more than {} deep. Join some of them.", in_progress_.front(),
             kMaxRuleDepth);
  } catch (...) {
    in_progress_.pop_back();
    throw;
  }
  in_progress_.pop_back();
  return checked_.emplace(name, std::move(rule)).first->second.get();
}

void Program::check_all() const {
  std::map<std::string, std::string> owners;
  for (const auto& member : members_) {
    const auto claim = [&](std::string_view kind, const std::string& name) {
      const auto [owner, fresh] = owners.emplace(fmt::format("{} {}", kind, name), member.first);
      if (!fresh)
        refuse("the rules {} and {} both define the {}. Rename one.", owner->second, member.first,
               owner->first);
    };
    for (const Charge& charge : rule(member.first)->charges) claim("charge", charge.name);
    for (const Report& finding : rule(member.first)->findings) claim("finding", finding.name);
  }
}

bool can_hold_all_day(Op op) {
  constexpr std::array kLookUps{Op::literal, Op::parameter, Op::key, Op::key_part, Op::local,
                                Op::day,     Op::join,      Op::row, Op::field,    Op::lookup};
  return (op >= Op::choice && op <= Op::member_of) || std::ranges::count(kLookUps, op) != 0;
}

bool interchangeable(const Value& a, const Value& b) {
  const Type& x = a.type();
  const Type& y = b.type();
  return a.block->cadence == b.block->cadence && a.block->keys == b.block->keys && x.base == y.base &&
         x.table == y.table && (y.any_unit || (x.unit == y.unit && !x.any_unit)) && (x.varying || !y.varying);
}

}  // namespace tieout::lang
