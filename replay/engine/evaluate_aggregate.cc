#include "replay/engine/evaluator.h"

#include <algorithm>
#include <ranges>

namespace tieout::engine {

using lang::Node;
using lang::Op;

namespace {

/// How many (row, term) pairs are evaluated at once.
constexpr size_t kTermsAtOnce = 8192;

Cell start_of(const OpContext& context) {
  switch (context.node.fold) {
    case Op::add: return Cell::small(0);
    case Op::joined: return Cell::text(Symbol::empty);
    case Op::logical_or: return Cell::flag(false);
    case Op::logical_and: return Cell::flag(true);
    default: return context.none();
  }
}

Cell fold_in(Cell total, Cell counted, Cell body, const OpContext& context) {
  const Cell with_term = is_ever(counted, true) ? accumulate(context.node.fold, total, body, context) : total;
  if (counted.is(Cell::kFlag)) return with_term;
  // An unknown filter is folded in like an unknown term, which keeps the gaps found so far.
  if (counted.is_gap()) return accumulate(context.node.fold, total, counted.used(), context);
  return select(counted, with_term, total, context);
}

}  // namespace

Column Evaluator::run_terms(const Node& aggregate, const Batch& batch, Column& counted) {
  const Node& term = *aggregate.operands[0];
  const bool over_rows = aggregate.op == Op::over_rows;
  if (term.operands.size() == 2) {
    counted = run(*term.operands[1], batch);
  } else {
    counted = column(batch.size());
    std::ranges::fill(counted.cells(), Cell::flag(true));
  }
  if (over_rows && aggregate.table->grain == Grain::interval) {
    const OpContext here = context(aggregate, batch);
    for (size_t i = 0; i < batch.size(); ++i)
      counted[i] = apply(Op::logical_and, counted[i], batch.bindings[i]->row->coverage(), here);
  }
  const bool all = every_branch();
  Column body =
      run_where(*term.operands[0], batch, [&](size_t i) { return all || is_ever(counted[i], true); });
  for (size_t i = 0; recorder_ != nullptr && i < batch.size(); ++i) {
    const Ref row = over_rows ? recorder_->input(*batch.bindings[i]->row) : 0;
    body.ref(i) = record(term, batch, i, counted[i], std::array{body.ref(i), counted.ref(i), row});
  }
  return body;
}

Column Evaluator::run_over_rows(const Node& node, const Batch& batch) {
  const OpContext here = context(node, batch);
  Slice& table = slice(*node.table, batch.moment->when);
  // Only its first keys find what was retracted.
  const bool is_by_first_keys =
      !node.searches() && std::ranges::equal(node.columns, std::views::iota(size_t{0}, node.columns.size()));
  const auto prefixes =
      node.operands.size() == 2 ? std::optional(run(*node.operands[1], batch)) : std::nullopt;
  const auto prefix = [&](size_t i) { return prefixes ? (*prefixes)[i] : Cell::text(Symbol::empty); };
  Column out = column(batch.size());

  const Slice::Search& search = table.search(node.columns);
  std::vector<uint32_t> rows;
  std::vector<Binding> bindings;
  std::vector<const Binding*> pointers;
  std::vector<size_t> ends;
  std::vector<Ref> refs;
  for (size_t first = 0; first < batch.size(); first += ends.size()) {
    rows.clear();
    bindings.clear();

    ends.clear();
    for (size_t i = first; i < batch.size() && rows.size() < kTermsAtOnce; ++i) {
      for (const Row* row :
           prefix(i).is_gap() ? std::span<const Row* const>() : search.having(prefix(i).as_text())) {
        rows.push_back(batch.rows[i]);
        bindings.emplace_back(row, batch.bindings.empty() ? nullptr : batch.bindings[i]);
      }
      ends.push_back(rows.size());
    }
    pointers.resize(bindings.size());
    for (size_t i = 0; i < bindings.size(); ++i) pointers[i] = &bindings[i];
    Column counted = column(0);
    const Column bodies =
        rows.empty() ? column(0) : run_terms(node, {batch.frame, batch.moment, rows, pointers}, counted);

    for (size_t i = first, term = 0; i < first + ends.size(); ++i) {
      out[i] = prefix(i).is_gap() ? prefix(i).used() : start_of(here);
      refs.clear();
      for (; term < ends[i - first]; ++term) {
        if (counted[term] != Cell::flag(false)) out[i] = fold_in(out[i], counted[term], bodies[term], here);
        if (recorder_ != nullptr) refs.push_back(bodies.ref(term));
      }
      if (!node.unbroken.empty() && !prefix(i).is_gap())
        out[i] = unless_broken(node, prefix(i).as_text(),
                               moment(batch.moment->when, cadence_of(node.table->grain)), out[i], refs);
      if (recorder_ == nullptr) continue;
      if (prefixes) refs.push_back(prefixes->ref(i));
      if (!is_by_first_keys) refs.push_back(recorder_->searched(table));
      if (is_by_first_keys && !prefix(i).is_gap()) {
        for (const Row& gone : table.ended(prefix(i).as_text(), node.columns.size()))
          refs.push_back(recorder_->input(gone));
      }
      out.ref(i) = record(node, batch, i, out[i], refs);
    }
  }
  return out;
}

Column Evaluator::run_over_periods(const Node& node, const Batch& batch) {
  const OpContext here = context(node, batch);
  Column out = column(batch.size());
  std::ranges::fill(out.cells(), start_of(here));
  std::vector<Cell> peaks(batch.size(), here.none());
  std::vector<std::vector<Ref>> refs(recorder_ != nullptr ? batch.size() : 0);
  for_each_in(batch.moment->when, node.cadence, [&](Moment& at) {
    Column counted = column(0);
    const Column bodies = run_terms(node, {batch.frame, &at, batch.rows, batch.bindings}, counted);
    for (size_t i = 0; i < out.size(); ++i) {
      const Cell before = out[i];
      out[i] = fold_in(before, counted[i].copy_to(here.arena), bodies[i].copy_to(here.arena), here);
      // Of two equals, max gives the first.
      if (out[i] != before) peaks[i] = at.when.is_hour() ? Cell::hour({at.when.time}) : Cell::date(at.day);
      if (recorder_ != nullptr) refs[i].push_back(recorder_->keep(bodies.ref(i), *node.rule, here.arena));
    }
  });
  for (size_t i = 0; node.op == Op::peak && i < out.size(); ++i) out[i] = out[i].is_gap() ? out[i] : peaks[i];
  for (size_t i = 0; i < refs.size(); ++i) out.ref(i) = record(node, batch, i, out[i], refs[i]);
  return out;
}

}  // namespace tieout::engine
