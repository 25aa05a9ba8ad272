#include "ledger/proof/hash_batch.h"

#include <algorithm>
#include <cstring>

#include "ledger/proof/sha_lanes.h"

namespace tieout {

#ifdef __x86_64__
namespace {

using sha_lanes::kLanes;

/// Each message is padded, and is `blocks` long.
[[TIEOUT_LANES]] void hash_in_lanes(const std::array<const char*, kLanes>& messages,
                                    const std::array<uint32_t, kLanes>& blocks, Hash* out) {
  using namespace sha_lanes;
  State state;
  for (size_t i = 0; i < state.size(); ++i) state[i] = Lanes{} + kFirstState[i];
  const auto lengths = __builtin_bit_cast(Lanes, blocks);
  for (uint32_t block = 0, most = std::ranges::max(blocks); block < most; ++block) {
    Words words;
    for (size_t lane = 0; lane < kLanes; ++lane)
      std::memcpy(&words[lane], messages[lane] + kShaBlockBytes * std::min(block, blocks[lane] - 1),
                  kShaBlockBytes);
    turn(words);
    const State worked = after_rounds(state, words);
    for (size_t i = 0; i < state.size(); ++i) state[i] = lengths > block ? state[i] + worked[i] : state[i];
  }
  turn(state);
  std::memcpy(static_cast<void*>(out), state.data(), kLanes * Hash::kSize);
}

}  // namespace
#endif

std::span<const Hash> HashBatch::hashes() {
  hashes_.resize(size());
  size_t done = 0;
#ifdef __x86_64__
  for (; has_lanes() && done + kLanes <= size(); done += kLanes) {
    std::array<const char*, kLanes> starts;
    std::array<uint32_t, kLanes> blocks;
    for (size_t lane = 0; lane < kLanes; ++lane) {
      starts[lane] = bytes_.data() + messages_[done + lane].offset;
      blocks[lane] = static_cast<uint32_t>(messages_[done + lane].blocks);
    }
    hash_in_lanes(starts, blocks, &hashes_[done]);
  }
#endif
  for (; done < size(); ++done)
    hashes_[done] =
        sha256_of_padded(bytes_.data() + messages_[done].offset, messages_[done].blocks * kShaBlockBytes);
  return hashes_;
}

}  // namespace tieout
