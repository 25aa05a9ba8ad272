#include "replay/engine/evaluator.h"

namespace tieout::engine {

using lang::Node;
using lang::Op;

namespace {

template <typename T>
void scatter(std::span<T> from, RowNumbers places, std::span<T> to) {
  for (size_t i = 0; i < places.size(); ++i) to[places[i]] = from[i];
}

/// Where a column of conditions is true, and where false.
class Sides {
 public:
  explicit Sides(std::span<const Cell> conditions) : memory_(2 * conditions.size() * sizeof(uint32_t)) {
    auto* const first_true = memory_.as<uint32_t>();
    uint32_t* const first_false = first_true + conditions.size();
    auto [done, trues] = split_in_lanes(conditions, first_true, first_false);
    unsigned other_tags = 0;
    // Sums in place of branches, which the data would keep mispredicting.
    for (uint32_t i = done; i < conditions.size(); ++i) {
      first_true[trues] = first_false[i - trues] = i;
      trues += static_cast<uint32_t>(conditions[i].units() & 1);
      other_tags |= conditions[i].tag() ^ Cell::kFlag;
    }
    sides_ = {RowNumbers(first_false, conditions.size() - trues), RowNumbers(first_true, trues)};
    are_all_ = other_tags == 0;
  }

  /// Only if are_all().
  RowNumbers where(bool holds) const { return sides_[holds ? 1 : 0]; }
  /// Whether none is varying, none or missing.
  bool are_all() const { return are_all_; }

