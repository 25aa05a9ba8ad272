// What goes across a block's subjects: totals of a value or a charge, and shares of a cost.

#include <algorithm>
#include <numeric>

#include "replay/engine/evaluator.h"

namespace tieout::engine {
namespace {

/// Whole cents in proportion to the weights, whose sum is not zero. Each is first rounded down, and the cents
/// that are left go to the largest remainders, of equals to the first. A negative cost gives the same,
/// turned.
std::vector<Decimal> apportion(const Decimal& cost, const std::vector<Fraction>& weights,
                               const Fraction& all) {
  const Decimal cent(1, 2);
  std::vector<Decimal> parts;
  std::vector<Fraction> remainders;
  Decimal left = cost.abs();
  for (const Fraction& weight : weights) {
    const Fraction exact = Fraction(cost.abs()) * weight / all;
    const Decimal nearest = exact.rounded(2);
    parts.push_back(Fraction(nearest) > exact ? nearest - cent : nearest);
    remainders.push_back(exact - Fraction(parts.back()));
    left = left - parts.back();
  }
  std::vector<size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, [&](size_t a, size_t b) { return remainders[a] > remainders[b]; });
  for (size_t i = 0; !left.is_zero(); ++i, left = left - cent) parts[order.at(i)] = parts[order.at(i)] + cent;
  for (Decimal& part : parts) part = cost < Decimal() ? -part : part;
  return parts;
}

/// A share for each weight; or one gap.
std::vector<Cell> shares_of(const Column& costs, const Column& weights, const OpContext& context) {
  Cell all = Cell::small(0);
  Cell agreed = Cell::flag(true);
  for (size_t i = 0; i < weights.size(); ++i) {
    all = apply(lang::Op::add, all, weights[i], context);
    if (costs[i].is_gap()) all = apply(lang::Op::add, all, costs[i], context);
    agreed =
        apply(lang::Op::logical_and, agreed, apply(lang::Op::equal, costs[0], costs[i], context), context);
  }
  if (all.is_gap()) return {all};
  if (agreed != Cell::flag(true)) return {context.fault(Gap::unequal_costs)};
  try {
    const Decimal cost = costs[0].as_number().rounded(2);
    if (cost.is_zero()) return {Cell::small(0)};
    if (all.as_number().is_zero()) return {context.fault(Gap::zero_divisor)};
    std::vector<Fraction> numbers;
    for (const Cell weight : weights.cells()) numbers.push_back(weight.as_number());
    std::vector<Cell> shares;
    for (const Decimal& part : apportion(cost, numbers, all.as_number()))
      shares.push_back(Cell::number(Fraction(part), context.arena));
    return shares;
  } catch (const Overflow&) {
    return {context.fault(Gap::overflow)};
  }
}

}  // namespace

Frame::Groups Evaluator::make_groups(Frame& frame, const std::vector<Column>& parts) {
  const RowNumbers rows = domain(frame);
  Frame::Groups groups{{}, std::vector<Symbol>(frame.keys.size()), std::vector<Ref>(frame.keys.size())};
  std::string text;
  for (size_t i = 0; i < rows.size(); ++i) {
    text.clear();
    for (const Column& part : parts) {
      if (&part != parts.data()) text += kKeySeparator;
      if (part[i].is_gap()) groups.unknown = part[i].used();
      if (!part[i].is_gap()) text += symbols_->text(part[i].as_text());
    }
    groups.of_row[rows[i]] =
        parts.size() == 1 && !parts[0][i].is_gap() ? parts[0][i].as_text() : symbols_->intern(text);
    groups.rows[groups.of_row[rows[i]]].push_back(rows[i]);
    if (recorder_ == nullptr) continue;
    static const lang::Node belonging{lang::Op::join, {}, {}};
    std::vector<Ref> refs{frame.subject_rows[rows[i]]};
    for (const Column& part : parts) refs.push_back(part.ref(i));
    groups.refs[rows[i]] =
        record(belonging, {&frame, frame.moment, rows, {}}, i, Cell::text(groups.of_row[rows[i]]), refs);
    if (std::ranges::any_of(parts, [&](const Column& part) { return part[i].is_gap(); }))
      groups.unknown_subject = recorder_->shows_fault(groups.refs[rows[i]]);
  }
  return groups;
}

const Frame::Groups& Evaluator::groups_of(const lang::Node& node, const lang::Value& target, Frame& frame) {
  if (const auto known = frame.groups.find(&node); known != frame.groups.end()) return known->second;
  const RowNumbers rows = domain(frame);
  const size_t keys = frame.block->keys.size();
  std::vector<Column> parts;
  for (const size_t index : node.columns) {
    if (index >= keys) {
      const lang::Charge& charge = *frame.block->rule->find_charge(target.charge);
      parts.push_back(value(index == keys ? *charge.payer : *charge.payee, frame, rows));
      continue;
    }
    const Column& part = parts.emplace_back(column(rows.size()));
    for (size_t i = 0; i < rows.size(); ++i) part[i] = Cell::text(symbols_->part(frame.keys[rows[i]], index));
  }
  return frame.groups[&node] = make_groups(frame, parts);
}

