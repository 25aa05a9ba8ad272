#pragma once
// Some of a ledger's events, with all that is needed to check them away from it. No I/O.

#include "ledger/trust/event_source.h"

namespace tieout {

/// The whole tree from left to right, as leaves and as the hashes of the complete subtrees between them. It
/// ends with a seal, and it holds the seal of every commit that it has a leaf of.
struct Excerpt {
  static constexpr char kLeaf = '\xFF';

  Bytes pieces;  ///< for each, kLeaf or the subtree's level
  Hashes subtrees;
  std::vector<Bytes> leaves;
  std::vector<Signature> signatures;  ///< for each seal
};

/// An excerpt whose every leaf has been found under a valid signature by a key with the right to write it.
/// It cannot know what was left out: a later correction, or a commit that took a right away.
class CheckedExcerpt final : public EventSource {
 public:
  /// find() sees only events before `horizon`. Throws Damage.
  CheckedExcerpt(const Excerpt& excerpt, uint64_t horizon);

  const std::vector<Commit>& commits() const { return commits_; }
  /// The highest of its events.
  uint16_t format() const;
  Checkpoint checkpoint() const { return {authority_.genesis().origin, commits_.back().tree}; }
  /// Throws CheckFailure if the ledger's first events were not `held`. Refuses if the excerpt cannot tell.
  void check_extends(const Checkpoint& held) const;
  /// Throws Damage if it holds no such event in that stream.
  EventView event(uint64_t position, std::string_view stream) const;

  std::vector<BlockRef> find(std::string_view stream, TimeRange range) const override;
  void read(const BlockRef& ref, Block& block) const override;
  const Authority& authority() const override { return authority_; }
  const Commit& commit_of(uint64_t position) const override;
  const CommitNotes& notes_of(uint64_t position) const override {
    return notes_.at(commit_of(position).end());
  }

 private:
  struct Held {
    Bytes bytes;
    uint64_t leaves = 0;
    std::string stream = {};
  };
  using Pending = std::vector<std::pair<uint64_t, ByteView>>;

  void join_parts(const Pending& leaves);
  void admit(const Commit& commit);

  uint64_t horizon_;
  std::vector<Commit> commits_;
  Authority authority_;
  std::map<uint64_t, Held> events_;
  std::map<uint64_t, CommitNotes> notes_;                                         ///< by the commit's end
  std::map<uint64_t, Hash> roots_;                                                ///< at each piece's end
  std::map<std::string, std::multimap<int32_t, uint64_t>, std::less<>> streams_;  ///< positions by time
};

}  // namespace tieout
