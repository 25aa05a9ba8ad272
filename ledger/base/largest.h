#pragma once

#include <functional>
#include <map>

namespace tieout {

/// Keeps the items of greatest size, and of equals the first. They are listed greatest first.
template <typename Size, typename Item>
class Largest {
 public:
  /// `make` is called only if the item is among the `most` largest so far.
  template <typename Make>
  void offer(const Size& size, size_t most, Make make) {
    if (items_.size() < most || (most > 0 && items_.rbegin()->first < size)) items_.emplace(size, make());
    keep(most);
  }
  void keep(size_t most) {
    while (items_.size() > most) items_.erase(std::prev(items_.end()));
  }

  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }
  bool empty() const { return items_.empty(); }

 private:
  std::multimap<Size, Item, std::greater<>> items_;
};

}  // namespace tieout
