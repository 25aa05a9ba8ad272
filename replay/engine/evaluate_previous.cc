#include "replay/catalog/held.h"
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

std::set<uint16_t> edges_of(std::span<const Row* const> rows) {
  std::set<uint16_t> edges;
  for (const Row* row : rows) {
    if (row->shape != nullptr) edges.insert(row->shape->ends, row->shape->ends + row->shape->steps);
  }
  return edges;
}

/// Whether the rows that are there at the hour's start all began before it.
bool runs_on(std::span<const Row* const> rows) {
  bool any = false;
  for (const Row* row : rows) {
    if (value_at(row->coverage(), 0) != Cell::flag(true)) continue;
    const auto column = row->slice->table().find(tieout::Column::Role::continuation);
    if (!column || value_at(row->field(*column), 0) != Cell::flag(true)) return false;
    any = true;
  }
  return any;
}

/// The hour is cut at every edge of `rows`. Each piece takes the value that `now` had at the end of the piece
/// before, and the first takes `last`.
Cell shifted(Cell now, Cell last, std::span<const Row* const> rows, Arena& arena) {
  const std::set<uint16_t> edges = edges_of(rows);
  if (edges.size() < 2) return last;
  auto* ends = arena.array<uint16_t>(edges.size());
  std::ranges::copy(edges, ends);
  Curve& out = Curve::make(edges.size(), ends, arena);
  for (size_t i = 0; i < out.count; ++i) out.cells[i] = i == 0 ? last : value_at(now, ends[i - 1] - 1);
  return Cell::curve(&out);
}

}  // namespace

Evaluator::IntervalRows Evaluator::interval_rows(const lang::Block& block, When hour) {
  IntervalRows by_key;
  for (const lang::Domain& source : block.domain) {
    if (source.table->grain != Grain::interval) continue;
    for (const Row& row : slice(*source.table, hour).rows()) by_key[key_of(row, source)].push_back(&row);
  }
  return by_key;
}

Evaluator::Before Evaluator::before_interval(const lang::Block& block, When hour, Symbol key) {
  Before before{hour.before()};
  const size_t mark = moments_.size();
  for (bool goes_on = true; goes_on; moments_.resize(mark)) {
    const std::vector<const Row*> rows = interval_rows(block, before.when)[key];
    for (size_t i = 0; recorder_ != nullptr && i < rows.size(); ++i)
      before.refs.push_back(recorder_->input(*rows[i]));
    const std::set<uint16_t> edges = edges_of(rows);
    goes_on = edges.size() < 2 && runs_on(rows);
    if (edges.size() >= 2) before.second = *std::prev(edges.end(), 2) - 1;
    if (edges.size() < 2 && !rows.empty()) before.when = before.when.before();
  }
  return before;
}

void Evaluator::look_back(const Node& node, const Batch& batch, When when, std::span<const uint32_t> picks,
                          const std::vector<Before>& befores, const Column& out, const Column& subject_rows) {
  const OpContext here = context(node, batch);
  const lang::Value* earlier = counterpart(*node.value, *moment(when).program);
  const bool usable = earlier != nullptr && interchangeable(*node.value, *earlier);
  for (const uint32_t i : picks)
    out[i] = earlier == nullptr || usable ? here.none() : here.fault(Gap::incompatible);
  if (!usable) return;
  Frame& other = frame(*earlier->block, when);
  domain(other);
  std::vector<uint32_t> present;
  std::vector<uint32_t> rows;
  for (const uint32_t i : picks) {
    const uint32_t row = other.rows.find(batch.frame->keys[batch.rows[i]]);
    if (row >= other.in_domain.size() || !other.in_domain[row]) continue;
    present.push_back(i);
    rows.push_back(row);
  }
  const Column found = value(*earlier, other, rows);
  for (size_t n = 0; n < present.size(); ++n) {
    const uint32_t i = present[n];
    out[i] = value_at(found[n], befores[i].second).copy_to(here.arena);
    if (recorder_ == nullptr) continue;
    out.ref(i) = recorder_->keep(found.ref(n), *earlier->block->rule, here.arena);
    subject_rows.ref(i) = other.subject_rows[rows[n]];
  }
}

Column Evaluator::run_previous(const Node& node, const Batch& batch) {
  const When now = batch.moment->when;
  IntervalRows cutting = node.type.varying ? interval_rows(*batch.frame->block, now) : IntervalRows();
  std::vector<Before> befores;
  std::map<When, std::vector<uint32_t>> picks;
  for (uint32_t i = 0; i < batch.size(); ++i) {
    const Symbol key = batch.frame->keys[batch.rows[i]];
    const bool counts_once = node.rule->syntax->language > 1 && runs_on(cutting[key]);
    befores.push_back(counts_once ? before_interval(*batch.frame->block, now, key) : Before{now.before()});
    picks[befores.back().when].push_back(i);
  }
  Column out = column(batch.size());
  const Column subject_rows = column(batch.size());
  for (const auto& [when, some] : picks) look_back(node, batch, when, some, befores, out, subject_rows);
  if (!node.type.varying) {
    record_all(node, batch, out, out, column(batch.size()), subject_rows);
    return out;
  }
  const Column current = value(*node.value, *batch.frame, batch.rows);
  for (size_t i = 0; i < out.size(); ++i) {
    const std::vector<const Row*>& rows = cutting[batch.frame->keys[batch.rows[i]]];
    out[i] = shifted(current[i], out[i], rows, batch.moment->arena);
    if (recorder_ == nullptr) continue;
    std::vector<Ref> refs{out.ref(i), current.ref(i), subject_rows.ref(i)};
    for (const Row* row : rows) refs.push_back(recorder_->input(*row));
    refs.insert(refs.end(), befores[i].refs.begin(), befores[i].refs.end());
    out.ref(i) = record(node, batch, i, out[i], refs);
  }
  return out;
}