Column Evaluator::run_over_subjects(const lang::Node& node, const Batch& batch) {
  const OpContext here = context(node, batch);
  Column out = run(*node.operands[1], batch);
  const lang::Value* target = target_of(node, batch.moment->when);
  if (target == nullptr) {
    std::ranges::fill(out.cells(), here.fault(Gap::incompatible));
    record_all(node, batch, out, out);
    return out;
  }
  Frame& other = frame(*target->block, batch.moment->when);
  const Frame::Groups& groups = groups_of(node, *target, other);
  std::vector<uint32_t> rows;
  std::vector<size_t> ends;
  for (const Cell key : out.cells()) {
    const auto group = key.is_gap() ? groups.rows.end() : groups.rows.find(key.as_text());
    if (group != groups.rows.end()) rows.insert(rows.end(), group->second.begin(), group->second.end());
    ends.push_back(rows.size());
  }
  const Column terms = value(*target, other, rows);
  const lang::Node& term = *node.operands[0];
  const Batch members{&other, batch.moment, rows, {}};
  std::vector<Ref> refs;
  for (size_t i = 0, next = 0; i < out.size(); ++i) {
    const Cell key = out[i];
    out[i] = key.is_gap() ? key.used() : groups.unknown.is(Cell::kUnset) ? Cell::small(0) : groups.unknown;
    refs.clear();
    for (; next < ends[i]; ++next) {
      out[i] = apply(lang::Op::add, out[i], terms[next], here);
      if (recorder_ == nullptr) continue;
      const Ref named = recorder_->keep(terms.ref(next), *target->block->rule, here.arena);
      const Ref body = record(*term.operands[0], members, next, terms[next], {&named, 1});
      refs.push_back(
          record(term, members, next, Cell::flag(true), std::array{body, Ref{0}, groups.refs[rows[next]]}));
    }
    if (!node.unbroken.empty() && !key.is_gap())
      out[i] = unless_broken(node, key.as_text(), *other.moment, out[i], refs);
    if (recorder_ == nullptr) continue;
    refs.push_back(out.ref(i));
    if (groups.unknown_subject != 0) refs.push_back(groups.unknown_subject);

    for (const lang::Domain& source : target->block->domain) {
      if (cadence_of(source.table->grain) >= batch.moment->when.cadence)
        refs.push_back(recorder_->searched(slice(*source.table, batch.moment->when)));
    }
    out.ref(i) = record(node, batch, i, out[i], refs);
  }
  return out;
}

void Evaluator::share_out(const lang::Node& node, Frame& frame, Frame::Groups& groups, Symbol group) {
  const std::vector<uint32_t>& rows = groups.rows.at(group);
  const Batch members{&frame, frame.moment, rows, {}};
  const Column costs = run(*node.operands[0], members);
  const Column weights = run(*node.operands[1], members);
  const std::vector<Cell> shares = groups.unknown.is(Cell::kUnset)
                                       ? shares_of(costs, weights, context(node, members))
                                       : std::vector{groups.unknown};
  for (size_t i = 0; i < rows.size(); ++i) groups.shares[rows[i]] = shares[std::min(i, shares.size() - 1)];
  if (recorder_ == nullptr) return;

  // All that the group has in common is one step, so that a line's cost does not grow with its size.
  static const lang::Node member{lang::Op::term, {}, {}};
  static const lang::Node pool{lang::Op::join, {}, {}};
  std::vector<Ref> terms;
  terms.reserve(rows.size());
  for (size_t i = 0; i < rows.size(); ++i)
    terms.push_back(record(member, members, i, Cell::flag(true),
                           std::array{weights.ref(i), Ref{0}, groups.refs[rows[i]], costs.ref(i)}));
  const Ref all =
      recorder_->keep(record(pool, members, 0, Cell::text(group), terms), *node.rule, frame.moment->arena);
  for (size_t i = 0; i < rows.size(); ++i)
    groups.share_refs[rows[i]] =
        record(node, members, i, groups.shares[rows[i]],
               std::array{costs.ref(i), weights.ref(i), all, groups.unknown_subject});
}

Column Evaluator::run_share(const lang::Node& node, const Batch& batch) {
  Frame& frame = *batch.frame;
  if (!frame.groups.contains(&node)) {
    const RowNumbers all = domain(frame);
    std::vector<Column> parts;
    if (node.operands.size() == 3) parts.push_back(run(*node.operands[2], {&frame, frame.moment, all, {}}));
    Frame::Groups made = make_groups(frame, parts);
    made.shares.assign(made.of_row.size(), Cell::unset());
    made.share_refs.resize(made.of_row.size());
    frame.groups[&node] = std::move(made);
  }
  Frame::Groups& groups = frame.groups.at(&node);
  Column out = column(batch.size());
  for (size_t i = 0; i < out.size(); ++i) {
    const uint32_t row = batch.rows[i];
    if (row >= frame.in_domain.size() || !frame.in_domain[row]) {
      out[i] = context(node, batch).none();
      if (recorder_ != nullptr) out.ref(i) = record(node, batch, i, out[i], {});
      continue;
    }
    if (groups.shares[row].is(Cell::kUnset)) share_out(node, frame, groups, groups.of_row[row]);
    out[i] = groups.shares[row];
    if (recorder_ != nullptr) out.ref(i) = groups.share_refs[row];
  }
  return out;
}

}  // namespace tieout::engine
