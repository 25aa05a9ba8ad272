#pragma once
// SHA-256 of many short messages that do not depend on one another. A processor with AVX-512 takes sixteen at
// a time; any other takes them one by one, to the same results.

#include <span>
#include <vector>

#include "ledger/proof/hash.h"

namespace tieout {

class HashBatch {
 public:
  /// Room for the next message, of at most `most` bytes. Valid until finish().
  char* start(size_t most) {
    if (bytes_.size() < used_ + most + kPaddingRoom) bytes_.resize(2 * (used_ + most + kPaddingRoom));
    return bytes_.data() + used_;
  }
  /// The message ends at `end`.
  void finish(const char* end) {
    char* const message = bytes_.data() + used_;
    const auto size = static_cast<size_t>(end - message);
    const size_t padded = pad_message(message, size);
    messages_.push_back({used_, size, padded / kShaBlockBytes});
    used_ += padded;
  }

  size_t size() const { return messages_.size(); }
  ByteView message(size_t i) const { return {bytes_.data() + messages_[i].offset, messages_[i].size}; }
  /// One for each message, in order. Valid until the next call.
  std::span<const Hash> hashes();
  void clear() {
    messages_.clear();
    used_ = 0;
  }

 private:
  struct Message {
    size_t offset;
    size_t size;
    size_t blocks;
  };

  Bytes bytes_;
  size_t used_ = 0;
  std::vector<Message> messages_;
  std::vector<Hash> hashes_;
};

}  // namespace tieout
