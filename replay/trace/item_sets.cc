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
  uint64_t size;
  std::array<Ref, kSubsetBits> items;

  /// The item's bit, or 0 if it is new and there is no room.
  Ref member(Ref item) {
    size_t index = 0;
    while (index < size && items[index] != item) ++index;
    if (index == items.size()) return 0;
    if (index == size) items[size++] = item;
    return Ref{1} << index;
  }
};

namespace {

constexpr unsigned kGroupShift = kSubsetBits - std::countr_zero(alignof(ItemSets::Group));

bool is_subset(Ref ref) { return (ref & kSubsetMark) != 0; }
/// It points, with bit 1 set, to its size and then its items.
bool is_list(Ref ref) { return (ref & (kSubsetMark | 3)) == 2; }

const ItemSets::Group* group_of(Ref subset) {
  return std::bit_cast<const ItemSets::Group*>((subset & ~(kSubsetMark | kSubsetMembers)) >> kGroupShift);
}

template <typename Visit>
void for_each_item(Ref set, Visit visit) {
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
    Ref subsets = 0;
    for (const Ref set : sets) {
      if (Ref both = subsets; is_subset(set) && engine::join_unasked(both, set)) {
        subsets = both;
      } else {
        for_each_item(set, [&](Ref item) { items.push_back(item); });
      }
    }
    for_each_item(subsets, [&](Ref item) { items.push_back(item); });
  } else {
    // A sum's terms mostly repeat one input beside their own, and sorting costs more than this look.
    std::array<Ref, 31> recent{};
    for (const Ref set : sets) {
      for_each_item(set, [&](Ref item) {
        if (std::exchange(recent[item % recent.size()], item) != item) items.push_back(item);
      });
    }
  }
  if (!std::ranges::is_sorted(items)) std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

Ref ItemSets::joined(std::span<const Ref> sets, engine::Symbol key, engine::Arena& arena) {
  if (index_of(key) >= by_key_.size()) by_key_.resize(2 * index_of(key) + 1);
  Slot& slot = by_key_[index_of(key)];
  if (slot.arena != arena.serial()) {
    slot = {arena.serial(), arena.array<Group>(1)};
    slot.group->size = 0;
  }
  Group& group = *slot.group;
  const Ref own = kSubsetMark | std::bit_cast<Ref>(&group) << kGroupShift;
  Ref members = 0;
  bool fits = true;
  for (size_t i = 0; fits && i < sets.size(); ++i) {
    if ((sets[i] & ~kSubsetMembers) == own) {
      members |= sets[i] & kSubsetMembers;
    } else if (is_list(sets[i])) {
      fits = false;
    } else {
      for_each_item(sets[i], [&](Ref item) {
        const Ref member = group.member(item);
        fits = fits && member != 0;
        members |= member;
      });
    }
  }
  if (fits) return members == 0 ? 0 : own | members;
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
