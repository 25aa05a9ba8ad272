#include "replay/engine/evaluator.h"

namespace tieout::engine {

using lang::Node;

namespace {

/// How many periods of a carried value stay at hand: enough for any thread's next hour, and for a day's sum.
constexpr int32_t kPeriodsKept = 96;

/// Stands for a value of an earlier period together with the row that shows that there was one.
const Node& earlier_value() {
  static const Node node{lang::Op::local, {}, {}};
  return node;
}

/// The hour is cut at every edge of `rows`. Each piece takes the value that `now` had at the end of the piece
/// before, and the first takes `last`.
Cell shifted(Cell now, Cell last, std::span<const Row* const> rows, Arena& arena) {
  std::set<uint16_t> edges;
  for (const Row* row : rows) {
    if (row->shape != nullptr) edges.insert(row->shape->ends, row->shape->ends + row->shape->steps);
  }
  if (edges.size() < 2) return last;
  auto* ends = arena.array<uint16_t>(edges.size());
  std::ranges::copy(edges, ends);
  Curve& out = Curve::make(edges.size(), ends, arena);
  for (size_t i = 0; i < out.count; ++i) out.cells[i] = i == 0 ? last : value_at(now, ends[i - 1] - 1);
  return Cell::curve(&out);
}

}  // namespace

std::map<Symbol, std::vector<const Row*>> Evaluator::interval_rows(const Frame& frame) {
  std::map<Symbol, std::vector<const Row*>> by_key;
  for (const lang::Block::Domain& source : frame.block->domain) {
    if (source.table->grain != Grain::interval) continue;
    for (const Row& row : slice(*source.table, frame.moment->when).rows())
      by_key[key_of(row, source)].push_back(&row);
  }
  return by_key;
}

Column Evaluator::run_previous(const Node& node, const Batch& batch) {
  const OpContext here = context(node, batch);
  const When before = batch.moment->when.before();
  const lang::Value* earlier = counterpart(*node.value, *moment(before).program);
  const bool usable = earlier != nullptr && interchangeable(*node.value, *earlier);
  Column out = column(batch.size());
  std::ranges::fill(out.cells(), earlier == nullptr || usable ? here.none() : here.fault(Gap::incompatible));
  const Column witnesses = column(batch.size());
  if (usable) {
    Frame& other = frame(*earlier->block, before);
    domain(other);
    std::vector<uint32_t> picks;
    std::vector<uint32_t> rows;
    for (uint32_t i = 0; i < batch.size(); ++i) {
      const uint32_t row = other.rows.find(batch.frame->keys[batch.rows[i]]);
      if (row >= other.in_domain.size() || !other.in_domain[row]) continue;
      picks.push_back(i);
      rows.push_back(row);
    }
    const Column found = value(*earlier, other, rows);
    for (size_t i = 0; i < picks.size(); ++i) {
      out[picks[i]] = value_at(found[i], kSecondsPerHour - 1).copy_to(here.arena);
      if (recorder_ == nullptr) continue;
      out.ref(picks[i]) = recorder_->keep(found.ref(i), *earlier->block->rule, here.arena);
      witnesses.ref(picks[i]) = other.witnesses[rows[i]];
    }
  }
  if (!node.type.varying) {
    record_all(node, batch, out, out, column(batch.size()), witnesses);
    return out;
  }
  const Column now = value(*node.value, *batch.frame, batch.rows);
  auto cutting = interval_rows(*batch.frame);
  for (size_t i = 0; i < out.size(); ++i) {
    const std::vector<const Row*>& rows = cutting[batch.frame->keys[batch.rows[i]]];
    out[i] = shifted(now[i], out[i], rows, here.arena);
    if (recorder_ == nullptr) continue;
    std::vector<Ref> refs{out.ref(i), now.ref(i), witnesses.ref(i)};
    for (const Row* row : rows) refs.push_back(recorder_->input(*row));
    out.ref(i) = record(node, batch, i, out[i], refs);
  }
  return out;
}

bool Evaluator::may_have_rows(const lang::Value& value, When when) {
  const Calendar& calendar = books_.calendar();
  const Day day = when.hourly ? calendar.day_of({when.time}) : Day{when.time};
  const lang::Value* then = counterpart(value, books_.rules().program(day));
  if (then == nullptr || !calendar.covers(day)) return false;
  // A version without a table of its own to bound the walk gives one value and ends the chain.
  return std::ranges::any_of(then->block->domain, [&](const lang::Block::Domain& source) {
    TimeRange range = event_range(*source.table, is_hourly(source.table->grain) ? when : When::of(day));
    if (is_hourly(source.table->grain) && !when.hourly)
      range = {calendar.start_of(day).number, calendar.start_of(day + 1).number - 1};
    return !books_.events().find(source.table->name, range).empty();
  });
}

void Evaluator::carry(const lang::Value& value, When when) {
  const lang::Value* then = counterpart(value, *moment(when).program);
  if (then == nullptr || then->block->daily == when.hourly) {
    carried_[value.full_name()][when.time].value = then;
    return;
  }
  Frame& source = frame(*then->block, when);
  const RowNumbers rows = domain(source);
  // The block's other carried values come along, so that one walk through time serves them all.
  for (const lang::Value& sibling : then->block->values) {
    if (!sibling.carried && &sibling != then) continue;
    History& history = carried_[sibling.full_name()];
    if (history.contains(when.time)) continue;
    const Column cells = this->value(sibling, source, rows);
    history.erase(history.begin(), history.lower_bound(when.time - kPeriodsKept));
    Carried& entry = history[when.time];
    entry.value = &sibling;
    for (size_t i = 0; i < rows.size(); ++i) {
      Ref ref = 0;
      if (recorder_ != nullptr) {
        const Batch batch{&source, source.moment, rows, {}};
        const Ref both =
            record(earlier_value(), batch, i, cells[i], std::array{cells.ref(i), source.witnesses[rows[i]]});
        ref = recorder_->keep(both, *sibling.block->rule, entry.arena);
      }
      entry.by_key[source.keys[rows[i]]] = {cells[i].copy_to(entry.arena), ref};
    }
  }
}

const Evaluator::Carried& Evaluator::carried(const lang::Value& value, When when) {
  History& history = carried_[value.full_name()];
  if (const auto known = history.find(when.time); known != history.end()) return known->second;
  // Walk back to where the chain starts, then compute forwards, so that no chain is too long for the stack.
  When next = when;
  while (!history.contains(next.time - 1) && may_have_rows(value, next)) next = next.before();
  const size_t mark = moments_.size();
  for (; next <= when; ++next.time) {
    if (moments_.size() > mark + kPeriodsKept / 4) moments_.resize(mark);
    carry(value, next);
  }
  moments_.resize(mark);
  return history.at(when.time);
}

Column Evaluator::run_carried(const Node& node, const Batch& batch) {
  const OpContext here = context(node, batch);
  const Carried& before = carried(*node.value, batch.moment->when.before());
  const bool usable = before.value == nullptr || interchangeable(*node.value, *before.value);
  Column earlier = column(batch.size());
  for (size_t i = 0; i < batch.size(); ++i) {
    const auto found = before.by_key.find(batch.frame->keys[batch.rows[i]]);
    earlier[i] = usable ? Cell::unset() : here.fault(Gap::incompatible);
    if (!usable || found == before.by_key.end()) continue;
    earlier[i] = found->second.first.copy_to(here.arena);
    if (recorder_ != nullptr)
      earlier.ref(i) = recorder_->keep(found->second.second, *before.value->block->rule, here.arena);
  }
  Column out = run_where(*node.operands[0], batch, [&](size_t i) { return earlier[i].is(Cell::kUnset); });
  for (size_t i = 0; i < out.size(); ++i) {
    if (!earlier[i].is(Cell::kUnset)) out[i] = earlier[i];
  }
  record_all(node, batch, out, out, earlier);
  return out;
}

}  // namespace tieout::engine
