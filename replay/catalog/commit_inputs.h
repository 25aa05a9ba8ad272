#pragma once

#include "ledger/trust/event_source.h"

namespace tieout {

/// One commit's input events, or its repeats, one after another.
class CommitInputs {
 public:
  enum class Of : uint8_t { tables, repeats };
  /// `events` must outlive it.
  CommitInputs(const EventSource& events, const Commit& commit, Of streams = Of::tables);

  /// Null at the end. Valid until the next advance(). A repeat has the position of the event that holds it.
  const EventView* current() const { return index_ < list_.size() ? &list_[index_] : nullptr; }
  void advance();

 private:
  void fill();

  const EventSource& events_;
  std::map<uint64_t, BlockRef> unread_;
  Block block_;
  std::vector<Repeats> repeats_;
  std::vector<EventView> list_;
  size_t index_ = 0;
};

}  // namespace tieout