 private:
  Scratch memory_;
  std::array<RowNumbers, 2> sides_;
  bool are_all_ = false;
};

}  // namespace

Column Evaluator::run(const Node& node, const Batch& batch) {
  constexpr int kMaxDepth = 1500;
  if (++depth_ > kMaxDepth) {
    refuse("{}: values use one another more than {} steps deep. Shorten the chain.",
           node.rule->syntax->source.place(node.span), kMaxDepth);
  }
  Column out = is_kept_for_day(node, *batch.frame) && batch.moment == batch.frame->moment
                   ? from_day(node, *batch.frame, batch.rows,
                              [&](RowNumbers places) { return run_picked(node, batch, places); })
                   : dispatch(node, batch);
  --depth_;
  return out;
}

Column Evaluator::dispatch(const Node& node, const Batch& batch) {
  switch (node.op) {
    case Op::local: {
      Column out = value(*node.value, *batch.frame, batch.rows);
      record_all(node, batch, out, out);
      return out;
    }
    case Op::join: return run_join(node, batch);
    case Op::row: return run_row(node, batch);
    case Op::field: return run_field(node, batch);
    case Op::lookup: return run_lookup(node, batch);
    case Op::previous: return run_previous(node, batch);
    case Op::carried: return run_carried(node, batch);
    case Op::on: return run_on(node, batch);
    case Op::choice: return run_choice(node, batch);
    case Op::otherwise: return run_otherwise(node, batch);
    case Op::logical_and:
    case Op::logical_or: return run_logic(node, batch);
    case Op::member_of: return run_member_of(node, batch);
    case Op::over_rows: return run_over_rows(node, batch);
    case Op::over_periods:
    case Op::peak: return run_over_periods(node, batch);
    case Op::over_subjects: return run_over_subjects(node, batch);
    case Op::share: return run_share(node, batch);
    default: break;
  }
  if (node.operands.empty()) return run_leaf(node, batch);
  Column out = run(*node.operands[0], batch);
  if (node.operands.size() == 1) {
    apply_unary(out.cells(), context(node, batch));
    record_all(node, batch, out, out);
  } else if (const Node& second = *node.operands[1]; second.literal != nullptr && has_no_steps()) {
    const Cell right = constant(second, batch);
    apply(node.op, out.cells(), {&right, true}, context(node, batch));
  } else {
    const Column right = run(*node.operands[1], batch);
    apply(node.op, out.cells(), {right.cells().data()}, context(node, batch));
    record_all(node, batch, out, out, right);
  }
  return out;
}

Column Evaluator::run_picked(const Node& node, const Batch& batch, RowNumbers picks) {
  if (picks.empty()) return column(0);
  if (picks.size() == batch.size()) return run(node, batch);
  const Scratch memory(picks.size() * sizeof(uint32_t));
  auto* const rows = memory.as<uint32_t>();
  for (size_t i = 0; i < picks.size(); ++i) rows[i] = batch.rows[picks[i]];
  std::vector<const Binding*> bindings(batch.bindings.empty() ? 0 : picks.size());
  for (size_t i = 0; i < bindings.size(); ++i) bindings[i] = batch.bindings[picks[i]];
  return run(node, {batch.frame, batch.moment, {rows, picks.size()}, bindings});
}

Column Evaluator::run_some(const Node& node, const Batch& batch, RowNumbers picks) {
  if (picks.size() == batch.size() || is_free_to_run(node, batch)) return run(node, batch);
  Column out = column(batch.size());
  std::ranges::fill(out.cells(), Cell::unset());
  const Column some = run_picked(node, batch, picks);
  scatter(some.cells(), picks, out.cells());
  if (recorder_ != nullptr) scatter(some.refs(), picks, out.refs());
  return out;
}

Cell Evaluator::constant(const Node& node, const Batch& batch) {
  const Moment& at = *batch.moment;
  switch (node.op) {
    case Op::none: return context(node, batch).none();
    case Op::day: return Cell::date(at.day);
    case Op::hour: return Cell::hour({at.when.time});
    case Op::clock_hour:
      return Cell::small(books_.calendar().clock_at(Hour{at.when.time}.start()).second / kSecondsPerHour);
    default: break;
  }
  const lang::Expr& literal = *node.literal;
  if (literal.form == lang::Expr::Form::number)
    return Cell::number(Fraction(literal.number), batch.moment->arena);
  if (literal.form == lang::Expr::Form::text) return Cell::text(symbols_->intern(literal.word));
  return literal.form == lang::Expr::Form::date ? Cell::date(literal.date) : Cell::flag(literal.flag);
}

Column Evaluator::run_leaf(const Node& node, const Batch& batch) {
  Column out = column(batch.size());
  const std::vector<Symbol>& keys = batch.frame->keys;
  if (node.op == Op::key) {
    for (size_t i = 0; i < out.size(); ++i) out[i] = Cell::text(keys[batch.rows[i]]);
  } else if (node.op == Op::key_part) {
    for (size_t i = 0; i < out.size(); ++i)
      out[i] = Cell::text(symbols_->part(keys[batch.rows[i]], node.index));
  } else if (node.op == Op::bound) {
    for (size_t i = 0; i < out.size(); ++i) {
      const Binding* binding = batch.bindings[i];
      for (size_t level = 0; level < node.index; ++level) binding = binding->outer;
      out[i] = Cell::row(binding->row);
      if (recorder_ != nullptr) out.ref(i) = recorder_->input(*binding->row);
    }
  } else {
    std::ranges::fill(out.cells(), constant(node, batch));
  }
  record_all(node, batch, out, out);
  return out;
}

Column Evaluator::run_join(const Node& node, const Batch& batch) {
  std::vector<Column> parts;
  parts.reserve(node.operands.size());
  for (const Node* operand : node.operands) parts.push_back(run(*operand, batch));
  Column out = column(batch.size());
  std::ranges::fill(out.cells(), Cell::text(Symbol::empty));
  for (const Column& part : parts) {
    const bool is_first = &part == parts.data();
    for (size_t i = 0; i < out.size(); ++i) {
      if (part[i].is_gap()) {
        out[i] = part[i].used();
      } else if (!out[i].is_gap()) {
        out[i] = is_first ? part[i] : Cell::text(symbols_->joined(out[i].as_text(), part[i].as_text()));
      }
    }
  }
  std::vector<Ref> refs(parts.size());
  for (size_t i = 0; recorder_ != nullptr && i < out.size(); ++i) {
    for (size_t part = 0; part < parts.size(); ++part) refs[part] = parts[part].ref(i);
    out.ref(i) = record_unless_plain(node, batch, i, out[i], refs);
  }
  return out;
}

Column Evaluator::run_row(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  const Slice& rows = slice(*node.table, batch.moment->when);
  std::vector<Ref> refs;
  const auto found = [&rows](Cell key) {
    if (key.is_gap()) return key.used();
    const Row* row = rows.find(key.as_text());
    return row != nullptr ? Cell::row(row) : rows.absent(key.as_text());
  };
  if (recorder_ == nullptr) {
    for (Cell& cell : out.cells()) cell = found(cell);
    return out;
  }
  const bool only_joins = has_no_steps() && !rows.has_ended_rows();
  const Scratch memory(out.size() * sizeof(Join));
  auto* const joins = memory.as<Join>();
  size_t count = 0;
  for (size_t i = 0; i < out.size(); ++i) {
    const Cell key = out[i];
    out[i] = found(key);
    const Row* row = out[i].is(Cell::kRow) ? &out[i].as_row() : nullptr;
    if (row != nullptr && only_joins) {
      joins[count++] = {&out.ref(i), recorder_->input(*row), batch.frame->keys[batch.rows[i]]};
      continue;
    }
    const std::array own{out.ref(i), row != nullptr ? recorder_->input(*row) : 0};
    if (key.is_gap() || !rows.has_ended_rows()) {
      out.ref(i) = record(node, batch, i, out[i], own);
      continue;
    }
    refs.assign(own.begin(), own.end());
    for (const Row& gone : rows.ended(key.as_text(), node.table->key_count()))
      refs.push_back(recorder_->input(gone));
    out.ref(i) = record(node, batch, i, out[i], refs);
  }
  if (count > 0) recorder_->join({joins, count}, batch.moment->arena);
  return out;
}

Column Evaluator::run_field(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  Slice::to_fields(out.cells(), node.index);
  record_all(node, batch, out, out);
  return out;
}

const lang::Value* Evaluator::target_of(const Node& node, When when) {
  const lang::Value* target = counterpart(*node.value, *moment(when, node.value->block->cadence).program);
  return target != nullptr && interchangeable(*node.value, *target) ? target : nullptr;
}

Column Evaluator::run_lookup(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  const lang::Value* target = target_of(node, batch.moment->when);
  if (target == nullptr) {
    std::ranges::fill(out.cells(), context(node, batch).fault(Gap::incompatible));
    record_all(node, batch, out, out);
    return out;
  }
  Frame& other = frame(*target->block, batch.moment->when);
  const Scratch memory(out.size() * sizeof(uint32_t));
  auto* const rows = memory.as<uint32_t>();
  size_t count = 0;
  for (const Cell key : out.cells()) {
    if (!key.is_gap()) rows[count++] = other.row_of(key.as_text());
  }
  Column found = value(*target, other, {rows, count});
  // Another day may have another version.
  const bool binds_version =
      node.rule->syntax->language > 1 && other.moment->when.is_hour() && other.moment != batch.frame->moment;
  if (count == out.size() && node.unbroken.empty() && !binds_version) {
    record_all(node, batch, found, out, found);
    return found;
  }
  std::vector<Ref> refs;
  for (size_t i = 0, next = 0; i < out.size(); ++i) {
    const Cell key = out[i];
    out[i] = key.is_gap() ? key.used() : found[next];
    if (recorder_ != nullptr) {
      refs.assign({out.ref(i), key.is_gap() ? 0 : found.ref(next)});
      if (binds_version && !key.is_gap())
        refs[1] = recorder_->keep(refs[1], *target->block->rule, batch.moment->arena);
    }
    if (!node.unbroken.empty() && !key.is_gap())
      out[i] = unless_broken(node, key.as_text(), *other.moment, out[i], refs);
    if (recorder_ != nullptr) out.ref(i) = record(node, batch, i, out[i], refs);
    next += key.is_gap() ? 0U : 1U;
  }
  return out;
}

Column Evaluator::run_on(const Node& node, const Batch& batch) {
  const Column days = run(*node.operands[1], batch);
  Column out = column(batch.size());
  std::map<When, std::vector<uint32_t>> groups;
  for (uint32_t i = 0; i < out.size(); ++i) {
    if (days[i].is_gap()) {
      out[i] = days[i].used();
    } else {
      groups[days[i].is(Cell::kHour) ? When::of(days[i].as_hour()) : When::of(days[i].as_date())].push_back(
          i);
    }
  }
  Arena& arena = batch.moment->arena;
  for (const auto& [when, picks] : groups) {
    const Column there =
        run_some(*node.operands[0], {batch.frame, &moment(when), batch.rows, batch.bindings}, picks);
    for (const uint32_t i : picks) {
      out[i] = there[i].copy_to(arena);
      if (recorder_ != nullptr) out.ref(i) = recorder_->keep(there.ref(i), *node.rule, arena);
    }
  }
  record_all(node, batch, out, out, days);
  return out;
}

void Evaluator::join_refs(const Batch& batch, const Column& out, const Column& more,
                          RowNumbers places) const {
  if (&more == &out) return;
  const std::span<Ref> refs = out.refs();
  const std::span<const Ref> added = more.refs();
  const std::span<const Symbol> keys = batch.frame->keys;
  const RowNumbers rows = batch.rows;
  const Scratch memory(added.size() * sizeof(Join));
  auto* const joins = memory.as<Join>();
  size_t count = 0;
  for (size_t i = 0; i < added.size(); ++i) {
    const size_t place = places.empty() ? i : places[i];
    if (Ref all = refs[place]; join_unasked(all, added[i])) {
      refs[place] = all;
    } else {
      joins[count++] = {&refs[place], added[i], keys[rows[place]]};
    }
  }
  if (count > 0) recorder_->join({joins, count}, batch.moment->arena);
}

void Evaluator::put_taken(const Batch& batch, const Column& taken, RowNumbers places,
                          const Column& out) const {
  scatter(taken.cells(), places, out.cells());
  if (recorder_ != nullptr) join_refs(batch, out, taken, places);
}

Column Evaluator::run_choice(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  if (has_no_steps() && !node.operands[0]->type.varying) {
    if (const Sides sides(out.cells()); sides.are_all()) {
      for (const bool holds : {true, false}) {
        Column taken = run_picked(*node.operands[holds ? 1 : 2], batch, sides.where(holds));
        if (taken.size() == out.size() && recorder_ == nullptr) return taken;
        put_taken(batch, taken, sides.where(holds), out);
      }
      return out;
    }
  }
  const bool both = every_branch();
  const Column yes =
      run_where(*node.operands[1], batch, [&](size_t i) { return both || is_ever(out[i], true); });
  const Column no =
      run_where(*node.operands[2], batch, [&](size_t i) { return both || is_ever(out[i], false); });
  const OpContext here = context(node, batch);
  select_all(out.cells(), yes.cells().data(), no.cells().data(), here);
  record_all(node, batch, out, out, yes, no);
  return out;
}

Column Evaluator::run_otherwise(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  const auto lacking = [&](size_t i) {
    return at_any_moment(out[i], [](Cell step) { return step.is(Cell::kNone); });
  };
  const Column fallback = run_where(*node.operands[1], batch, lacking);
  const OpContext here = context(node, batch);
  for (size_t i = 0; i < out.size(); ++i) {
    if (out[i].is(Cell::kNone)) {
      out[i] = fallback[i];
    } else if (lacking(i)) {
      out[i] = select(presence(out[i], here), out[i], fallback[i], here);
    }
  }
  record_all(node, batch, out, out, fallback);
  return out;
}

Column Evaluator::run_logic(const Node& node, const Batch& batch) {
  Column out = run(*node.operands[0], batch);
  const Cell decisive = Cell::flag(node.op == Op::logical_or);
  if (has_no_steps() && !node.operands[0]->type.varying) {
    if (const Sides sides(out.cells()); sides.are_all()) {
      const RowNumbers open = sides.where(node.op == Op::logical_and);
      const Column right = run_picked(*node.operands[1], batch, open);
      const OpContext here = context(node, batch);
      for (size_t i = 0; i < open.size(); ++i)
        if (!right[i].is(Cell::kFlag)) right[i] = apply(node.op, out[open[i]], right[i], here);
      put_taken(batch, right, open, out);
      return out;
    }
  }
  const bool both = every_branch();
  const Column right = run_where(*node.operands[1], batch, [&](size_t i) {
    return both || at_any_moment(out[i], [&](Cell step) { return step != decisive; });
  });
  for (Cell& cell : right.cells()) cell = Cell::either(cell.is(Cell::kUnset), decisive, cell);
  apply(node.op, out.cells(), {right.cells().data()}, context(node, batch));
  record_all(node, batch, out, out, right);
  return out;
}

Column Evaluator::run_member_of(const Node& node, const Batch& batch) {
  Column sought = run(*node.operands[0], batch);
  const OpContext here = context(node, batch);
  Column out = column(batch.size());
  std::ranges::fill(out.cells(), Cell::flag(false));
  if (std::ranges::all_of(sought.cells(), [](Cell cell) { return cell.is(Cell::kText); })) {
    for (const Node* operand : std::span(node.operands).subspan(1)) {
      const Cell text = constant(*operand, batch);
      for (size_t i = 0; i < out.size(); ++i)
        out[i] = Cell::either(sought[i] == text, Cell::flag(true), out[i]);
    }
    record_all(node, batch, out, sought);
    return out;
  }
  const Column item(batch.size(), false);
  for (const Node* operand : std::span(node.operands).subspan(1)) {
    std::ranges::fill(item.cells(), constant(*operand, batch));
    apply(Op::equal, item.cells(), {sought.cells().data()}, here);
    apply(Op::logical_or, out.cells(), {item.cells().data()}, here);
  }
  record_all(node, batch, out, sought);
  return out;
}

}  // namespace tieout::engine
