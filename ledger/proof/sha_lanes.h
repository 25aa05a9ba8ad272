#pragma once
// FIPS 180-4 section 6.2 with one message in each lane of an AVX-512 vector. For this folder's own files.

#ifdef __x86_64__

#include <immintrin.h>

#include <array>
#include <cstdint>

#include "ledger/base/lanes.h"

namespace tieout::sha_lanes {

inline constexpr size_t kLanes = 16;
using Lanes = uint32_t __attribute__((vector_size(4 * kLanes)));
using Words = std::array<Lanes, kLanes>;
using State = std::array<Lanes, 8>;

inline constexpr std::array<uint32_t, 8> kFirstState{0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                                                     0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};
inline constexpr std::array<uint32_t, 64> kRoundConstants{
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2};

[[TIEOUT_LANES, gnu::always_inline]] inline Lanes rotated(Lanes x, int right) {
  return x >> right | x << (32 - right);
}

[[TIEOUT_LANES, gnu::always_inline]] inline Lanes byte_swapped(Lanes x) {
  const __m512i order = _mm512_set4_epi32(0x0C0D0E0F, 0x08090A0B, 0x04050607, 0x00010203);
  return __builtin_bit_cast(Lanes, _mm512_shuffle_epi8(__builtin_bit_cast(__m512i, x), order));
}

/// Each bit is the one that at least two of them have.
[[TIEOUT_LANES, gnu::always_inline]] inline Lanes majority(Lanes a, Lanes b, Lanes c) {
  constexpr int kTruthTable = 0b1110'1000;
  return __builtin_bit_cast(
      Lanes, _mm512_ternarylogic_epi32(__builtin_bit_cast(__m512i, a), __builtin_bit_cast(__m512i, b),
                                       __builtin_bit_cast(__m512i, c), kTruthTable));
}

/// Lists the rows' first words, then their second words, and so on; and makes each big-endian word a number,
/// or each number such a word. So sixteen blocks become their Words, and a State becomes sixteen hashes.
template <size_t kRows>
[[TIEOUT_LANES, gnu::always_inline]] inline void turn(std::array<Lanes, kRows>& rows) {
#pragma GCC unroll 16
  for (Lanes& row : rows) row = byte_swapped(row);
#pragma GCC unroll 4
  for (size_t interleaved = 1; interleaved < kRows; interleaved *= 2) {
    const std::array<Lanes, kRows> from = rows;
#pragma GCC unroll 8
    for (size_t i = 0; i < kRows / 2; ++i) {
      const Lanes a = from[i];
      const Lanes b = from[i + kRows / 2];
      rows[2 * i] = __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      rows[2 * i + 1] =
          __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    }
  }
}

/// Keeps the compiler from regrouping a sum.
[[TIEOUT_LANES, gnu::always_inline]] inline Lanes in_turn(Lanes sum) {
  asm("" : "+v"(sum));
  return sum;
}

/// What one block adds to the state.
[[TIEOUT_LANES, gnu::always_inline]] inline State after_rounds(const State& state, Words& w) {
  auto [a, b, c, d, e, f, g, h] = state;
#pragma GCC unroll 64
  for (size_t t = 0; t < kRoundConstants.size(); ++t) {
    if (t >= w.size()) {
      const Lanes x = w[(t - 15) % 16];
      const Lanes y = w[(t - 2) % 16];
      w[t % 16] += (rotated(x, 7) ^ rotated(x, 18) ^ x >> 3) + w[(t - 7) % 16] +
                   (rotated(y, 17) ^ rotated(y, 19) ^ y >> 10);
    }
    // The slowest terms are added last.
    const Lanes early = in_turn(in_turn(w[t % 16] + kRoundConstants[t]) + h);
    const Lanes t1 =
        in_turn(in_turn(early + (g ^ (e & (f ^ g)))) + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)));
    const Lanes t2 = in_turn((rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + majority(c, a, b));
    h = g;
    g = f;
    f = e;
    e = d + t1;
    d = c;
    c = b;
    b = a;
    a = t1 + t2;
  }
  return {a, b, c, d, e, f, g, h};
}

}  // namespace tieout::sha_lanes

#endif
