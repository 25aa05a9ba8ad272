#pragma once
// Making one commit. Everything is staged outside the ledger's folder, so a command that is refused or
// interrupted before commit() leaves that folder untouched.

#include <set>

#include "ledger/base/spool.h"
#include "ledger/store/ledger.h"
#include "ledger/store/tree_cache.h"
#include "ledger/trust/memory.h"

namespace tieout {

struct Signer {
  SigningKey key;
  /// Without it, nothing stops this signer from extending a ledger that was rolled back.
  std::optional<HeadMemory> memory = {};
};

/// One stream's events on their way into a commit.
struct PendingBlock {
  std::string stream;  ///< empty for a block list or a seal
  Leaves leaves;

  Hashes hashes = {};
  BlockSummary summary = {};
  Bytes record = {};
  std::vector<Subtree> subtrees = {};
};
using PendingBlocks = std::vector<PendingBlock>;

struct Receipt {
  uint64_t size = 0;
  /// What went wrong after the commit was safe, and whether it raised the ledger's format.
  Strings warnings;
};

class Writer {
 public:
  /// Extends the ledger at `path`. Refuses if another writer is at work, or if the key is not a current one.
  Writer(const Path& path, Signer signer);
  /// Starts a ledger, which appears at `path` with its first commit.
  Writer(const Path& path, Signer signer, const std::string& origin, const std::string& root_name);
  ~Writer();

  /// The ledger before this commit. A new one has none.
  const Ledger& ledger() const { return *ledger_; }
  const SigningKey& key() const { return signer_.key; }
  /// The highest among its events before this commit.
  uint16_t ledger_format() const { return format_of_ledger(path_); }
  /// The name of that key in ledger().
  const std::string& holder() const;
  /// Adds one block, and returns the position of its first event.
  uint64_t append(std::string_view stream, const std::vector<Bytes>& events);

  /// append() in three steps, for bulk. Batches must pass chain() in order, and stage() in the same order;
  /// the steps may run at the same time on different batches, and pack() on several.
  void chain(PendingBlocks& batch);
  static void pack(PendingBlocks& batch);
  void stage(const PendingBlocks& batch);

  /// Takes the next piece of source file `number`, made by compress() from at most kMaxSourcePieceBytes.
  void keep_piece(uint32_t number, ByteView frame);
  /// Records a source. Pieces of files that are not recorded are dropped.
  void add_source(Source source);

  /// Seals, signs and syncs. Refuses if the signer lacks a right that the commit needs, and throws Unfinished
  /// if the commit may have landed. Call it once.
  Receipt commit(const Reason& reason, int64_t posix_seconds);

 private:
  struct Staged {
    RecordKey key;
    Spool::Piece piece;
  };

  void link(PendingBlock& block);
  /// Ends the open section, and returns its block list if it needs one.
  std::optional<PendingBlock> close_section();
  void stage_record(const RecordKey& key, ByteView value);
  void stage_notes(const Reason& reason);
  Commit seal(int64_t posix_seconds);
  void check_rights(const Commit& commit) const;
  Receipt land(const Commit& commit);

  Path path_;
  Signer signer_;
  std::optional<File> turn_;
  std::unique_ptr<StagedFolder> new_folder_;
  std::unique_ptr<Ledger> ledger_;
  std::string origin_;

  // What chain() has done.
  uint64_t end_ = 0;
  Hash last_hash_;
  std::vector<Section> sections_;
  BlockList open_blocks_;

  // What stage() has done.
  GrowingTree tree_;
  uint16_t format_ = kFirstFormat;
  Spool spool_{size_t{96} << 20};
  std::vector<Staged> staged_;
  std::set<std::pair<std::string, uint32_t>> table_sources_;
  OwnedEvents key_events_;
  CommitNotes notes_;

  std::map<uint32_t, std::vector<Spool::Piece>> pieces_;
  std::vector<Source> sources_;
};

}  // namespace tieout
