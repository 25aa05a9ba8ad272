#pragma once
// Evaluates checked rules over columns: each node runs once for all the keys of a period that reach it.
// evaluator.cc keeps periods and frames, and evaluate.cc runs nodes. The other evaluate_*.cc files run sums
// and the like, run what goes across a block's subjects, look back in time, look for holes, and spare a
// period what earlier ones have computed.

#include <algorithm>
#include <functional>

#include "replay/engine/column.h"
#include "replay/engine/opening.h"
#include "replay/engine/operators.h"

namespace tieout::engine {

struct Moment;
using RowNumbers = std::span<const uint32_t>;

/// What a block's nodes give in several of its periods alike, a row for each key that any of them has had.
struct SharedCells {
  SymbolMap rows;
  uint32_t size = 0;
  std::map<const lang::Node*, std::vector<Cell>> cells;  ///< unset where each period must compute its own
};

/// One block's values in one period, a row for each key that has been asked for.
struct Frame {
  /// One value's cells, by row.
  struct Memo {
    Column column;      ///< unset where it has not been asked for
    size_t known = 0;   ///< how many are neither unset nor pending
    int computing = 0;  ///< while above 0, some are pending
  };

  /// Its subjects, by some text of each.
  struct Groups {
    std::map<Symbol, std::vector<uint32_t>> rows;  ///< by subject
    std::vector<Symbol> of_row;
    std::vector<Ref> refs;  ///< by row: why it is in its group

    /// What some subject lacks that could be in any group; or unset.
    Cell unknown = Cell::unset();
    Ref unknown_subject = 0;
    std::vector<Cell> shares = {};  ///< of `share`, by row
    std::vector<Ref> share_refs = {};
  };

  const lang::Block* block;
  Moment* moment;
  std::vector<Symbol> keys = {};
  SymbolMap rows = {};
  std::vector<Memo> memos = {};  ///< by slot
  /// The rows whose keys the block's tables have, by subject. Filled by Evaluator::domain.
  std::optional<std::vector<uint32_t>> domain = {};
  std::vector<bool> in_domain = {};    ///< by row
  std::vector<Ref> subject_rows = {};  ///< by row: an input that shows that the key belongs
  std::map<const lang::Node*, Groups> groups = {};
  std::vector<uint32_t> shared_rows = {};  ///< by row: its row in the block's SharedCells
  bool has_numbered_domain = false;        ///< its domain is whole, and is its first rows in order

  [[gnu::always_inline]] uint32_t row_of(Symbol key) {
    const uint32_t row = rows.find(key);
    if (row != SymbolMap::kAbsent) return row;
    rows.set(key, static_cast<uint32_t>(keys.size()));
    keys.push_back(key);
    return static_cast<uint32_t>(keys.size() - 1);
  }
};

/// Which rows some tables have in a period.
struct Census {
  struct Sighting {
    const Table* table;
    When first;
    Ref ref;
    bool is_partial;  ///< it covers only part of an hour
    Symbol subject;   ///< its key in the block or table that the node goes over
  };
  /// By the key under which a node asks for them, and then by their own.
  std::map<Symbol, std::map<Symbol, Sighting>> rows;
};

/// One hour, day or month, and everything computed for it.
struct Moment {
  When when;
  Day day;                   ///< its first
  Moment* around = nullptr;  ///< an hour's day, or a day's month
  const lang::Program* program = nullptr;
  Arena arena;
  std::vector<std::unique_ptr<Frame>> frames;
  std::vector<std::unique_ptr<Slice>> slices;
  std::map<const lang::Node*, Census> censuses;
  std::map<const lang::Block*, SharedCells> of_hours;  ///< what holds all through a day
};

/// For one thread. Cells and references that it returns are valid until the next release().
class Evaluator {
 public:
  /// Evaluators that share `symbols` can exchange cells.
  explicit Evaluator(const Books& books, Recorder* recorder = nullptr,
                     std::shared_ptr<Symbols> symbols = std::make_shared<Symbols>());
  ~Evaluator();

  const Books& books() const { return books_; }
  const std::shared_ptr<Symbols>& symbols() const { return symbols_; }

