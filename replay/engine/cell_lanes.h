#pragma once
// The commonest loops over cells, eight cells at a time. Each takes only what is surely safe, and leaves the
// rest, or on a processor without lanes everything, to the plain loop that calls it.

#include "replay/engine/cell.h"

namespace tieout::engine {

/// A run of cells, or one cell that stands for all of them.
struct Operand {
  const Cell* cells;
  bool is_one = false;

  Cell operator[](size_t i) const { return cells[is_one ? 0 : i]; }
  Operand from(size_t first) const { return {is_one ? cells : cells + first, is_one}; }
};

inline constexpr size_t kMostInLanes = 64;

/// out[i] = op(a[i], b[i]) for sums, differences, products and orderings of short numbers. Returns a bit for
/// each cell of `out` that it has not touched. `out` has from 1 to kMostInLanes cells, and may be `a`.
uint64_t apply_in_lanes(lang::Op op, Operand a, Operand b, std::span<Cell> out);

/// The sum of value times seconds, at the highest scale among the steps; or unset.
Cell weigh_in_lanes(const Curve& curve);

/// Appends the places of the first conditions to `trues` and `falses`, each of which has room for all. Stops
/// near the end, or before one that is not a flag.
struct SplitSoFar {
  uint32_t done = 0;
  uint32_t trues = 0;
};
SplitSoFar split_in_lanes(std::span<const Cell> conditions, uint32_t* trues, uint32_t* falses);

}  // namespace tieout::engine
