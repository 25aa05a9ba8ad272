#include "ledger/store/extract.h"

namespace tieout {
namespace {

/// By position; a long event has several.
std::map<uint64_t, Bytes> leaves_of(const Ledger& ledger, const std::set<uint64_t>& positions) {
  std::map<uint64_t, Bytes> leaves;
  Block block;
  for (auto next = positions.begin(); next != positions.end();
       next = positions.lower_bound(block.leaves.end())) {
    ledger.read(ledger.locate(*next), block);
    auto event = block.events.list().begin();
    bool wanted = false;
    block.leaves.for_each_leaf([&](uint64_t position, ByteView leaf, const Hash&) {
      if (event != block.events.list().end() && event->position == position)
        wanted = positions.contains((event++)->position);
      if (wanted) leaves[position] = leaf;
    });
  }
  return leaves;
}

}  // namespace

Excerpt extract(const Ledger& ledger, uint64_t size, std::set<uint64_t> positions,
                const std::set<uint64_t>& cuts) {
  Snapshot(ledger, size).for_each(stream::kKeys, [&](const EventView& event) {
    positions.insert(event.position);
  });
  std::map<uint64_t, Signature> seals{{size - 1, ledger.commit_of(size - 1).signature}};
  for (const uint64_t position : positions)
    seals[ledger.commit_of(position).end() - 1] = ledger.commit_of(position).signature;
  Excerpt excerpt;
  for (const auto& [position, signature] : seals) {
    positions.insert(position);
    excerpt.signatures.push_back(signature);
  }
  uint64_t next = 0;
  for (auto& [position, leaf] : leaves_of(ledger, positions)) {
    while (next < position) {
      const auto cut = cuts.upper_bound(next);
      const uint64_t end = cut == cuts.end() ? position : std::min(position, *cut);
      for (const NodeId id : cover(next, end)) {
        excerpt.pieces.push_back(static_cast<char>(id.level));
        excerpt.subtrees.push_back(ledger.node(id));
      }
      next = end;
    }
    excerpt.pieces.push_back(Excerpt::kLeaf);
    excerpt.leaves.push_back(std::move(leaf));
    ++next;
  }
  return excerpt;
}

}  // namespace tieout