  /// The block must be of the program in force at that time. A shorter period stands for the block's own that
  /// holds it.
  Frame& frame(const lang::Block& block, When when);
  RowNumbers domain(Frame& frame);
  std::string_view subject(const Frame& frame, uint32_t row) const;
  Column value(const lang::Value& value, Frame& frame, RowNumbers rows);
  /// The one cell of a value whose block has no keys.
  Column single(const lang::Value& value, When when);
  /// A node of the frame's block.
  Column evaluate(const lang::Node& node, Frame& frame, RowNumbers rows) {
    return run(node, {&frame, frame.moment, rows, {}});
  }
  Slice& slice(const Table& table, When when);
  /// A value's cells in one of its periods, computed from the start of its chain. Valid until the next call.
  const Carried& carried(const lang::Value& value, When when);
  /// May fill in all of a carried value's cells for a period, and then returns true. The periods before that
  /// one are not computed for it.
  using CarriedSource = std::function<bool(const lang::Value& value, When when, Carried& cells)>;
  void take_carried_from(CarriedSource source) { carried_source_ = std::move(source); }

  /// Frees every period but `day` and its month. Their values and all carried values stay.
  void release(Day day);
  /// For each table, the span of all the times that have been read. Nothing outside them can have mattered.
  const std::map<const Table*, TimeRange>& consulted() const { return consulted_; }
  /// The rules of other days that have been looked into, even if nothing of theirs was computed.
  const std::vector<const lang::Rule*>& consulted_rules() const { return consulted_rules_; }

 private:
  /// The row of an enclosing aggregate.
  struct Binding {
    const Row* row;
    const Binding* outer;
  };
  struct Batch {
    Frame* frame;
    Moment* moment;  ///< another than the frame's under `on` and `for each hour`
    RowNumbers rows;
    std::span<const Binding* const> bindings;  ///< empty outside aggregates

    size_t size() const { return rows.size(); }
  };
  /// All that a daily value depends on beside its key.
  struct Standing {
    std::vector<const Table*> tables;   ///< empty if its cells are not kept
    std::vector<uint64_t> events = {};  ///< of their rows, when the cells were computed
    std::optional<When> checked = {};   ///< the last day on which they were found the same
  };
  using History = std::map<int32_t, Carried>;

  Moment& moment(When when);
  /// The same, or the longer period of that cadence around it.
  Moment& moment(When when, Cadence at_least);
  /// Visits the hours or days of a period. What is made for them is freed on the way.
  void for_each_in(When period, Cadence cadence, const std::function<void(Moment&)>& visit);
  /// The value as the version in `program` has it, or null.
  const lang::Value* counterpart(const lang::Value& value, const lang::Program& program);
  /// The block's key that a row of one of its tables has.
  Symbol key_of(const Row& row, const lang::Domain& source);
  Column memoized(const lang::Value& value, Frame& frame, RowNumbers rows);
  /// Keeps the result in the memo too, where `rows` must be pending.
  Column compute(const lang::Value& value, Frame& frame, RowNumbers rows);
  /// Computes those of `rows` that the memo lacks.
  void compute_lacking(const lang::Value& value, Frame& frame, RowNumbers rows);
  void number_in_order(Frame& frame);
  /// From another block over the same tables, if that has one.
  bool copy_domain(Frame& frame);
  void share_decoded(Slice& rows);
  void add_to_domain(Frame& frame, const lang::Domain& source, When when);

