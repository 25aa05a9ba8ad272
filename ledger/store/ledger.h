#pragma once
// Reading a ledger. Opening walks the seals back from the signed head and checks every signer's rights; each
// block is found through those seals and re-hashed when read. So what is read was signed, and nothing signed
// is skipped.

#include <mutex>

#include "ledger/store/database.h"
#include "ledger/trust/cosign_request.h"
#include "ledger/trust/event_source.h"

namespace tieout {

/// The ledger as it was when opened.
class Ledger : public EventSource {
 public:
  explicit Ledger(const Path& path);
  ~Ledger() override;

  const std::string& origin() const { return authority_.genesis().origin; }
  /// Tells apart two ledgers that were given the same origin.
  const Hash& id() const { return commits_.front().seal_hash; }
  const std::vector<Commit>& commits() const { return commits_; }
  const Commit& head() const { return commits_.back(); }
  uint64_t size() const { return head().end(); }
  /// The commit that ends at `size`, or null.
  const Commit* commit_ending_at(uint64_t size) const;
  /// The signed checkpoint of one of this ledger's commits, its signature checked.
  std::string checkpoint(const Commit& commit) const;
  /// Throws CheckFailure unless this ledger's first events are the tree that `held` describes.
  void check_extends(const Checkpoint& held) const;
  /// The head, with proof that it extends the first `old_size` events.
  CosignRequest cosign_request(uint64_t old_size) const;

  std::vector<BlockRef> find(std::string_view stream, TimeRange range) const override;
  void read(const BlockRef& ref, Block& block) const override;
  const Authority& authority() const override { return authority_; }
  const Commit& commit_of(uint64_t position) const override;
  const CommitNotes& notes_of(uint64_t position) const override;

  /// The block, of whatever kind, that holds a leaf.
  BlockRef locate(uint64_t position) const;
  /// A subtree's hash. Large ones come from a cache: check any proof made from them against a signed root.
  Hash node(NodeId id) const;
  /// Sends a kept file's bytes, but only once all of them have been found to have the signed hash.
  void read_source(const CommitNotes::KeptSource& source, const ByteSink& sink) const;

 private:
  struct Place;
  struct StreamIndex {
    std::vector<const Place*> by_start;
    std::vector<int32_t> latest_so_far;  ///< the greatest `to` among by_start[0..i]
  };

  NodeReader nodes() const {
    return [this](NodeId id) { return node(id); };
  }
  /// Checked, since a proof made from a damaged cache would be taken for a fork.
  ConsistencyProof prove_extends(const TreeHead& earlier) const;
  void walk_seals();
  void index_sections();
  void check_signers();
  void fetch(const BlockRef& ref, Block& block) const;
  const std::vector<BlockRef>& blocks_of(const Place& place) const;
  /// The events of one stream in one commit.
  void visit(const Commit& commit, std::string_view stream,
             const std::function<void(const EventView&)>& each) const;

  DatabaseReader database_;
  std::vector<Commit> commits_;
  std::vector<std::unique_ptr<Place>> places_;  ///< every section, in ledger order
  std::map<std::string, StreamIndex, std::less<>> streams_;
  Authority authority_;

  mutable std::mutex cache_mutex_;
  mutable std::map<uint64_t, CommitNotes> notes_;
  mutable std::map<uint64_t, Hashes> leaf_hashes_;  ///< of the few blocks that node() last needed
};

/// The ledger's first `size` events. The ledger must outlive it.
class Snapshot final : public EventSource {
 public:
  explicit Snapshot(const Ledger& ledger) : Snapshot(ledger, ledger.size()) {}
  /// `size` is the end of a commit, or of one of its sections.
  Snapshot(const Ledger& ledger, uint64_t size) : ledger_(ledger), size_(size) {}

  const Ledger& ledger() const { return ledger_; }
  uint64_t size() const { return size_; }

  std::vector<BlockRef> find(std::string_view stream, TimeRange range) const override;
  void read(const BlockRef& ref, Block& block) const override { ledger_.read(ref, block); }
  /// That of the whole ledger, so that a key found compromised later is flagged in the past too.
  const Authority& authority() const override { return ledger_.authority(); }
  const Commit& commit_of(uint64_t position) const override { return ledger_.commit_of(position); }
  const CommitNotes& notes_of(uint64_t position) const override { return ledger_.notes_of(position); }

 private:
  const Ledger& ledger_;
  uint64_t size_;
};

/// The size of the ledger in `database`: that of the head file, or of a later commit that landed just before
/// a crash. Throws Damage if the database does not hold what the head file says was acknowledged.
uint64_t committed_size(const DatabaseReader& database);

}  // namespace tieout
