// A total over a day or a month must not pass over an hour that lacks a row.

#include <algorithm>

#include "replay/engine/evaluator.h"

namespace tieout::engine {

void Evaluator::add_to_census(const lang::Node& node, const lang::Domain& source, When when, Census& found) {
  const Frame::Groups* groups = nullptr;
  const Frame* subjects = nullptr;
  if (node.op == lang::Op::over_subjects) {
    const lang::Value* target = target_of(node, when);
    if (target == nullptr) return;
    Frame& own = frame(*target->block, when);
    groups = &groups_of(node, *target, own);
    subjects = &own;
  }
  Slice& rows = slice(*source.table, when);
  for (const Row& row : rows.rows()) {
    std::optional<Symbol> key = rows.key_in(row, source.key_columns);
    const Symbol own_key = key.value_or(Symbol::empty);
    if (key && groups != nullptr) {
      const uint32_t subject = subjects->rows.find(*key);
      key = subject < subjects->in_domain.size() && subjects->in_domain[subject]
                ? std::optional(groups->of_row[subject])
                : std::nullopt;
    }
    if (!key) continue;
    const Census::Sighting seen{source.table, when, recorder_ != nullptr ? recorder_->input(row) : 0,
                                row.coverage() != Cell::flag(true), own_key};
    Census::Sighting& known = found.rows[*key].try_emplace(row.key, seen).first->second;
    if (known.is_partial && !seen.is_partial) known = seen;
  }
}

const Census& Evaluator::census(const lang::Node& node, When when) {
  Moment& at = moment(when);
  if (const auto known = at.censuses.find(&node); known != at.censuses.end()) return known->second;
  Census found;
  for (const lang::Domain& source : node.unbroken) {
    const Cadence cadence = cadence_of(source.table->grain);
    if (cadence >= when.cadence) {
      add_to_census(node, source, when, found);
    } else {
      for_each_in(when, cadence, [&](Moment& part) { add_to_census(node, source, part.when, found); });
    }
  }
  return at.censuses[&node] = std::move(found);
}

bool Evaluator::has_moved(const lang::Node& node, Symbol key, Symbol row_key, Symbol subject, Moment& at,
                          std::vector<Ref>& refs) {
  if (node.op == lang::Op::over_rows) {
    const Row* row = slice(*node.table, at.when).find(row_key);
    if (row != nullptr && recorder_ != nullptr) refs.push_back(recorder_->input(*row));
    return row != nullptr;
  }
  const lang::Value* target = node.op == lang::Op::over_subjects ? target_of(node, at.when) : nullptr;
  for (size_t i = 0; target != nullptr && i < node.columns.size(); ++i) {
    const size_t keys = target->block->keys.size();
    if (node.columns[i] < keys) continue;
    const lang::Charge& charge = *target->block->rule->find_charge(target->charge);
    Frame& own = frame(*target->block, at.when);
    const Column party =
        value(node.columns[i] == keys ? *charge.payer : *charge.payee, own, std::array{own.row_of(subject)});
    if (party[0].is_gap() || party[0].as_text() == (node.columns.size() == 1 ? key : symbols_->part(key, i)))
      continue;
    if (recorder_ != nullptr) refs.push_back(party.ref(0));
    return true;
  }
  return false;
}

Cell Evaluator::unless_broken(const lang::Node& node, Symbol key, Moment& at, Cell cell,
                              std::vector<Ref>& refs) {
  if (cell.is_gap()) return cell;
  const auto& expected = census(node, moment(at.when, node.cadence).when).rows;
  const auto wanted = expected.find(key);
  std::vector<Gap> gaps;
  if (wanted == expected.end()) {
    gaps.push_back({.cause = Gap::no_row, .key = key, .when = at.when, .table = node.unbroken[0].table});
    return Cell::missing(gaps, at.arena);
  }
  const auto& present = census(node, at.when).rows;
  const auto held = present.find(key);
  for (const auto& [row_key, elsewhere] : wanted->second) {
    const Census::Sighting* here =
        held != present.end() && held->second.contains(row_key) ? &held->second.at(row_key) : nullptr;
    if (here != nullptr && recorder_ != nullptr) refs.push_back(here->ref);
    if (here == nullptr ? has_moved(node, key, row_key, elsewhere.subject, at, refs) : !here->is_partial)
      continue;
    if (here == nullptr && recorder_ != nullptr) refs.push_back(recorder_->shows_fault(elsewhere.ref));
    gaps.push_back({.cause = here == nullptr ? Gap::no_row : Gap::part_of_hour,
                    .key = row_key,
                    .when = at.when,
                    .table = (here == nullptr ? elsewhere : *here).table});
  }
  std::ranges::sort(gaps, {}, [&](const Gap& gap) { return symbols_->text(gap.key); });
  return gaps.empty() ? cell : Cell::missing(gaps, at.arena);
}

std::pair<Cell, Ref> Evaluator::earlier_hole(const lang::Node& node, Symbol key, Moment& at) {
  const auto& month = census(node, moment(at.when, Cadence::month).when).rows;
  const auto rows = month.find(key);
  if (rows == month.end()) return {Cell::unset(), 0};
  for (const auto& [row_key, seen] : rows->second) {
    if (seen.first.as(at.when.cadence, books_.calendar()) >= at.when) continue;
    const Gap gap{.cause = Gap::no_row, .key = key, .when = at.when.before(), .table = seen.table};
    return {Cell::none(gap, at.arena).used(), seen.ref};
  }
  return {Cell::unset(), 0};
}

}  // namespace tieout::engine