  Column run(const lang::Node& node, const Batch& batch);
  Column dispatch(const lang::Node& node, const Batch& batch);
  /// A cell for each of the batch's rows that is numbered in `picks`.
  Column run_picked(const lang::Node& node, const Batch& batch, RowNumbers picks);
  /// The same, each in its row's place. The other cells are unset, or as it gives them.
  Column run_some(const lang::Node& node, const Batch& batch, RowNumbers picks);
  template <typename Wanted>
  Column run_where(const lang::Node& node, const Batch& batch, Wanted wanted);
  /// Whether running it for rows that do not need it costs less than picking the others, and changes nothing.
  /// A varying one could cut a steady result into pieces.
  bool is_free_to_run(const lang::Node& node, const Batch& batch) const {
    return recorder_ == nullptr && (node.literal != nullptr ||
                                    (node.op == lang::Op::local && !node.type.varying &&
                                     batch.frame->memos[node.value->slot].known == batch.frame->keys.size()));
  }
  /// A recorder must hear of each hour's steps.
  bool is_kept_for_day(const lang::Node& node, const Frame& frame) const {
    return node.holds_all_day && !node.operands.empty() && recorder_ == nullptr && !is_filling_day_ &&
           frame.moment->when.is_hour();
  }
  /// Gets the places, among the rows that were asked for, of those that have no cell yet.
  using RunAnew = std::function<Column(RowNumbers places)>;
  Column from_day(const lang::Node& node, Frame& frame, RowNumbers rows, const RunAnew& run_anew);
  /// For a daily sum over rows that hold until the next: what it gives for as long as they do. Otherwise
  /// null.
  SharedCells* standing_cells(const lang::Value& value, Frame& frame);
  Column from_shared(SharedCells& shared, const lang::Node& node, Frame& frame, RowNumbers rows,
                     const RunAnew& run_anew) const;
  /// Sets `out` at `places` to the cells that were computed for them, and joins their Refs.
  void put_taken(const Batch& batch, const Column& taken, RowNumbers places, const Column& out) const;
  /// Whether only which rows are reached matters, and not the way to them.
  bool has_no_steps() const {
    return recorder_ == nullptr || recorder_->detail() == Recorder::Detail::inputs;
  }
  Cell constant(const lang::Node& node, const Batch& batch);
  Column run_leaf(const lang::Node& node, const Batch& batch);
  Column run_join(const lang::Node& node, const Batch& batch);
  Column run_row(const lang::Node& node, const Batch& batch);
  Column run_field(const lang::Node& node, const Batch& batch);
  Column run_lookup(const lang::Node& node, const Batch& batch);
  Column run_on(const lang::Node& node, const Batch& batch);
  Column run_choice(const lang::Node& node, const Batch& batch);
  Column run_otherwise(const lang::Node& node, const Batch& batch);
  Column run_logic(const lang::Node& node, const Batch& batch);
  Column run_member_of(const lang::Node& node, const Batch& batch);

  Column run_over_rows(const lang::Node& node, const Batch& batch);
  Column run_over_periods(const lang::Node& node, const Batch& batch);

  Column run_over_subjects(const lang::Node& node, const Batch& batch);
  /// The node's value as the version in force for that period has it; null if there is none like it.
  const lang::Value* target_of(const lang::Node& node, When when);
  /// For total(...) or billed(...), in the frame of its value.
  const Frame::Groups& groups_of(const lang::Node& node, const lang::Value& target, Frame& frame);
  /// `parts` has a cell for each row of the frame's domain.
  Frame::Groups make_groups(Frame& frame, const std::vector<Column>& parts);
  Column run_share(const lang::Node& node, const Batch& batch);
  void share_out(const lang::Node& node, Frame& frame, Frame::Groups& groups, Symbol group);

  const Census& census(const lang::Node& node, When when);
  void add_to_census(const lang::Node& node, const lang::Domain& source, When when, Census& found);
  /// `cell`, unless the key lacks a row at `when` that it has elsewhere in the node's day or month, or has
  /// none at all. Adds its rows to `refs`.
  Cell unless_broken(const lang::Node& node, Symbol key, Moment& at, Cell cell, std::vector<Ref>& refs);
  /// Whether a row that the key has at other times is another's at `at`, such as another payer's. Adds what
  /// shows that to `refs`.
  bool has_moved(const lang::Node& node, Symbol key, Symbol row_key, Symbol subject, Moment& at,
                 std::vector<Ref>& refs);
  /// For a carried value that would start at `at`: missing if the key had a row earlier in the month, else
  /// unset. The Ref is that row's.
  std::pair<Cell, Ref> earlier_hole(const lang::Node& node, Symbol key, Moment& at);
  /// The bodies of an aggregate's terms; `counted` says at which moments each one counts.
  Column run_terms(const lang::Node& aggregate, const Batch& batch, Column& counted);

