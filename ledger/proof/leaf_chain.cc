#include "ledger/proof/leaf_chain.h"

#include <algorithm>
#include <bit>

#include "ledger/proof/sha_lanes.h"

namespace tieout {

#ifdef __x86_64__
namespace {

/// Each lane runs through one stretch, a block at a time, so none waits for another's longer leaf. No message
/// is copied: its salt and event are loaded in place, and the rest is added to the words.
class StretchLanes {
 public:
  using Lanes = sha_lanes::Lanes;
  using State = sha_lanes::State;

  [[TIEOUT_LANES]] StretchLanes(const StretchHashes& befores, ByteView salts,
                                std::span<const ByteView> events)
      : salts_(salts), events_(events) {
    for (size_t lane = 0; lane < kStretches; ++lane) {
      leaf_[lane] = static_cast<uint32_t>(stretch_start(lane, events.size()));
      last_leaf_[lane] = static_cast<uint32_t>(stretch_start(lane + 1, events.size()) - 1);
      for (size_t i = 0; i < state_.size(); ++i)
        state_[i][lane] = static_cast<uint32_t>(read_big_endian(befores[lane].view().substr(4 * i, 4)));
    }
  }

  [[TIEOUT_LANES]] StretchHashes run(std::span<Hash> all) {
    State lasts{};
    // A lane that has ended goes on with its last leaf, to no effect.
    for (Signed running = leaf_ <= last_leaf_; lanes_where(running) != 0;) {
      const Signed ends_leaf = hash_block();
      done_ = ends_leaf ? 0 : done_ + static_cast<int>(kShaBlockBytes);
      if (!all.empty()) give(lanes_where(running & ends_leaf), all);
      const Signed ends_stretch = running & ends_leaf & (leaf_ == last_leaf_);
      if (lanes_where(ends_stretch) != 0) {
        for (size_t i = 0; i < lasts.size(); ++i) lasts[i] = ends_stretch ? state_[i] : lasts[i];
        running &= ~ends_stretch;
      }
      leaf_ = (ends_leaf & (leaf_ < last_leaf_)) ? leaf_ + 1 : leaf_;
    }
    sha_lanes::turn(lasts);
    return __builtin_bit_cast(StretchHashes, lasts);
  }

 private:
  static_assert(kStretches == sha_lanes::kLanes && kLeafPrefix == ByteView("\0", 1));
  using Signed = int32_t __attribute__((vector_size(sizeof(Lanes))));
  static constexpr int kSaltAt = 1 + Hash::kSize;
  static constexpr int kEventAt = 1 + kLeafHeadBytes;
  /// With more of the message in a block, its padding takes another.
  static constexpr int kMostInLastBlock = 55;

  [[TIEOUT_LANES, gnu::always_inline]] static unsigned lanes_where(Signed holds) {
    return _mm512_movepi32_mask(__builtin_bit_cast(__m512i, holds));
  }
  /// For a masked load, which touches only the bytes that it takes.
  static const void* moved(const char* bytes, int by) {
    return std::bit_cast<const void*>(std::bit_cast<intptr_t>(bytes) + by);
  }

  [[TIEOUT_LANES, gnu::always_inline]] void give(unsigned lanes, std::span<Hash> all) const {
    if (lanes == 0) return;
    State turned = state_;
    sha_lanes::turn(turned);
    const auto hashes = __builtin_bit_cast(StretchHashes, turned);
    for (; lanes != 0; lanes &= lanes - 1) {
      const auto lane = static_cast<size_t>(std::countr_zero(lanes));
      all[leaf_[lane]] = hashes[lane];
    }
  }

  /// Returns the lanes in which it ended a leaf.
  [[TIEOUT_LANES, gnu::always_inline]] Signed hash_block() {
    sha_lanes::Words words;
    std::array<int32_t, kStretches> sizes;
    for (size_t lane = 0; lane < kStretches; ++lane) {
      const ByteView event = events_[leaf_[lane]];
      const int done = done_[lane];
      sizes[lane] = kEventAt + static_cast<int>(event.size());
      const uint64_t if_first = -static_cast<uint64_t>(done == 0);
      const auto taken = static_cast<unsigned>(std::clamp<int>(sizes[lane] - done, 0, kShaBlockBytes));
      const __m512i salt = _mm512_maskz_loadu_epi8(if_first & uint64_t{0xFFFF} << kSaltAt,
                                                   moved(&salts_[kSaltBytes * leaf_[lane]], -kSaltAt));
      words[lane] = __builtin_bit_cast(
          Lanes, _mm512_mask_loadu_epi8(salt, _bzhi_u64(~(if_first >> (64 - kEventAt)), taken),
                                        moved(event.data(), done - kEventAt)));
    }
    sha_lanes::turn(words);

    // The hash before stands one byte into a first block.
    const Signed is_first = done_ == 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < state_.size(); ++i) {
      words[i] |= is_first ? state_[i] >> 8 : 0;
      words[i + 1] |= is_first ? state_[i] << 24 : 0;
      state_[i] = is_first ? sha_lanes::kFirstState[i] : state_[i];
    }
    // FIPS 180-4 section 5.1.1: a one bit, zeros, and the length in bits.
    const auto size = __builtin_bit_cast(Signed, sizes);
    const Signed left = size - done_;
    const Lanes one_bit = 0x8000'0000U >> __builtin_bit_cast(Lanes, (left & 3) * 8);
#pragma GCC unroll 16
    for (size_t i = 0; i < words.size(); ++i)
      words[i] = left >> 2 == static_cast<int>(i) ? words[i] | one_bit : words[i];
    const Signed is_last = left <= kMostInLastBlock;
    words.back() = is_last ? __builtin_bit_cast(Lanes, size * 8) : words.back();

    const State worked = sha_lanes::after_rounds(state_, words);
    for (size_t i = 0; i < state_.size(); ++i) state_[i] += worked[i];
    return is_last;
  }

  State state_{};  ///< between leaves, the hash of the one before
  Lanes leaf_{};
  Lanes last_leaf_{};
  Signed done_{};  ///< bytes of the leaf's message
  ByteView salts_;
  std::span<const ByteView> events_;
};

}  // namespace

std::optional<StretchHashes> hash_stretches(const StretchHashes& befores, ByteView salts,
                                            std::span<const ByteView> events, std::span<Hash> all) {
  if (!has_lanes()) return std::nullopt;
  return StretchLanes(befores, salts, events).run(all);
}
#else
std::optional<StretchHashes> hash_stretches(const StretchHashes& /*befores*/, ByteView /*salts*/,
                                            std::span<const ByteView> /*events*/, std::span<Hash> /*all*/) {
  return std::nullopt;
}
#endif

}  // namespace tieout