bool Evaluator::may_have_rows(const lang::Value& value, When when) {
  const Calendar& calendar = books_.calendar();
  const Day day = when.first_day(calendar);
  const lang::Value* then = counterpart(value, books_.rules().program(day));
  if (then == nullptr || !calendar.covers(day)) return false;
  // A version without a table of its own to bound the walk gives one value and ends the chain.
  return std::ranges::any_of(then->block->domain, [&](const lang::Domain& source) {
    return !books_.events()
                .find(source.table->name, range_in_force(*source.table, when.hours(calendar), calendar))
                .empty();
  });
}

bool Evaluator::take_from_source(const lang::Value& value, When when) {
  const Calendar& calendar = books_.calendar();
  const Day day = when.first_day(calendar);
  const lang::Value* then =
      carried_source_ && calendar.covers(day) ? counterpart(value, books_.rules().program(day)) : nullptr;
  if (then == nullptr || then->block->cadence != when.cadence) return false;
  History& history = carried_[value.full_name()];
  Carried& entry = history[when.time];
  entry.value = then;
  const bool is_given = carried_source_(*then, when, entry);
  if (!is_given) history.erase(when.time);
  return is_given;
}

void Evaluator::carry(const lang::Value& value, When when) {
  const lang::Value* then = counterpart(value, *moment(when).program);
  if (then == nullptr || then->block->cadence != when.cadence) {
    carried_[value.full_name()][when.time].value = then;
    return;
  }
  Frame& source = frame(*then->block, when);
  const RowNumbers rows = domain(source);
  // The block's other carried values come along, so that one walk through time serves them all.
  for (const lang::Value& sibling : then->block->values) {
    if (!sibling.carried && &sibling != then) continue;
    History& history = carried_[sibling.full_name()];
    if (history.contains(when.time) || take_from_source(sibling, when)) continue;
    const Column cells = this->value(sibling, source, rows);
    history.erase(history.begin(), history.lower_bound(when.time - kPeriodsKept));
    Carried& entry = history[when.time];
    entry.value = &sibling;
    for (size_t i = 0; i < rows.size(); ++i) {
      Ref ref = 0;
      if (recorder_ != nullptr) {
        const Batch batch{&source, source.moment, rows, {}};
        const Ref both = record(earlier_value(), batch, i, cells[i],
                                std::array{cells.ref(i), source.subject_rows[rows[i]]});
        ref = recorder_->keep(both, *sibling.block->rule, entry.arena);
      }
      entry.by_key[source.keys[rows[i]]] = {cells[i].copy_to(entry.arena), ref};
    }
    add_openings(books_.openings(), when, books_.calendar(), *symbols_, recorder_, entry);
  }
}

const Carried& Evaluator::carried(const lang::Value& value, When when) {
  History& history = carried_[value.full_name()];
  if (const auto known = history.find(when.time); known != history.end()) return known->second;
  // Walk back to where the chain starts, then compute forwards, so that no chain is too long for the stack.
  When next = when;
  while (!take_from_source(value, next) && !history.contains(next.time - 1) && may_have_rows(value, next))
    next = next.before();
  if (history.contains(next.time)) next = next.after();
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
  const Column rows_before_holes = column(recorder_ != nullptr ? batch.size() : 0);
  for (size_t i = 0; i < batch.size(); ++i) {
    const auto found = before.by_key.find(batch.frame->keys[batch.rows[i]]);
    earlier[i] = usable ? Cell::unset() : here.fault(Gap::incompatible);
    if (usable && found == before.by_key.end() && !node.unbroken.empty()) {
      const auto [hole, row_before] = earlier_hole(node, batch.frame->keys[batch.rows[i]], *batch.moment);
      earlier[i] = before.value == nullptr && hole.is_gap() ? here.fault(Gap::starts_late) : hole;
      if (recorder_ != nullptr) rows_before_holes.ref(i) = recorder_->shows_fault(row_before);
    }
    if (!usable || found == before.by_key.end()) continue;
    earlier[i] = found->second.first.copy_to(here.arena);
    if (recorder_ != nullptr)
      earlier.ref(i) = recorder_->keep(found->second.second, *before.value->block->rule, here.arena);
  }
  Column out = run_where(*node.operands[0], batch, [&](size_t i) { return earlier[i].is(Cell::kUnset); });
  for (size_t i = 0; i < out.size(); ++i) {
    if (!earlier[i].is(Cell::kUnset)) out[i] = earlier[i];
  }
  record_all(node, batch, out, out, earlier, rows_before_holes);
  return out;
}

}  // namespace tieout::engine
