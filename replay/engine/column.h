#pragma once

#include <algorithm>

#include "replay/engine/recorder.h"

namespace tieout::engine {

/// A cell for each row of a batch, and a Ref too while recording. The cells start uninitialised, and the Refs
/// as 0.
class Column {
 public:
  Column() = default;
  Column(size_t size, bool with_refs)
      : size_(size), memory_(size * (with_refs ? sizeof(Cell) + sizeof(Ref) : sizeof(Cell))) {
    if (with_refs) std::ranges::fill(refs(), 0);
  }

  /// Its Refs start uninitialised too.
  static Column to_be_filled(size_t size, bool with_refs) {
    Column column(with_refs ? 2 * size : size, false);
    column.size_ = size;
    return column;
  }

  size_t size() const { return size_; }
  Cell& operator[](size_t i) const { return memory_.as<Cell>()[i]; }
  std::span<Cell> cells() const { return {memory_.as<Cell>(), size_}; }
  /// Only while recording.
  Ref& ref(size_t i) const { return refs()[i]; }
  std::span<Ref> refs() const { return {memory_.as<Ref>() + size_, size_}; }

 private:
  static_assert(sizeof(Cell) == sizeof(Ref));

  size_t size_ = 0;
  Scratch memory_;
};

}  // namespace tieout::engine
