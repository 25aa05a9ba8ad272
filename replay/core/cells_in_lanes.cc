#include "replay/core/cells.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace tieout::cells {

#ifdef __x86_64__
namespace {

using Heads = uint32_t __attribute__((vector_size(sizeof(ShortCells))));
using SignedHeads = int32_t __attribute__((vector_size(sizeof(ShortCells))));

[[TIEOUT_BYTE_LANES, gnu::always_inline]] inline __m512i raw(Heads heads) {
  return __builtin_bit_cast(__m512i, heads);
}
[[TIEOUT_BYTE_LANES, gnu::always_inline]] inline Heads heads_of(__m512i lanes) {
  return __builtin_bit_cast(Heads, lanes);
}

/// The places of the first sixteen bits that are set, each in all four bytes of a lane.
[[TIEOUT_BYTE_LANES, gnu::always_inline]] inline Heads places_of(uint64_t bits) {
  const Heads lanes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const __m512i bytes = raw(lanes * 0x0404'0404 + 0x0302'0100);
  return heads_of(_mm512_maskz_permutexvar_epi8(~uint64_t{0}, raw(lanes * 0x0101'0101),
                                                _mm512_mask_compress_epi8(bytes, bits, bytes)));
}

/// Each lane holds one cell's head. Returns how many cells were taken, and moves `at` past them.
[[TIEOUT_BYTE_LANES]] size_t take_heads(const char*& at, size_t size, size_t most, ShortCells& cells) {
  // One byte short of a vector, so that the start of what follows has a bit too.
  const uint64_t present = _bzhi_u64(~uint64_t{0}, static_cast<unsigned>(std::min<size_t>(size, 63)));
  const __m512i bytes = _mm512_maskz_loadu_epi8(present, at);
  const uint64_t stops = present & ~_mm512_movepi8_mask(bytes);
  const uint64_t starts = stops << 1 | 1;
  const Heads first = places_of(starts);
  const Heads further = (places_of(stops) - first) & 0xFF;
  const Heads own_bytes = ~Heads{} >> ((24 - 8 * further) & 31);
  const Heads words =
      heads_of(_mm512_maskz_permutexvar_epi8(~uint64_t{0}, raw(first + 0x0302'0100), bytes)) & own_bytes;
  // Only the number 0 may end in a zero byte.
  const SignedHeads is_short = (further < 4) & ((words | 1) > own_bytes >> 8) &
                               (((words & 15) <= kMaxInputDecimals) | (words == Draft::kEmpty));
  const auto sound =
      static_cast<unsigned>(std::countr_one(_mm512_movepi32_mask(__builtin_bit_cast(__m512i, is_short))));
  const size_t count = std::min<size_t>({most, sound, static_cast<unsigned>(std::popcount(stops))});

  const __m512i pairs = _mm512_maddubs_epi16(raw(Heads{} + 0x8001'8001), raw(words & 0x7F7F'7F7F));
  const Heads heads = heads_of(_mm512_madd_epi16(pairs, raw(Heads{} + 0x4000'0001)));
  cells = __builtin_bit_cast(ShortCells, (heads >> 5 ^ -(heads >> 4 & 1)) << 8 | (heads & 15));
  at += std::countr_zero(_pdep_u64(uint64_t{1} << count, starts));
  return count;
}

using EightWords = uint64_t __attribute__((vector_size(64)));

[[TIEOUT_LANES]] void take_side_by_side(const std::array<ByteView, 8>& rests, std::span<EightCells> columns) {
  constexpr size_t kMostBytes = 16;
  using Pair = uint64_t __attribute__((vector_size(kMostBytes)));
  const auto size = [&](size_t lane) { return std::min(rests[lane].size(), kMostBytes); };
  std::array<Pair, 8> pairs;
#pragma GCC unroll 8
  for (size_t lane = 0; lane < pairs.size(); ++lane)
    pairs[lane] = __builtin_bit_cast(
        Pair, _mm_maskz_loadu_epi8(static_cast<__mmask16>((1U << size(lane)) - 1), rests[lane].data()));
  const EightWords first = __builtin_shufflevector(__builtin_shufflevector(pairs[0], pairs[1], 0, 1, 2, 3),
                                                   __builtin_shufflevector(pairs[2], pairs[3], 0, 1, 2, 3), 0,
                                                   1, 2, 3, 4, 5, 6, 7);
  const EightWords last = __builtin_shufflevector(__builtin_shufflevector(pairs[4], pairs[5], 0, 1, 2, 3),
                                                  __builtin_shufflevector(pairs[6], pairs[7], 0, 1, 2, 3), 0,
                                                  1, 2, 3, 4, 5, 6, 7);
  EightWords low = __builtin_shufflevector(first, last, 0, 2, 4, 6, 8, 10, 12, 14);
  EightWords high = __builtin_shufflevector(first, last, 1, 3, 5, 7, 9, 11, 13, 15);
  EightWords bits_left =
      EightWords{size(0), size(1), size(2), size(3), size(4), size(5), size(6), size(7)} * 8;
  for (EightCells& column : columns) {
    // Where four bytes hold no end, the fifth is made one.
    const EightWords stops = (~low & 0x8080'8080) | uint64_t{0x80} << 32;
    const EightWords own_bytes = stops ^ (stops - 1);
    const EightWords bits = ((own_bytes & 0x08'0808'0808) * 0x01'0101'0101) >> 32 & 0xFF;
    EightWords word = low & own_bytes;
    const auto is_short = (bits <= 32) & (bits <= bits_left) & ((word | 1) > own_bytes >> 8) &
                          (((word & 15) <= kMaxInputDecimals) | (word == Draft::kEmpty));
    word = (word & 0x007F'007F) | (word & 0x7F00'7F00) >> 1;
    word = (word & 0x3FFF) | (word & 0x3FFF'0000) >> 2;
    word = is_short ? (word >> 5 ^ -(word >> 4 & 1)) << 8 | (word & 15) : Draft::kEmpty;
    using EightHalves = uint32_t __attribute__((vector_size(sizeof column)));
    column = __builtin_bit_cast(EightCells, __builtin_convertvector(word, EightHalves));
    bits_left = is_short ? bits_left - bits : 0;
    low = low >> bits | high << (64 - bits);
    high >>= bits;
  }
}

}  // namespace

size_t Reader::take_in_lanes(size_t most, ShortCells& cells) {
  return take_heads(at_, rest().size(), most, cells);
}

void take_leading(const std::array<ByteView, 8>& rests, std::span<EightCells> columns) {
  take_side_by_side(rests, columns);
}
#else
void take_leading(const std::array<ByteView, 8>& /*rests*/, std::span<EightCells> /*columns*/) {
  throw std::logic_error("this processor has no lanes");
}
size_t Reader::take_in_lanes(size_t /*most*/, ShortCells& /*cells*/) { return 0; }
#endif

}  // namespace tieout::cells
