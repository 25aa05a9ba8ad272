#pragma once
// The Merkle tree of RFC 6962 section 2.1. No I/O.

#include <functional>
#include <span>
#include <vector>

#include "ledger/proof/hash.h"

namespace tieout {

/// A complete subtree: the 2^level leaves from index * 2^level.
struct NodeId {
  unsigned level = 0;
  uint64_t index = 0;

  uint64_t first() const { return index << level; }
  uint64_t end() const { return (index + 1) << level; }
};

struct Subtree {
  NodeId id;
  Hash hash;
};

using NodeReader = std::function<Hash(NodeId)>;
using Hashes = std::vector<Hash>;

/// The fewest complete subtrees, none above `max_level`, that hold exactly the leaves [first, end).
std::vector<NodeId> cover(uint64_t first, uint64_t end, unsigned max_level = 62);
/// The subtrees of cover(first, first + leaves.size(), max_level), with their hashes.
std::vector<Subtree> reduce(uint64_t first, std::span<const Hash> leaves, unsigned max_level = 62);
Hash tree_root(std::span<const Hash> leaves);

/// A size and the root at that size. Proofs do not authenticate sizes: take both from one signed checkpoint.
struct TreeHead {
  uint64_t size = 0;
  Hash root;
  bool operator==(const TreeHead&) const = default;
};

/// The right edge of a growing tree: one hash for each set bit of its size, largest subtree first.
class Frontier {
 public:
  Frontier() = default;
  /// Empty unless there is one hash for each set bit of `size`.
  static std::optional<Frontier> from(uint64_t size, Hashes hashes);

  void append(const Hash& leaf) { append({{0, size_}, leaf}, nullptr); }
  /// `subtree` must start where the tree ends. `completed`, if any, hears of it and each subtree it
  /// completes.
  void append(Subtree subtree, const std::function<void(const Subtree&)>& completed);

  uint64_t size() const { return size_; }
  const Hashes& hashes() const { return hashes_; }
  Hash root() const;
  TreeHead head() const { return {size_, root()}; }
  bool operator==(const Frontier&) const = default;

 private:
  uint64_t size_ = 0;
  Hashes hashes_;
};

struct InclusionProof {
  Hashes hashes;
};
InclusionProof prove_inclusion(uint64_t index, uint64_t size, const NodeReader& read);
[[nodiscard]] bool check_inclusion(const InclusionProof& proof, uint64_t index, const Hash& leaf,
                                   const TreeHead& tree);

struct ConsistencyProof {
  Hashes hashes;
};
ConsistencyProof prove_consistency(uint64_t old_size, uint64_t size, const NodeReader& read);
[[nodiscard]] bool check_consistency(const ConsistencyProof& proof, const TreeHead& old_tree,
                                     const TreeHead& tree);

/// The root of the first `size` leaves.
Hash root_at(uint64_t size, const NodeReader& read);

Bytes join_hashes(std::span<const Hash> hashes);
/// Empty unless the length is a multiple of 32.
std::optional<Hashes> split_hashes(ByteView data);

}  // namespace tieout
