#include "replay/trace/item_sets.h"

#include <algorithm>
#include <utility>

namespace tieout::trace {

using engine::kSubsetBits;
using engine::kSubsetMark;
using engine::kSubsetMembers;
using engine::Ref;

/// Its alignment frees the low bits of its address for a subset's members.
struct alignas(128) ItemSets::Group {
  std::array<Ref, kSubsetBits> items;
};

namespace {

constexpr unsigned kGroupShift = kSubsetBits - std::countr_zero(alignof(ItemSets::Group));

bool is_subset(Ref ref) { return (ref & kSubsetMark) != 0; }
/// It points, with bit 1 set, to its size and then its items.
bool is_list(Ref ref) { return (ref & (kSubsetMark | 3)) == 2; }

const ItemSets::Group* group_of(Ref subset) {
  return std::bit_cast<const ItemSets::Group*>((subset & ~(kSubsetMark | kSubsetMembers)) >> kGroupShift);
}

Ref none_of(const ItemSets::Group* group) { return kSubsetMark | std::bit_cast<Ref>(group) << kGroupShift; }

template <typename Visit>
[[gnu::always_inline]] inline void for_each_item(Ref set, Visit visit) {
  if (is_subset(set)) {
    const auto& items = group_of(set)->items;
    for (Ref members = set & kSubsetMembers; members != 0; members &= members - 1)
      visit(items[static_cast<size_t>(std::countr_zero(members))]);
  } else if (is_list(set)) {
    const Ref* list = std::bit_cast<const Ref*>(set - 2);
    for (const Ref item : std::span(list + 1, list[0])) visit(item);
  } else if (set != 0) {
    visit(set);
  }
}

void sort_items(std::span<Ref> items) {
  constexpr size_t kFew = 10;
  if (items.size() > kFew) {
    if (!std::ranges::is_sorted(items)) std::ranges::sort(items);
    return;
  }
  // With no branch on the items, which would be mispredicted.
  for (size_t sorted = 1; sorted < items.size(); ++sorted) {
    Ref highest = items[sorted];
    for (Ref& item : items.first(sorted)) {
      const Ref lower = std::min(item, highest);
      highest ^= item ^ lower;
      item = lower;
    }
    items[sorted] = highest;
  }
}

Ref listed(std::span<const Ref> items, engine::Arena& arena) {
  if (items.size() < 2) return items.empty() ? 0 : items[0];
  Ref* list = arena.array<Ref>(items.size() + 1);
  list[0] = items.size();
  std::ranges::copy(items, list + 1);
  return std::bit_cast<Ref>(list) + 2;
}

}  // namespace

void gather(std::span<const Ref> sets, std::vector<Ref>& items) {
  constexpr size_t kManySets = 16;
  items.clear();
  if (sets.size() < kManySets) {
    const auto add = [&](Ref set) { for_each_item(set, [&](Ref item) { items.push_back(item); }); };
    Ref subsets = 0;
    for (size_t i = 0; i < sets.size(); ++i) {
      if (Ref both = subsets; is_subset(sets[i]) && engine::join_unasked(both, sets[i])) {
        subsets = both;
      } else if (sets[i] != 0 && (i == 0 || sets[i] != sets[i - 1])) {
        add(sets[i]);
      }
    }
    add(subsets);
  } else {
    // A sum's terms mostly repeat one input beside their own, and sorting costs more than this look.
    std::array<Ref, 31> recent{};
    for (const Ref set : sets) {
      for_each_item(set, [&](Ref item) {
        if (std::exchange(recent[item % recent.size()], item) != item) items.push_back(item);
      });
    }
  }
  sort_items(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

[[gnu::always_inline]] inline bool ItemSets::Slot::add(Ref set, Ref& subset) {
  if ((set ^ subset) <= kSubsetMembers) {
    subset |= set;
    return true;
  }
  if (is_list(set)) return false;
  bool fits = true;
  for_each_item(set, [&](Ref item) __attribute__((always_inline)) {
    const uint64_t mark = uint64_t{1} << (item * 0x9E37'79B9'7F4A'7C15 >> 58);
    size_t index = (seen & mark) == 0 ? size : 0;
    while (index < size && group->items[index] != item) ++index;
    if (index == kSubsetBits) {
      fits = false;
      return;
    }
    group->items[index] = item;
    size += index == size ? 1 : 0;
    seen |= mark;
    subset |= Ref{1} << index;
  });
  return fits;
}

[[gnu::always_inline]] inline ItemSets::Slot& ItemSets::slot_of(engine::Symbol key, engine::Arena& arena) {
  if (index_of(key) >= by_key_.size()) by_key_.resize(2 * index_of(key) + 1);
  Slot& slot = by_key_[index_of(key)];
  if (slot.arena != arena.serial()) slot = {arena.serial(), arena.array<Group>(1)};
  return slot;
}

Ref ItemSets::joined(std::span<const Ref> sets, engine::Symbol key, engine::Arena& arena) {
  Slot& slot = slot_of(key, arena);
  Ref subset = none_of(slot.group);
  for (const Ref set : sets) {
    if (!slot.add(set, subset)) return joined_as_list(sets, arena);
  }
  return (subset & kSubsetMembers) == 0 ? 0 : subset;
}

void ItemSets::join(std::span<const engine::Join> joins, engine::Arena& arena) {
  for (const auto& [all, more, key] : joins) {
    Slot& slot = slot_of(key, arena);
    Ref subset = none_of(slot.group);
    if (slot.add(*all, subset) && slot.add(more, subset)) {
      *all = (subset & kSubsetMembers) == 0 ? 0 : subset;
    } else {
      *all = joined_as_list(std::array{*all, more}, arena);
    }
  }
}

Ref ItemSets::joined_as_list(std::span<const Ref> sets, engine::Arena& arena) {
  gather(sets, items_);
  // A step often adds nothing to its one large operand.
  for (const Ref set : sets) {
    if (is_list(set) && *std::bit_cast<const Ref*>(set - 2) == items_.size()) return set;
  }
  return listed(items_, arena);
}

Ref ItemSets::copied(Ref set, engine::Arena& arena) {
  gather({&set, 1}, items_);
  return listed(items_, arena);
}

}  // namespace tieout::trace
