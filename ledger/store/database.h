#pragma once
// A ledger's folder: a RocksDB database, and beside it the last checkpoint that was acknowledged.
// Nothing that is read through this file is trusted.

#include <memory>

#include "ledger/base/files.h"

namespace tieout {

/// Keys sort by position, so a commit only ever adds keys above all earlier ones.
struct RecordKey {
  enum Type : char {
    block = 'b',       ///< at its first leaf
    source = 'f',      ///< a compressed piece of a kept file, at its Source event
    tree = 't',        ///< the hashes of the large subtrees that end with this leaf
    checkpoint = 'z',  ///< at the seal; written last, it makes the commit exist
  };

  uint64_t position = 0;
  Type type = block;
  uint32_t piece = 0;

  Bytes encode() const;
  static std::optional<RecordKey> decode(ByteView key);
};

/// Subtrees of this level and above are stored. Smaller ones are re-hashed from their blocks.
inline constexpr unsigned kStoredLevel = 8;
inline constexpr size_t kMaxSourcePieceBytes = size_t{16} << 20;

Path database_folder(const Path& ledger);
/// Refuses, with advice, a path that holds no ledger.
void require_ledger(const Path& ledger);
/// As its folder is marked.
uint16_t format_of_ledger(const Path& ledger);

/// A view of the database as it was when opened. Writes nothing to the folder. Safe on several threads.
class DatabaseReader {
 public:
  enum class Mode : uint8_t {
    strict,
    /// If RocksDB will not open the folder, rebuild its file list in a scratch folder from the tables left.
    salvage,
  };
  explicit DatabaseReader(const Path& ledger, Mode mode = Mode::strict);
  ~DatabaseReader();

  /// The head file's content at the moment of opening, if there was one.
  const std::optional<Bytes>& acknowledged() const;
  /// False if there is no such record.
  [[nodiscard]] bool get(const RecordKey& key, Bytes& value) const;

  /// Records in key order. It must not outlive the reader.
  class Cursor {
   public:
    Cursor(const DatabaseReader& reader, uint64_t from);
    ~Cursor();
    /// False at the end. A key of unknown shape, or a read error, is Damage.
    bool next(RecordKey& key, Bytes& value);

   private:
    struct State;
    std::unique_ptr<State> state_;
  };

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Appends to the database. Readers wait to open while it exists.
class DatabaseWriter {
 public:
  /// Drops whatever an interrupted commit left at or above `size`. A size of 0 creates the database.
  DatabaseWriter(const Path& ledger, uint64_t size);
  ~DatabaseWriter();

  void put(const RecordKey& key, ByteView value);
  /// Makes every record durable.
  void sync();
  /// Records the head beside the database. Call it only after sync().
  void acknowledge(ByteView checkpoint_note);
  /// Marks the folder, so that earlier releases leave it alone. False if it needs no new mark.
  bool raise_format(uint16_t format);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tieout
