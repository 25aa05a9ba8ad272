// Much of an hourly rule reads only tables that hold all day, and is computed in the first hour that needs
// it. Likewise a daily sum over tables that seldom change is kept until they do.

#include "replay/engine/evaluator.h"

namespace tieout::engine {
namespace {

/// Finds whether a node depends on its day only through rows that hold until the next.
struct StandingWalk {
  std::set<const lang::Value*> seen;
  std::vector<const Table*> tables;
  bool has_sum = false;

  bool passes(const lang::Node& node) {
    using lang::Op;
    const bool is_over_rows = node.op == Op::over_rows || node.op == Op::term || node.op == Op::bound;
    if (node.op == Op::day || !(is_over_rows || lang::can_hold_all_day(node.op)) || !node.unbroken.empty())
      return false;
    has_sum = has_sum || is_over_rows;
    if (node.table != nullptr) {
      if (node.table->grain != Grain::effective) return false;
      if (std::ranges::count(tables, node.table) == 0) tables.push_back(node.table);
    }
    if (node.value != nullptr && seen.insert(node.value).second &&
        (node.value->block->cadence != Cadence::day || !passes(*node.value->body)))
      return false;
    return std::ranges::all_of(node.operands, [&](const lang::Node* operand) { return passes(*operand); });
  }
};

/// A gap names the period that made it, and a period's rows and arena end with it.
bool outlasts(Cell cell, const Moment& period) {
  if (!cell.is_in_arena()) return true;
  // It may be the day's own only because it names this hour's gap already.
  if (cell.is(Cell::kMissing)) return false;
  return period.when.is_hour() && (cell.is(Cell::kRow) || cell.lies_in(period.around->arena));
}

}  // namespace

Column Evaluator::from_day(const lang::Node& node, Frame& frame, RowNumbers rows, const RunAnew& run_anew) {
  is_filling_day_ = true;
  Column out = from_shared(frame.moment->around->of_hours[frame.block], node, frame, rows, run_anew);
  is_filling_day_ = false;
  return out;
}

SharedCells* Evaluator::standing_cells(const lang::Value& value, Frame& frame) {
  if (recorder_ != nullptr || frame.block->cadence != Cadence::day) return nullptr;
  const auto [entry, is_new] = standing_.try_emplace(value.body);
  Standing& standing = entry->second;
  if (StandingWalk walk; is_new && walk.passes(*value.body) && walk.has_sum)
    standing.tables = std::move(walk.tables);
  if (standing.tables.empty()) return nullptr;
  SharedCells& shared = of_days_[frame.block];
  if (standing.checked == frame.moment->when) return &shared;
  std::vector<uint64_t> events;
  for (const Table* table : standing.tables) {
    for (const Row& row : slice(*table, frame.moment->when).rows()) events.push_back(row.event);
  }
  if (events != standing.events) shared.cells.erase(value.body);
  standing.events = std::move(events);
  standing.checked = frame.moment->when;
  return &shared;
}

Column Evaluator::from_shared(SharedCells& shared, const lang::Node& node, Frame& frame, RowNumbers rows,
                              const RunAnew& run_anew) const {
  const size_t numbered = frame.shared_rows.size();
  frame.shared_rows.resize(frame.keys.size());
  for (size_t row = numbered; row < frame.keys.size(); ++row) {
    if (shared.rows.find(frame.keys[row]) == SymbolMap::kAbsent)
      shared.rows.set(frame.keys[row], shared.size++);
    frame.shared_rows[row] = shared.rows.find(frame.keys[row]);
  }
  std::vector<Cell>& known = shared.cells[&node];
  known.resize(shared.size, Cell::unset());

  Column out = column(rows.size());
  std::vector<uint32_t> lacking;
  const std::span<Cell> cells = out.cells();
  const std::span<const Cell> by_shared_row = known;
  const RowNumbers shared_rows = frame.shared_rows;
  // An hour's other work has pushed them out of the cache, and a loop of look-ups would wait for each in
  // turn.
  constexpr size_t kCellsPerCacheLine = 8;
  for (size_t i = 0; kCellsPerCacheLine * rows.size() > known.size() && i < known.size();
       i += kCellsPerCacheLine)
    __builtin_prefetch(&known[i]);
  for (size_t i = 0; i < rows.size(); ++i) {
    cells[i] = by_shared_row[shared_rows[rows[i]]];
    if (cells[i].is(Cell::kUnset)) [[unlikely]]
      lacking.push_back(static_cast<uint32_t>(i));
  }
  if (lacking.empty()) return out;

  const Column fresh = run_anew(lacking);
  for (size_t i = 0; i < lacking.size(); ++i) {
    cells[lacking[i]] = fresh[i];
    if (outlasts(fresh[i], *frame.moment)) known[frame.shared_rows[rows[lacking[i]]]] = fresh[i];
  }
  return out;
}

}  // namespace tieout::engine
