#include "replay/catalog/commit_inputs.h"

namespace tieout {

CommitInputs::CommitInputs(const EventSource& events, const Commit& commit, Of streams) : events_(events) {
  for (const Section& section : commit.seal.sections) {
    if (streams == Of::tables ? !stream::is_table(section.stream) : section.stream != stream::kRepeats)
      continue;
    for (const BlockRef& ref : events.find(section.stream, section.range)) {
      if (ref.first >= commit.first() && ref.first < commit.end()) unread_.emplace(ref.first, ref);
    }
  }
  fill();
}

void CommitInputs::advance() {
  if (++index_ == list_.size()) fill();
}

void CommitInputs::fill() {
  list_.clear();
  index_ = 0;
  while (list_.empty() && !unread_.empty()) {
    const BlockRef ref = unread_.extract(unread_.begin()).mapped();
    events_.read(ref, block_);
    repeats_.clear();
    for (const EventView& event : block_.events.list()) {
      if (ref.stream != stream::kRepeats) {
        list_.push_back(event);
        continue;
      }
      for (const Bytes& input : repeats_.emplace_back(decode_repeats(event)).inputs)
        list_.push_back({event.position, input});
    }
  }
}

}  // namespace tieout
