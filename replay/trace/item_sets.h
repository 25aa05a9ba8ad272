#pragma once
// Refs that stand for sets. An item is any Ref below 2^63 whose two lowest bits are not 10, and a set of one
// is that item. Most sets are subsets of the few items that one key has met in one period, which the
// evaluator can join by itself. Larger ones are sorted lists.

#include "replay/engine/recorder.h"

namespace tieout::trace {

/// Replaces `items` with those of the sets, ascending and each once.
void gather(std::span<const engine::Ref> sets, std::vector<engine::Ref>& items);

/// For one thread. A result lasts as long as the arena, if its items do.
class ItemSets {
 public:
  engine::Ref joined(std::span<const engine::Ref> sets, engine::Symbol key, engine::Arena& arena);
  void join(std::span<const engine::Join> joins, engine::Arena& arena);
  /// The same set, depending on no other arena.
  engine::Ref copied(engine::Ref set, engine::Arena& arena);

  struct Group;

 private:
  /// A key's latest group.
  struct Slot {
    uint64_t arena = 0;  ///< its serial
    Group* group = nullptr;
    size_t size = 0;
    uint64_t seen = 0;  ///< a bit for each item, by its hash, so that a new one seldom needs a search

    /// Adds the set's items to `subset`, which is of this group. False if there is no room.
    bool add(engine::Ref set, engine::Ref& subset);
  };

  Slot& slot_of(engine::Symbol key, engine::Arena& arena);
  engine::Ref joined_as_list(std::span<const engine::Ref> sets, engine::Arena& arena);

  std::vector<Slot> by_key_;
  std::vector<engine::Ref> items_;
};

}  // namespace tieout::trace
