#pragma once
// What each operator does to cells, whether they are steady or curves. Nothing here throws: an overflow or a
// missing operand gives a missing cell, which matters only if a line reaches it.

#include "replay/engine/cell_lanes.h"

namespace tieout::engine {

struct OpContext {
  Arena& arena;
  Symbols& symbols;
  const lang::Node& node;
  When when;

  Cell none() const { return Cell::none({.when = when, .node = &node}, arena); }
  Cell fault(Gap::Cause cause) const {
    return Cell::none({.cause = cause, .when = when, .node = &node}, arena).used();
  }
};

/// a[i] = op(a[i], b[i])
void apply(lang::Op op, std::span<Cell> a, Operand b, const OpContext& context);
inline Cell apply(lang::Op op, Cell a, Cell b, const OpContext& context) {
  apply(op, {&a, 1}, {&b}, context);
  return a;
}

/// cells[i] = op(cells[i]), for the context's node, which has one operand.
void apply_unary(std::span<Cell> cells, const OpContext& context);

/// Whether the cell is there. Missing stays missing.
Cell presence(Cell cell, const OpContext& context);

/// At each moment, `yes` or `no` as the condition says. One that is never chosen may be unset.
Cell select_varying(Cell condition, Cell yes, Cell no, const OpContext& context);
inline Cell select(Cell condition, Cell yes, Cell no, const OpContext& context) {
  if (condition.is(Cell::kFlag)) return condition.units() != 0 ? yes : no;
  return select_varying(condition, yes, no, context);
}

/// conditions[i] = select(conditions[i], yes[i], no[i])
inline void select_all(std::span<Cell> conditions, const Cell* yes, const Cell* no,
                       const OpContext& context) {
  // Indexing in place of a branch, which the data would keep mispredicting.
  const std::array sides{no, yes};
  for (size_t i = 0; i < conditions.size(); ++i) {
    const Cell condition = conditions[i];
    conditions[i] = condition.is(Cell::kFlag) ? sides[static_cast<size_t>(condition.units())][i]
                                              : select_varying(condition, yes[i], no[i], context);
  }
}

/// Whether `test` holds for the cell at some moment of the hour.
template <typename Test>
bool at_any_moment(Cell cell, Test test) {
  if (!cell.is(Cell::kCurve)) return test(cell);
  const Curve& curve = cell.as_curve();
  for (size_t i = 0; i < curve.count; ++i) {
    if (test(curve.cells[i])) return true;
  }
  return false;
}

inline bool is_ever(Cell cell, bool wanted) {
  return at_any_moment(cell, [&](Cell step) { return step == Cell::flag(wanted); });
}

/// As apply(), except that `total` may be none, for "no term so far", under min and max.
Cell accumulate(lang::Op fold, Cell total, Cell term, const OpContext& context);

}  // namespace tieout::engine
