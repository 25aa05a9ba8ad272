#pragma once
// Re-derives a whole ledger from its first event: every leaf, link, subtree, block list, seal, signature,
// right and kept file. It takes records in key order, so the first fault that it meets is the earliest.

#include "ledger/format/block.h"
#include "ledger/store/tree_cache.h"
#include "ledger/trust/authority.h"

namespace tieout {

/// Checks what the ledger cannot: that a block's inputs follow their table's definition. Returns that table's
/// name, or throws Damage. Called on several threads.
using InputInspector = std::function<std::string(const Events& inputs)>;

/// One record, and what can be worked out from it alone.
struct AuditItem {
  RecordKey key;
  Bytes value;

  Leaves leaves;
  Hashes hashes;
  Events events;
  BlockSummary summary;
  std::string table;
  std::vector<Subtree> subtrees;
  Bytes source_bytes;
  std::exception_ptr unknown;  ///< the Refusal of an event that only a newer version could have written
};

class Auditor {
 public:
  struct Options {
    unsigned threads = 0;
    InputInspector inspect = {};
    /// Whether stored subtree hashes and leaf hints count. They are not signed, and can be made again.
    bool check_caches = true;
    /// Sees each record, in order, once it has been taken. A commit is sound once its checkpoint has been
    /// seen.
    std::function<void(const AuditItem&)> taken = {};
  };

  explicit Auditor(Options options) : options_(std::move(options)) {}

  /// Takes records from `next` until it returns false. Throws Damage.
  void run(const std::function<bool(RecordKey&, Bytes&)>& next);

  /// The commits found sound, also after run() has thrown.
  const std::vector<Commit>& commits() const { return commits_; }
  uint64_t sound_size() const { return commits_.empty() ? 0 : commits_.back().end(); }
  const Authority& authority() const { return authority_; }
  uint64_t files_checked() const { return files_checked_; }
  /// The highest format of the events taken so far.
  uint16_t format() const { return format_; }
  /// For each commit that holds files signed by other parties, by its end: their keys.
  const std::multimap<uint64_t, PublicKey>& file_signers() const { return file_signers_; }

 private:
  struct SeenBlock {
    uint64_t first;
    ListedBlock entry;
    BlockSummary summary;
    std::string table;
    BlockList block_list;
  };
  struct KeptFile {
    Hasher hasher;
    uint64_t size = 0;
    uint32_t pieces = 0;
  };

  void examine(AuditItem& item) const;
  void check_link(const AuditItem& item) const;
  /// Follows only the hashes, to the commit's signature, which tells a newer version's events from damage.
  void take_unknown(const AuditItem& item);
  void take_block(const AuditItem& item);
  void take_seal(const AuditItem& item);
  void take_source(const AuditItem& item);
  void take_tree(const AuditItem& item);
  void take_checkpoint(const AuditItem& item);
  /// Checks the blocks from `next` on against one section, and moves `next` past them.
  void check_section(const Section& section, size_t& next) const;
  void check_files() const;
  void check_rights(const Commit& commit);

  Options options_;
  std::vector<Commit> commits_;
  Authority authority_;
  GrowingTree tree_;
  Hash last_hash_;
  uint64_t files_checked_ = 0;
  uint16_t format_ = kFirstFormat;
  std::multimap<uint64_t, PublicKey> file_signers_;

  // The commit in progress.
  std::vector<SeenBlock> blocks_;
  OwnedEvents key_events_;
  CommitNotes notes_;
  std::map<uint64_t, KeptFile> files_;
  std::optional<Seal> seal_;
  std::exception_ptr unknown_;
  uint64_t unknown_at_ = 0;
};

struct LedgerAudit {
  /// Records above the head, as an interrupted command leaves them. Nothing reads them.
  uint64_t unsigned_records = 0;
};

/// Runs `auditor` over the ledger at `path`, and checks that it reaches the acknowledged head. Throws Damage.
LedgerAudit audit_ledger(const Path& path, Auditor& auditor,
                         DatabaseReader::Mode mode = DatabaseReader::Mode::strict);

}  // namespace tieout