  Column run_previous(const lang::Node& node, const Batch& batch);
  /// Where the interval or period before ends, for one key.
  struct Before {
    When when;
    int second = kSecondsPerHour - 1;
    std::vector<Ref> refs = {};  ///< the rows that were passed over
  };
  using IntervalRows = std::map<Symbol, std::vector<const Row*>>;
  /// For each of a block's keys, its rows in the block's interval tables.
  IntervalRows interval_rows(const lang::Block& block, When hour);
  /// Passes over the earlier parts of an interval that runs on into `hour`.
  Before before_interval(const lang::Block& block, When hour, Symbol key);
  /// Sets the cells of `out` and `subject_rows` numbered in `picks`.
  void look_back(const lang::Node& node, const Batch& batch, When when, std::span<const uint32_t> picks,
                 const std::vector<Before>& befores, const Column& out, const Column& subject_rows);
  Column run_carried(const lang::Node& node, const Batch& batch);
  bool take_from_source(const lang::Value& value, When when);
  void carry(const lang::Value& value, When when);
  bool may_have_rows(const lang::Value& value, When when);

  Column column(size_t size) const { return {size, recorder_ != nullptr}; }
  OpContext context(const lang::Node& node, const Batch& batch) const {
    return {batch.moment->arena, *symbols_, node, batch.moment->when};
  }
  bool every_branch() const {
    return recorder_ != nullptr && recorder_->detail() == Recorder::Detail::every_branch;
  }
  Ref record(const lang::Node& node, const Batch& batch, size_t i, Cell cell,
             std::span<const Ref> operands) const {
    return recorder_->step(node, cell, operands, {batch.frame->keys[batch.rows[i]], batch.moment->when},
                           batch.moment->arena);
  }
  /// The same, unless only inputs are recorded and join_unasked() will do.
  Ref record_unless_plain(const lang::Node& node, const Batch& batch, size_t i, Cell cell,
                          std::span<const Ref> operands) const {
    Ref all = 0;
    bool is_joined = recorder_->detail() == Recorder::Detail::inputs;
    for (const Ref operand : operands) is_joined &= join_unasked(all, operand);
    return is_joined ? all : record(node, batch, i, cell, operands);
  }
  /// Under Detail::inputs: adds the Refs of `more` to those of `out`, at `places` if any are given.
  void join_refs(const Batch& batch, const Column& out, const Column& more, RowNumbers places = {}) const;
  /// Records a step for each of `out`'s cells, from the same rows of the operands.
  template <typename... Operands>
  void record_all(const lang::Node& node, const Batch& batch, Column& out,
                  const Operands&... operands) const {
    if (recorder_ == nullptr) return;
    if (has_no_steps()) {
      (join_refs(batch, out, operands), ...);
      return;
    }
    for (size_t i = 0; i < out.size(); ++i)
      out.ref(i) = record(node, batch, i, out[i], std::array{operands.ref(i)...});
  }

  const Books& books_;
  Recorder* recorder_;
  std::shared_ptr<Symbols> symbols_;
  BlockCache blocks_;
  std::vector<std::unique_ptr<Moment>> moments_;  ///< in the order of their making
  CarriedSource carried_source_;
  std::map<std::string, History> carried_;  ///< by the value's full name
  std::map<const Table*, TimeRange> consulted_;
  std::map<const Table*, DecodedRows> decoded_;
  std::map<const lang::Node*, Standing> standing_;  ///< by a value's body
  std::map<const lang::Block*, SharedCells> of_days_;
  std::vector<const lang::Rule*> consulted_rules_;
  int depth_ = 0;
  bool is_filling_day_ = false;
};

template <typename Wanted>
Column Evaluator::run_where(const lang::Node& node, const Batch& batch, Wanted wanted) {
  if (is_free_to_run(node, batch)) return run(node, batch);
  const Scratch memory(batch.size() * sizeof(uint32_t));
  auto* const picks = memory.as<uint32_t>();
  size_t count = 0;
  for (uint32_t i = 0; i < batch.size(); ++i) {
    picks[count] = i;
    count += wanted(i) ? 1U : 0U;
  }
  return run_some(node, batch, {picks, count});
}

}  // namespace tieout::engine
