#include "ledger/proof/merkle.h"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "ledger/proof/hash_batch.h"

namespace tieout {
namespace {

Hash fold(const Hashes& largest_first) {
  if (largest_first.empty()) return sha256("");
  Hash root = largest_first.back();
  for (size_t i = largest_first.size() - 1; i-- > 0;) root = node_hash(largest_first[i], root);
  return root;
}

Hash range_root(uint64_t first, uint64_t end, const NodeReader& read) {
  Hashes hashes;
  for (const NodeId id : cover(first, end)) hashes.push_back(read(id));
  return fold(hashes);
}

/// Replaces the first half of `row` with the hashes of its pairs.
void hash_pairs(std::span<Hash> row) {
  constexpr size_t kPairsAtOnce = 128;
  constexpr size_t kPairBytes = 2 * Hash::kSize;
  thread_local HashBatch batch;
  for (size_t first = 0; first < row.size() / 2; first += kPairsAtOnce) {
    batch.clear();
    for (size_t i = first; i < std::min(first + kPairsAtOnce, row.size() / 2); ++i) {
      char* const message = batch.start(1 + kPairBytes);
      message[0] = kNodePrefix;
      std::memcpy(message + 1, &row[2 * i], kPairBytes);
      batch.finish(message + 1 + kPairBytes);
    }
    std::ranges::copy(batch.hashes(), &row[first]);
  }
}

uint64_t split_point(uint64_t first, uint64_t end) { return first + std::bit_floor(end - first - 1); }

/// The climb that both checks share (RFC 9162 sections 2.1.3.2 and 2.1.4.2). `step` learns on which side
/// each hash stands. False unless the hashes lead exactly to the top.
template <typename Step>
bool climb(uint64_t node, uint64_t last, std::span<const Hash> hashes, Step step) {
  for (const Hash& hash : hashes) {
    if (last == 0) return false;
    const bool on_left = node % 2 == 1 || node == last;
    step(hash, on_left);
    while (on_left && node % 2 == 0 && node != 0) {
      node /= 2;
      last /= 2;
    }
    node /= 2;
    last /= 2;
  }
  return last == 0;
}

}  // namespace

std::vector<NodeId> cover(uint64_t first, uint64_t end, unsigned max_level) {
  std::vector<NodeId> ids;
  while (first < end) {
    const unsigned level = std::min({max_level, static_cast<unsigned>(std::countr_zero(first)),
                                     static_cast<unsigned>(std::bit_width(end - first) - 1)});
    ids.push_back({level, first >> level});
    first = ids.back().end();
  }
  return ids;
}

std::vector<Subtree> reduce(uint64_t first, std::span<const Hash> leaves, unsigned max_level) {
  std::vector<Subtree> subtrees;
  Hashes row;
  for (const NodeId id : cover(first, first + leaves.size(), max_level)) {
    const auto part = leaves.subspan(id.first() - first, id.end() - id.first());
    row.assign(part.begin(), part.end());
    for (size_t width = row.size(); width > 1; width /= 2) hash_pairs({row.data(), width});
    subtrees.push_back({id, row[0]});
  }
  return subtrees;
}

Hash tree_root(std::span<const Hash> leaves) {
  Hashes hashes;
  for (const Subtree& subtree : reduce(0, leaves)) hashes.push_back(subtree.hash);
  return fold(hashes);
}

std::optional<Frontier> Frontier::from(uint64_t size, Hashes hashes) {
  if (hashes.size() != static_cast<size_t>(std::popcount(size))) return std::nullopt;
  Frontier frontier;
  frontier.size_ = size;
  frontier.hashes_ = std::move(hashes);
  return frontier;
}

void Frontier::append(Subtree subtree, const std::function<void(const Subtree&)>& completed) {
  if (subtree.id.first() != size_) throw std::logic_error("a subtree does not start where the tree ends");
  size_ = subtree.id.end();
  if (completed) completed(subtree);
  while (subtree.id.index % 2 == 1) {
    subtree = {{subtree.id.level + 1, subtree.id.index / 2}, node_hash(hashes_.back(), subtree.hash)};
    hashes_.pop_back();
    if (completed) completed(subtree);
  }
  hashes_.push_back(subtree.hash);
}

Hash Frontier::root() const { return fold(hashes_); }

Hash root_at(uint64_t size, const NodeReader& read) { return range_root(0, size, read); }

InclusionProof prove_inclusion(uint64_t index, uint64_t size, const NodeReader& read) {
  if (index >= size) throw std::logic_error("no such leaf");
  Hashes hashes;
  for (uint64_t first = 0, end = size; end - first > 1;) {
    const uint64_t middle = split_point(first, end);
    hashes.push_back(index < middle ? range_root(middle, end, read) : range_root(first, middle, read));
    (index < middle ? end : first) = middle;
  }
  std::ranges::reverse(hashes);
  return {hashes};
}

bool check_inclusion(const InclusionProof& proof, uint64_t index, const Hash& leaf, const TreeHead& tree) {
  if (index >= tree.size) return false;
  Hash root = leaf;
  const auto step = [&](const Hash& hash, bool on_left) {
    root = on_left ? node_hash(hash, root) : node_hash(root, hash);
  };
  return climb(index, tree.size - 1, proof.hashes, step) && root == tree.root;
}

ConsistencyProof prove_consistency(uint64_t old_size, uint64_t size, const NodeReader& read) {
  if (old_size > size) throw std::logic_error("the old tree is the larger");
  if (old_size == 0) return {};
  Hashes hashes;
  uint64_t first = 0;
  for (uint64_t end = size; old_size != end;) {
    const uint64_t middle = split_point(first, end);
    hashes.push_back(old_size <= middle ? range_root(middle, end, read) : range_root(first, middle, read));
    (old_size <= middle ? end : first) = middle;
  }
  if (first != 0) hashes.push_back(range_root(first, old_size, read));
  std::ranges::reverse(hashes);
  return {hashes};
}

bool check_consistency(const ConsistencyProof& proof, const TreeHead& old_tree, const TreeHead& tree) {
  if (old_tree.size > tree.size) return false;
  if (old_tree.size == 0 && old_tree.root != sha256("")) return false;
  if (old_tree.size == tree.size) return proof.hashes.empty() && old_tree.root == tree.root;
  if (old_tree.size == 0 || proof.hashes.empty()) return old_tree.size == 0 && proof.hashes.empty();

  const bool complete = std::has_single_bit(old_tree.size);
  Hash old_root = complete ? old_tree.root : proof.hashes.front();
  Hash root = old_root;
  const auto step = [&](const Hash& hash, bool on_left) {
    if (on_left) old_root = node_hash(hash, old_root);
    root = on_left ? node_hash(hash, root) : node_hash(root, hash);
  };
  const int skipped = std::countr_zero(old_tree.size);
  return climb((old_tree.size - 1) >> skipped, (tree.size - 1) >> skipped,
               std::span(proof.hashes).subspan(complete ? 0 : 1), step) &&
         old_root == old_tree.root && root == tree.root;
}

Bytes join_hashes(std::span<const Hash> hashes) {
  Bytes data;
  for (const Hash& hash : hashes) data += hash.view();
  return data;
}

std::optional<Hashes> split_hashes(ByteView data) {
  Hashes hashes;
  for (; !data.empty(); data.remove_prefix(Hash::kSize)) {
    const auto hash = Hash::from(data.substr(0, Hash::kSize));
    if (!hash) return std::nullopt;
    hashes.push_back(*hash);
  }
  return hashes;
}

}  // namespace tieout
