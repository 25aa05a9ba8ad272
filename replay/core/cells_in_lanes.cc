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
[[TIEOUT_BYTE_LANES]] size_t take_heads(const char*& at, size_t size, size_t most, unsigned empty,
                                        ShortCells& cells) {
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
                               (((words & 15) <= kMaxInputDecimals) | (words == empty));
  const auto sound =
      static_cast<unsigned>(std::countr_one(_mm512_movepi32_mask(__builtin_bit_cast(__m512i, is_short))));
  const size_t count = std::min<size_t>({most, sound, static_cast<unsigned>(std::popcount(stops))});

  const __m512i pairs = _mm512_maddubs_epi16(raw(Heads{} + 0x8001'8001), raw(words & 0x7F7F'7F7F));
  const Heads heads = heads_of(_mm512_madd_epi16(pairs, raw(Heads{} + 0x4000'0001)));
  cells = __builtin_bit_cast(ShortCells, (heads >> 5 ^ -(heads >> 4 & 1)) << 8 | (heads & 15));
  at += std::countr_zero(_pdep_u64(uint64_t{1} << count, starts));
  return count;
}

}  // namespace

size_t Reader::take_in_lanes(size_t most, ShortCells& cells) {
  return take_heads(at_, rest().size(), most, Draft::kEmpty, cells);
}
#else
size_t Reader::take_in_lanes(size_t /*most*/, ShortCells& /*cells*/) { return 0; }
#endif

}  // namespace tieout::cells
