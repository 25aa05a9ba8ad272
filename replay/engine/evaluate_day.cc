// Much of an hourly rule reads only tables that hold all day. It is computed in the first hour that needs it.

#include "replay/engine/evaluator.h"

namespace tieout::engine {
namespace {

/// A gap that an hour has made names that hour, and a row's table holds all day.
bool lasts_all_day(Cell cell, const Moment& day) {
  return !cell.is_in_arena() || cell.is(Cell::kRow) || cell.lies_in(day.arena);
}

}  // namespace

Column Evaluator::from_day(const lang::Node& node, Frame& frame, RowNumbers rows,
                           const std::function<Column(RowNumbers)>& run_anew) {
  Moment& day = *frame.moment->around;
  DayMemo& memo = day.day_memos[frame.block];
  const size_t numbered = frame.day_rows.size();
  frame.day_rows.resize(frame.keys.size());
  for (size_t row = numbered; row < frame.keys.size(); ++row) {
    if (memo.rows.find(frame.keys[row]) == SymbolMap::kAbsent) memo.rows.set(frame.keys[row], memo.size++);
    frame.day_rows[row] = memo.rows.find(frame.keys[row]);
  }
  std::vector<Cell>& known = memo.cells[&node];
  known.resize(memo.size, Cell::unset());

  Column out = column(rows.size());
  std::vector<uint32_t> lacking;
  const std::span<Cell> cells = out.cells();
  const std::span<const Cell> by_day_row = known;
  const RowNumbers day_rows = frame.day_rows;
  // An hour's other work has pushed them out of the cache, and a loop of look-ups would wait for each in
  // turn.
  constexpr size_t kCellsPerCacheLine = 8;
  for (size_t i = 0; kCellsPerCacheLine * rows.size() > known.size() && i < known.size();
       i += kCellsPerCacheLine)
    __builtin_prefetch(&known[i]);
  for (size_t i = 0; i < rows.size(); ++i) {
    cells[i] = by_day_row[day_rows[rows[i]]];
    if (cells[i].is(Cell::kUnset)) [[unlikely]]
      lacking.push_back(static_cast<uint32_t>(i));
  }
  if (lacking.empty()) return out;

  is_filling_day_ = true;
  const Column fresh = run_anew(lacking);
  is_filling_day_ = false;
  for (size_t i = 0; i < lacking.size(); ++i) {
    cells[lacking[i]] = fresh[i];
    if (lasts_all_day(fresh[i], day)) known[frame.day_rows[rows[lacking[i]]]] = fresh[i];
  }
  return out;
}

}  // namespace tieout::engine
