#pragma once
// Rows that have been read, sorted into buckets by table and time, so that files of any size and order can
// become blocks in bounded memory.

#include <map>

#include "ledger/base/spool.h"
#include "replay/core/cells.h"

namespace tieout {

/// One row of a document, understood.
struct ReadRow {
  uint32_t line = 0;
  std::string key;
  Instant start;  ///< in tables by the hour or interval
  Instant end;
  Day day;           ///< in the others
  Bytes cells;       ///< one for each column after the keys
  size_t field = 0;  ///< of a value that stands across the page
};
using RowSink = std::function<void(const ReadRow&)>;

/// A row, or the part of it that lies in one hour. Its views point into its bucket's bytes.
struct StagedRow : cells::RowView {
  ByteView key;
  uint32_t source = 0;
  uint32_t line = 0;

  bool overlaps(const StagedRow& other) const {
    return span.end == 0 || (span.start < other.span.end && other.span.start < span.end);
  }
  bool has_values_of(const StagedRow& other) const { return span == other.span && cells == other.cells; }
};

/// Some rows of one document.
class RowBatch {
 public:
  void add(int32_t time, uint32_t line, ByteView key, ByteView cells, int64_t start = 0, int64_t end = 0);
  /// Cuts it at the hours.
  void add_interval(Instant start, Instant end, uint32_t line, ByteView key, ByteView cells);
  size_t bytes() const { return bytes_; }
  void clear();

 private:
  friend class Staging;
  struct Rows {
    Bytes bytes;
    size_t size = 0;  ///< how much of `bytes` is in use
    size_t count = 0;
  };

  std::map<int32_t, Rows> by_time_;
  int32_t last_time_ = 0;
  Rows* last_ = nullptr;
  std::vector<Bytes> spare_;
  size_t bytes_ = 0;
};

class Staging {
 public:
  struct Piece {
    Spool::Piece bytes;
    uint32_t source;
    uint32_t line_base;
    size_t rows;
  };
  using Bucket = std::vector<Piece>;  ///< in reading order
  using Buckets = std::map<int32_t, Bucket>;

  explicit Staging(size_t memory_bytes = size_t{160} << 20) : spool_(memory_bytes) {}

  /// `line_base` is added to the batch's line numbers.
  void add(const Table& table, uint32_t source, uint32_t line_base, const RowBatch& batch);
  void forget(const Table& table, uint32_t source);

  const std::map<std::string, Buckets>& tables() const { return tables_; }
  /// Replaces `rows`. They point into the staging or into `buffers`.
  void read(const Bucket& bucket, std::vector<Bytes>& buffers, std::vector<StagedRow>& rows) const;

 private:
  Spool spool_;
  std::map<std::string, Buckets> tables_;
};

/// Stages one table's rows a batch at a time.
class RowStager {
 public:
  /// The staging and the table must outlive it.
  RowStager(Staging& staging, const Table& table, uint32_t source)
      : staging_(staging), table_(table), source_(source) {}

  /// True if that filled a batch.
  bool add(const ReadRow& row);
  /// For the rows that follow.
  void set_source(uint32_t source);
  /// Call it after the last row.
  void flush();

 private:
  Staging& staging_;
  const Table& table_;
  uint32_t source_;
  RowBatch batch_;
};

}  // namespace tieout
