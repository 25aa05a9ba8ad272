#pragma once

#include <algorithm>
#include <thread>
#include <vector>

namespace tieout {

/// Things that wait to be used again. A thread gets back one that it used itself where it can, since that
/// one's memory is still in its own core's caches. The caller does the locking.
template <typename Thing>
class Idle {
 public:
  bool empty() const { return things_.empty(); }
  void put(Thing thing, std::thread::id user) { things_.emplace_back(std::move(thing), user); }
  /// Not if empty().
  Thing take() {
    const auto own =
        std::ranges::find(things_.rbegin(), things_.rend(), std::this_thread::get_id(), &Used::second);
    const auto chosen = own == things_.rend() ? things_.begin() : std::prev(own.base());
    Thing thing = std::move(chosen->first);
    things_.erase(chosen);
    return thing;
  }

 private:
  using Used = std::pair<Thing, std::thread::id>;

  std::vector<Used> things_;
};

}  // namespace tieout
