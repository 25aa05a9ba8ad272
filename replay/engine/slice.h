#pragma once
// One table's rows for one hour or day, with corrections, retractions and last days applied. Cells are
// decoded when asked for.

#include "replay/catalog/books.h"
#include "replay/engine/cell.h"

namespace tieout::engine {

class Slice;

/// How an event's intervals lie in the hour.
struct Shape {
  size_t steps;
  const uint16_t* ends;
  const Cell* covered;  ///< for each step, whether a row covers it
  Cell coverage;        ///< the same as one cell
};

/// One input event.
struct Row {
  Symbol key;
  int32_t time;
  uint32_t source_row;
  uint32_t source;
  uint64_t event;
  uint16_t rows;       ///< 0 in a retraction
  uint16_t columns;    ///< in the definition that it was written under
  const Shape* shape;  ///< null if one row covers the whole period
  ByteView values;
  Slice* slice;

  /// Not for a row that has ended.
  Cell field(size_t column) const;
  Cell coverage() const { return shape == nullptr ? Cell::flag(true) : shape->coverage; }
};

/// Keeps the few blocks that span several periods, so that each is read and re-hashed once.
class BlockCache {
 public:
  explicit BlockCache(const EventSource& events) : events_(events) {}
  std::shared_ptr<const Block> get(const BlockRef& ref, bool worth_keeping);

 private:
  /// The table's last block, if nothing uses it still: its buffers are of the right size, and need no
  /// clearing.
  std::shared_ptr<Block> reusable(std::string_view table);

  const EventSource& events_;
  std::map<std::string, std::shared_ptr<Block>, std::less<>> last_read_;
  std::map<uint64_t, std::shared_ptr<const Block>> kept_;
  size_t bytes_ = 0;
};

/// The times of the events that can give a table its rows at `when`, which must be of the table's own grain.
TimeRange event_range(const Table& table, When when);

/// The cells of some rows that need no arena. An effective table's rows seldom change from day to day.
struct DecodedRows {
  std::vector<uint64_t> events;
  std::vector<Cell> cells;
};

class Slice {
 public:
  /// All arguments must outlive it.
  Slice(const Table& table, When when, const Books& books, BlockCache& blocks, Symbols& symbols,
        Arena& arena);
  Slice(const Slice&) = delete;
  Slice& operator=(const Slice&) = delete;

  const Table& table() const { return table_; }
  When when() const { return when_; }
  /// The position of its latest event; 0 if it has none.
  uint64_t last_event() const { return last_event_; }
  /// By key.
  std::span<const Row> rows() const { return rows_; }
  const Row* find(Symbol key) const {
    const uint32_t row = index_.find(key);
    return row == SymbolMap::kAbsent ? nullptr : &rows_[row];
  }
  /// Its rows, by their texts in some columns.
  struct Search {
    SymbolMap lists_by_key = {};
    std::vector<std::vector<const Row*>> lists = {};

    /// The rows whose texts are the parts of `wanted`, by key.
    std::span<const Row* const> having(Symbol wanted) const {
      const uint32_t list = lists_by_key.find(wanted);
      return list == SymbolMap::kAbsent ? std::span<const Row* const>() : lists[list];
    }
  };
  const Search& search(const std::vector<size_t>& columns);
  /// A row's texts in `columns`, as one key. Empty if one of them is.
  std::optional<Symbol> key_in(const Row& row, const std::vector<size_t>& columns);
  /// The retractions, and the rows past their last day, that decide what is absent among the keys whose first
  /// `parts` are `prefix`.
  std::span<const Row> ended(Symbol prefix, size_t parts) const;
  Cell absent(Symbol key) const {
    return Cell::none({.cause = Gap::no_row, .key = key, .when = when_, .table = &table_}, arena_);
  }

  bool has_ended_rows() const { return !ended_.empty(); }

  /// Of one of rows().
  Cell field(const Row& row, size_t column) {
    const Cell known = decoded(column)[&row - rows_.data()];
    return known.is(Cell::kUnset) ? decode(row, column) : known;
  }
  /// Replaces each row by its cell in `column`. They must be of one slice.
  static void to_fields(std::span<Cell> cells, size_t column);
  /// Each takes the cells that the other has decoded. If `known` is of other rows, it starts afresh.
  void exchange(DecodedRows& known);

 private:
  /// A cell for each of rows(), unset until it is decoded.
  Cell* decoded(size_t column) {
    if (decoded_ == nullptr) make_room();
    return decoded_ + column * rows_.size();
  }
  void make_room();
  /// Decodes the short numbers before column `end`, eight rows at a time, and returns how many rows that was.
  size_t decode_in_lanes(size_t end);
  Cell decode(const Row& row, size_t column);
  void add(const EventView& event, const InputEvent& input, const Table& written);
  void keep_latest();
  void drop_expired(size_t last_day);

  const Table& table_;
  size_t keys_;
  When when_;
  Symbols& symbols_;
  Arena& arena_;
  std::vector<std::shared_ptr<const Block>> blocks_;
  std::vector<Row> rows_;
  std::vector<Row> ended_;
  SymbolMap index_;
  Cell* decoded_ = nullptr;                         ///< column after column
  std::map<std::vector<size_t>, Search> searches_;  ///< made when first asked for
  uint64_t last_event_ = 0;
  bool plain_ = true;  ///< so far in key order, each key once, and none retracted
  ByteView last_shape_bytes_;
  const Shape* last_shape_ = nullptr;
};

inline Cell Row::field(size_t column) const { return slice->field(*this, column); }

}  // namespace tieout::engine
