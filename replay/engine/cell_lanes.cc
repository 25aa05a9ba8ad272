#include "replay/engine/cell_lanes.h"

#include "ledger/base/lanes.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace tieout::engine {
namespace {

uint64_t bit_for_each(size_t count) { return ~uint64_t{0} >> (kMostInLanes - count); }

}  // namespace

#ifdef __x86_64__
namespace {

using lang::Op;

constexpr size_t kCellLanes = 8;
/// The units stand above the tag, which is the lowest byte.
using CellLanes = __m512i;
/// 10^7 is under 2^24. So short units fit a cell once they are aligned and added, or multiplied by each
/// other; and 64 bits once they are aligned and multiplied by the seconds of an hour, which are under 2^12.
constexpr int64_t kMostAlignedScale = 7;
constexpr int64_t kShortUnits = int64_t{1} << 27;

[[TIEOUT_LANES, gnu::always_inline]] inline CellLanes each(int64_t value) { return _mm512_set1_epi64(value); }

[[TIEOUT_LANES, gnu::always_inline]] inline __mmask8 are_short(__mmask8 among, CellLanes units) {
  return _mm512_mask_cmplt_epu64_mask(among, units + (kShortUnits - 1), each(2 * kShortUnits - 1));
}

/// Short units times 10 to the power of `decimals`, which is at most kMostAlignedScale.
[[TIEOUT_LANES, gnu::always_inline]] inline CellLanes aligned(CellLanes units, CellLanes decimals) {
  const CellLanes powers{1, 10, 100, 1'000, 10'000, 100'000, 1'000'000, 10'000'000};
  return units * _mm512_maskz_permutexvar_epi64(0xFF, decimals, powers);
}

[[TIEOUT_LANES, gnu::always_inline]] inline CellLanes load(Operand operand, size_t first, __mmask8 taken) {
  return operand.is_one ? each(std::bit_cast<int64_t>(*operand.cells))
                        : _mm512_maskz_loadu_epi64(taken, operand.cells + first);
}

/// Clears the lanes of `settled` in which the result is of no use.
template <Op op>
[[TIEOUT_LANES, gnu::always_inline]] inline CellLanes combined(CellLanes a, CellLanes b, __mmask8& settled) {
  const CellLanes a_tag = a & 0xFF;
  const CellLanes b_tag = b & 0xFF;
  const CellLanes scale = op == Op::multiply ? a_tag + b_tag : a_tag > b_tag ? a_tag : b_tag;
  settled = are_short(are_short(settled, a >> 8), b >> 8);
  settled =
      _mm512_mask_cmple_epi64_mask(settled, scale, each(op == Op::multiply ? kMaxDigits : kMostAlignedScale));
  // The other lanes are cleared, so that none overflows.
  CellLanes x = _mm512_maskz_srai_epi64(settled, a, 8);
  CellLanes y = _mm512_maskz_srai_epi64(settled, b, 8);
  if constexpr (op == Op::multiply) return (x * y) << 8 | scale;
  x = aligned(x, scale - a_tag);
  y = aligned(y, scale - b_tag);
  const CellLanes yes = each(std::bit_cast<int64_t>(Cell::flag(true)));
  const CellLanes no = each(std::bit_cast<int64_t>(Cell::flag(false)));
  switch (op) {
    case Op::add: return (x + y) << 8 | scale;
    case Op::subtract: return (x - y) << 8 | scale;
    case Op::min: return x <= y ? a : b;
    case Op::max: return x >= y ? a : b;
    case Op::equal: return x == y ? yes : no;
    case Op::not_equal: return x != y ? yes : no;
    case Op::less: return x < y ? yes : no;
    case Op::less_equal: return x <= y ? yes : no;
    case Op::greater: return x > y ? yes : no;
    default: return x >= y ? yes : no;
  }
}

template <Op op>
[[TIEOUT_LANES]] uint64_t apply_to_short(Operand a, Operand b, std::span<Cell> out) {
  uint64_t left = bit_for_each(out.size());
  for (size_t first = 0; first < out.size(); first += kCellLanes) {
    const auto taken = static_cast<__mmask8>(left >> first);
    __mmask8 settled = taken;
    const CellLanes result = combined<op>(load(a, first, taken), load(b, first, taken), settled);
    _mm512_mask_storeu_epi64(&out[first], settled, result);
    left ^= uint64_t{settled} << first;
  }
  return left;
}

[[TIEOUT_LANES]] Cell weigh_short(const Curve& curve) {
  const uint64_t steps = bit_for_each(curve.count);
  CellLanes highest{};
  for (size_t first = 0; first < curve.count; first += kCellLanes) {
    const auto taken = static_cast<__mmask8>(steps >> first);
    const CellLanes cells = load({curve.cells}, first, taken);
    if (are_short(taken, cells >> 8) != taken) return Cell::unset();
    highest = _mm512_maskz_max_epi64(0xFF, highest, cells & 0xFF);
  }
  int64_t scale = 0;
  for (size_t lane = 0; lane < kCellLanes; ++lane) scale = std::max<int64_t>(scale, highest[lane]);
  if (scale > kMostAlignedScale) return Cell::unset();
  CellLanes sums{};
  CellLanes ends{};
  for (size_t first = 0; first < curve.count; first += kCellLanes) {
    const auto taken = static_cast<__mmask8>(steps >> first);
    const CellLanes cells = load({curve.cells}, first, taken);
    const CellLanes before = ends;
    ends = _mm512_maskz_cvtepu16_epi64(taken, _mm_maskz_loadu_epi16(taken, curve.ends + first));
    sums += aligned(cells >> 8, scale - (cells & 0xFF)) *
            (ends - __builtin_shufflevector(before, ends, 7, 8, 9, 10, 11, 12, 13, 14));
  }
  int64_t sum = 0;
  for (size_t lane = 0; lane < kCellLanes; ++lane) sum += sums[lane];
  return Cell::fits(sum) ? Cell::small(sum, static_cast<unsigned>(scale)) : Cell::unset();
}

[[TIEOUT_LANES]] SplitSoFar split_flags(std::span<const Cell> conditions, uint32_t* trues, uint32_t* falses) {
  SplitSoFar so_far;
  for (; so_far.done + kCellLanes <= conditions.size(); so_far.done += kCellLanes) {
    const CellLanes cells = _mm512_loadu_si512(&conditions[so_far.done]);
    const __mmask8 holds = _mm512_cmpeq_epi64_mask(cells, each(std::bit_cast<int64_t>(Cell::flag(true))));
    const __mmask8 fails = _mm512_cmpeq_epi64_mask(cells, each(std::bit_cast<int64_t>(Cell::flag(false))));
    if ((holds | fails) != 0xFF) break;
    using Places = uint32_t __attribute__((vector_size(4 * kCellLanes)));
    const auto places = __builtin_bit_cast(__m256i, Places{0, 1, 2, 3, 4, 5, 6, 7} + so_far.done);
    _mm256_storeu_epi32(trues + so_far.trues, _mm256_mask_compress_epi32(places, holds, places));
    _mm256_storeu_epi32(falses + (so_far.done - so_far.trues),
                        _mm256_mask_compress_epi32(places, fails, places));
    so_far.trues += static_cast<uint32_t>(std::popcount(holds));
  }
  return so_far;
}

}  // namespace

uint64_t apply_in_lanes(Op op, Operand a, Operand b, std::span<Cell> out) {
  switch (has_lanes() ? op : Op::none) {
    case Op::add: return apply_to_short<Op::add>(a, b, out);
    case Op::subtract: return apply_to_short<Op::subtract>(a, b, out);
    case Op::multiply: return apply_to_short<Op::multiply>(a, b, out);
    case Op::min: return apply_to_short<Op::min>(a, b, out);
    case Op::max: return apply_to_short<Op::max>(a, b, out);
    case Op::equal: return apply_to_short<Op::equal>(a, b, out);
    case Op::not_equal: return apply_to_short<Op::not_equal>(a, b, out);
    case Op::less: return apply_to_short<Op::less>(a, b, out);
    case Op::less_equal: return apply_to_short<Op::less_equal>(a, b, out);
    case Op::greater: return apply_to_short<Op::greater>(a, b, out);
    case Op::greater_equal: return apply_to_short<Op::greater_equal>(a, b, out);
    default: return bit_for_each(out.size());
  }
}

Cell weigh_in_lanes(const Curve& curve) {
  return has_lanes() && curve.count <= kMostInLanes ? weigh_short(curve) : Cell::unset();
}

SplitSoFar split_in_lanes(std::span<const Cell> conditions, uint32_t* trues, uint32_t* falses) {
  return has_lanes() ? split_flags(conditions, trues, falses) : SplitSoFar();
}
#else
uint64_t apply_in_lanes(lang::Op /*op*/, Operand /*a*/, Operand /*b*/, std::span<Cell> out) {
  return bit_for_each(out.size());
}
Cell weigh_in_lanes(const Curve& /*curve*/) { return Cell::unset(); }
SplitSoFar split_in_lanes(std::span<const Cell> /*conditions*/, uint32_t* /*trues*/, uint32_t* /*falses*/) {
  return {};
}
#endif

}  // namespace tieout::engine
