#pragma once
// A block is a run of leaves that is stored, read and re-hashed as one.

#include <deque>

#include "ledger/format/event.h"
#include "ledger/proof/keys.h"
#include "ledger/proof/leaf_chain.h"
#include "ledger/proof/merkle.h"

namespace tieout {

inline constexpr size_t kMaxLeafBytes = 65'535;
inline constexpr size_t kMaxBlockBytes = size_t{256} << 20;

/// What a block holds, before or after it has a place in the chain.
struct Leaves {
  uint64_t first = 0;
  Hash opening;  ///< hash of the leaf before the first
  Secret secret;
  uint32_t count = 0;
  Bytes frames;  ///< for each leaf, its event's length in two bytes (low first) and the event
  /// As stored, and not to be trusted: the hash before each sixteenth of the leaves but the first. With them
  /// the sixteen stretches are hashed side by side. May be empty.
  Hashes waypoints = {};

  /// Appends an event, in parts if it is too long for one leaf.
  void add(ByteView event);
  void add(const InputEvent& input);

  uint64_t end() const { return first + count; }
  /// Replaces `out` with the hash of each leaf.
  void hash(Hashes& out) const;
  /// The hash of the last leaf, for which every leaf is hashed.
  Hash closing() const;
  /// Visits each whole leaf: previous hash, salt and event.
  void for_each_leaf(
      const std::function<void(uint64_t position, ByteView leaf, const Hash& hash)>& visit) const;
};

/// The stored form. Two bytes of each leaf's hash are kept, so that a fault can be pinned to one event.
void pack_block(const Leaves& leaves, const Hashes& hashes, Bytes& record);
/// Throws Damage if the record is not a block. Proves nothing about its content.
void unpack_block(uint64_t first, ByteView record, Leaves& leaves);
/// The first leaf whose hash is not the one noted in the record, or in its waypoints.
std::optional<uint64_t> first_changed_leaf(ByteView record, const Leaves& leaves, const Hashes& hashes);

/// Whole events, with split ones joined again. The views point into the leaves and into this object.
class Events {
 public:
  Events() = default;
  Events(const Events&) = delete;
  Events& operator=(const Events&) = delete;

  void assign(const Leaves& leaves);
  const std::vector<EventView>& list() const { return list_; }

 private:
  std::vector<EventView> list_;
  std::deque<Bytes> joined_;
};

/// What a block's events have in common.
struct BlockSummary {
  Kind kind = Kind::input;  ///< of the first event
  TimeRange range;
  std::vector<uint32_t> sources;   ///< of inputs; ascending, each once
  uint16_t format = kFirstFormat;  ///< the highest

  bool fits(std::string_view stream_name) const;
};
/// Throws Damage if the events do not belong in one block.
BlockSummary summarize(const Events& events);

}  // namespace tieout
