#include "replay/engine/operators.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "replay/engine/slice.h"

namespace tieout::engine {
namespace {

using lang::Op;

/// A value names this many runs of missing periods at most, and then says that there are more.
constexpr size_t kMaxGapsPerCell = 256;

/// Adds `gap`, as part of a run of periods where it can. False if `all` says as much already.
bool add_gap(std::vector<Gap>& all, const Gap& gap) {
  for (Gap& known : all) {
    const int32_t from = std::min(known.when.time, gap.when.time);
    const int32_t further = std::max(known.when.time + known.further, gap.when.time + gap.further) - from;
    Gap aligned = gap;
    aligned.when.time = known.when.time;
    aligned.further = known.further;
    if (aligned != known || further > known.further + gap.further + 1) continue;
    known.when.time = from;
    return std::exchange(known.further, further) != further;
  }
  if (all.size() > kMaxGapsPerCell) return false;
  all.push_back(all.size() < kMaxGapsPerCell ? gap : Gap{.cause = Gap::unlisted, .when = gap.when});
  return true;
}
constexpr unsigned kMaxSmallShift = 18;
constexpr auto kSmallPowers = [] {
  std::array<int64_t, kMaxSmallShift + 1> powers{};
  for (size_t i = 0; i < powers.size(); ++i) powers[i] = static_cast<int64_t>(kPowersOfTen[i]);
  return powers;
}();

Cell merge_gaps(Cell a, Cell b, const OpContext& context) {
  if (!a.is_gap() || !b.is_gap()) return (a.is_gap() ? a : b).used();
  std::vector<Gap> all(a.gaps().begin(), a.gaps().end());
  bool grew = false;
  for (const Gap& gap : b.gaps()) grew = add_gap(all, gap) || grew;
  return grew ? Cell::missing(all, context.arena) : a.used();
}

constexpr bool is_ordering(Op op) { return op >= Op::min && op <= Op::greater_equal; }

template <Op op>
Cell by_order(std::strong_ordering order, Cell a, Cell b) {
  if constexpr (op == Op::min) return std::is_lteq(order) ? a : b;
  if constexpr (op == Op::max) return std::is_gteq(order) ? a : b;
  if constexpr (op == Op::equal) return Cell::flag(std::is_eq(order));
  if constexpr (op == Op::not_equal) return Cell::flag(std::is_neq(order));
  if constexpr (op == Op::less) return Cell::flag(std::is_lt(order));
  if constexpr (op == Op::less_equal) return Cell::flag(std::is_lteq(order));
  if constexpr (op == Op::greater) return Cell::flag(std::is_gt(order));
  return Cell::flag(std::is_gteq(order));
}

Cell shift_date(Op op, Day day, const Fraction& count, const OpContext& context) {
  const Decimal whole = count.rounded(0);
  const int limit = op == Op::add_days ? 4'000'000 : 120'000;
  if (Fraction(whole) != count || whole.abs() > Decimal(limit)) return context.fault(Gap::overflow);
  const auto steps = static_cast<int>(whole.units());
  const Day result = op == Op::add_days ? day + steps : day.plus_months(steps);
  return result < Day::first() || result > Day::last() ? context.fault(Gap::overflow) : Cell::date(result);
}

/// Any two steady cells.
template <Op op>
Cell general(Cell a, Cell b, const OpContext& context) {
  if constexpr (op == Op::logical_and || op == Op::logical_or) {
    // One operand can settle it, so the result does not depend on which stands first.
    const Cell decisive = Cell::flag(op == Op::logical_or);
    if (a == decisive || b == decisive) return decisive;
    return a.is_gap() || b.is_gap() ? merge_gaps(a, b, context) : a;
  }
  if (a.is_gap() || b.is_gap()) return merge_gaps(a, b, context);
  try {
    if constexpr (is_ordering(op)) {
      if (a.is_number()) return by_order<op>(a.as_number() <=> b.as_number(), a, b);
      if (!a.is(Cell::kText)) return by_order<op>(a.units() <=> b.units(), a, b);
      return by_order<op>(context.symbols.text(a.as_text()) <=> context.symbols.text(b.as_text()), a, b);
    } else if constexpr (op == Op::add_days || op == Op::add_months) {
      return shift_date(op, a.as_date(), b.as_number(), context);
    } else if constexpr (op == Op::joined) {
      if (a.as_text() == Symbol::empty || b.as_text() == Symbol::empty)
        return a.as_text() == Symbol::empty ? b : a;
      return Cell::text(context.symbols.intern(
          fmt::format("{}; {}", context.symbols.text(a.as_text()), context.symbols.text(b.as_text()))));
    } else if constexpr (op == Op::divide) {
      if (b.as_number().is_zero()) return context.fault(Gap::zero_divisor);
      return Cell::number(a.as_number() / b.as_number(), context.arena);
    } else if constexpr (op == Op::multiply) {
      return Cell::number(a.as_number() * b.as_number(), context.arena);
    } else {
      return Cell::number(a.as_number() + (op == Op::add ? b.as_number() : -b.as_number()), context.arena);
    }
  } catch (const Overflow&) {
    return context.fault(Gap::overflow);
  }
}

/// The cases that 64 bits settle. False leaves it to general(), which gives the same value.
template <Op op>
[[gnu::always_inline]] inline bool quick(Cell a, Cell b, Cell& result) {
  if constexpr (op == Op::logical_and || op == Op::logical_or) {
    result = Cell::flag((op == Op::logical_and ? a.units() & b.units() : a.units() | b.units()) != 0);
    return a.is(Cell::kFlag) && b.is(Cell::kFlag);
  } else if constexpr (op == Op::multiply) {
    int64_t units = 0;
    const unsigned scale = a.tag() + b.tag();
    const bool overflow = __builtin_mul_overflow(a.units(), b.units(), &units);
    result = Cell::small(units, scale);
    return scale <= kMaxDigits && !overflow && Cell::fits(units);
  } else if constexpr (op == Op::add || op == Op::subtract || is_ordering(op)) {
    if constexpr (op == Op::equal || op == Op::not_equal) {
      result = Cell::flag((a == b) == (op == Op::equal));
      if (a.is(Cell::kText) && b.is(Cell::kText)) return true;
    }
    if constexpr (is_ordering(op)) {
      if (a.is(Cell::kDate) && b.is(Cell::kDate)) {
        result = by_order<op>(a.units() <=> b.units(), a, b);
        return true;
      }
    }
    const unsigned scale = std::max(a.tag(), b.tag());
    int64_t x = 0;
    int64_t y = 0;
    if (scale > kMaxSmallShift || __builtin_mul_overflow(a.units(), kSmallPowers[scale - a.tag()], &x) ||
        __builtin_mul_overflow(b.units(), kSmallPowers[scale - b.tag()], &y)) {
      return false;
    }
    if constexpr (is_ordering(op)) {
      result = by_order<op>(x <=> y, a, b);
      return true;
    }
    const bool overflow = op == Op::add ? __builtin_add_overflow(x, y, &x) : __builtin_sub_overflow(x, y, &x);
    result = Cell::small(x, scale);
    return !overflow && Cell::fits(x);
  }
  return false;
}

/// out[i] = combine(a[i], b[i]), where `combine` does `op`. `out` may be `a`.
template <Op op, typename Combine>
[[gnu::always_inline]] inline void combine_each(Operand a, Operand b, std::span<Cell> out, Combine combine) {
  constexpr bool kHasLanes = op == Op::add || op == Op::subtract || op == Op::multiply || is_ordering(op);
  if (!kHasLanes || out.size() < 4) {
    for (size_t i = 0; i < out.size(); ++i) out[i] = combine(a[i], b[i]);
    return;
  }
  for (size_t first = 0; first < out.size(); first += kMostInLanes) {
    const std::span<Cell> some = out.subspan(first, std::min(kMostInLanes, out.size() - first));
    for (uint64_t left = apply_in_lanes(op, a.from(first), b.from(first), some); left != 0;
         left &= left - 1) {
      const size_t i = first + static_cast<size_t>(std::countr_zero(left));
      out[i] = combine(a[i], b[i]);
    }
  }
}

bool same_ends(const Curve& a, const Curve& b) {
  return a.count == b.count &&
         (a.ends == b.ends || std::memcmp(a.ends, b.ends, a.count * sizeof(uint16_t)) == 0);
}

/// Combines two cells, at least one a curve, cutting each at the other's edges.
/// `op` is what `combine` does, or Op::none if it does more.
template <Op op, typename Combine>
Cell combine_curves(Cell a, Cell b, Arena& arena, Combine combine) {
  const Curve x = steps_of(a);
  const Curve y = steps_of(b);
  if (x.count == 1 || y.count == 1 || same_ends(x, y)) {
    const Curve& shape = x.count == 1 ? y : x;
    Curve& out = Curve::make(shape.count, shape.ends, arena);
    combine_each<op>({x.cells, x.count == 1}, {y.cells, y.count == 1}, {out.cells, out.count}, combine);
    return Cell::curve(&out);
  }
  auto* ends = arena.array<uint16_t>(x.count + y.count);
  Curve& out = Curve::make(x.count + y.count, ends, arena);
  out.count = 0;
  for (size_t i = 0, j = 0; i < x.count;) {
    const uint16_t end = ends[out.count] = std::min(x.ends[i], y.ends[j]);
    out.cells[out.count++] = combine(x.cells[i], y.cells[j]);
    if (x.ends[i] == end) ++i;
    if (y.ends[j] == end) ++j;
  }
  return Cell::curve(&out);
}

template <Op op>
Cell steady(Cell a, Cell b, const OpContext& context) {
  Cell result;
  return quick<op>(a, b, result) ? result : general<op>(a, b, context);
}

template <Op op>
[[gnu::noinline]] Cell unusual(Cell a, Cell b, const OpContext& context) {
  if (!a.is(Cell::kCurve) && !b.is(Cell::kCurve)) return general<op>(a, b, context);
  return combine_curves<op>(a, b, context.arena, [&](Cell x, Cell y) { return steady<op>(x, y, context); });
}

template <Op op>
void over_column(std::span<Cell> a, Operand b, const OpContext& context) {
  combine_each<op>({a.data()}, b, a, [&](Cell x, Cell y) {
    Cell result;
    return quick<op>(x, y, result) ? result : unusual<op>(x, y, context);
  });
}

template <typename Map>
Cell map_steps(Cell cell, Arena& arena, Map map) {
  if (!cell.is(Cell::kCurve)) return map(cell);
  const Curve& in = cell.as_curve();
  Curve& out = Curve::make(in.count, in.ends, arena);
  for (size_t i = 0; i < in.count; ++i) out.cells[i] = map(in.cells[i]);
  return Cell::curve(&out);
}

Cell rounded(Cell cell, unsigned decimals, const OpContext& context) {
  if (cell.is_small() && cell.scale() <= decimals) return cell;
  if (cell.is_small() && cell.scale() - decimals <= kMaxSmallShift) {
    const int64_t step = kSmallPowers[cell.scale() - decimals];
    const int64_t sign = cell.units() >> 63;
    return Cell::small((cell.units() + ((step / 2 ^ sign) - sign)) / step, decimals);
  }
  try {
    return Cell::number(Fraction(cell.as_number().rounded(static_cast<int>(decimals))), context.arena);
  } catch (const Overflow&) {
    return context.fault(Gap::overflow);
  }
}

Cell unary(Cell cell, const OpContext& context) {
  if (cell.is_gap()) return cell.used();
  const Cell zero = Cell::small(0);
  switch (context.node.op) {
    case Op::logical_not: return Cell::flag(cell.units() == 0);
    case Op::negate: return steady<Op::subtract>(zero, cell, context);
    case Op::abs: return steady<Op::max>(cell, steady<Op::subtract>(zero, cell, context), context);
    case Op::round: return rounded(cell, static_cast<unsigned>(context.node.index), context);
    case Op::year: return Cell::small(cell.as_date().civil().year);
    case Op::month: return Cell::small(cell.as_date().civil().month);
    case Op::day_of_month: return Cell::small(cell.as_date().civil().day);
    case Op::weekday: return Cell::small(cell.as_date().weekday());
    case Op::month_start: return Cell::date(cell.as_date().month_start());
    case Op::quarter_start: return Cell::date(cell.as_date().quarter_start());
    case Op::upper:
      return Cell::text(context.symbols.intern(upper_case(context.symbols.text(cell.as_text()))));
    default: throw std::logic_error("not a unary operator");
  }
}

/// The sum of value times seconds, where the sizes alone prove that 64 bits hold it; or unset.
Cell sum_of_short_steps(const Curve& curve) {
  if (const Cell sum = weigh_in_lanes(curve); sum.is_small()) return sum;
  constexpr unsigned kMostDecimals = 7;  // under 2^24, times units under 2^27, times an hour under 2^12
  constexpr int64_t kLargest = int64_t{1} << 27;
  unsigned scale = 0;
  bool is_short = true;
  for (size_t i = 0; i < curve.count; ++i) {
    scale = std::max(scale, curve.cells[i].tag());
    is_short &= std::abs(curve.cells[i].units()) < kLargest;
  }
  if (!is_short || scale > kMostDecimals) return Cell::unset();
  int64_t sum = 0;
  for (size_t i = 0; i < curve.count; ++i) {
    sum += curve.cells[i].units() * kSmallPowers[scale - curve.cells[i].tag()] *
           (curve.ends[i] - curve.start(i));
  }
  return Cell::fits(sum) ? Cell::small(sum, scale) : Cell::unset();
}

/// The mean over the hour, weighted by time. Times one hour, it is also the integral.
Cell time_weighted(Cell cell, const OpContext& context) {
  if (!cell.is(Cell::kCurve)) return cell.is_gap() ? cell.used() : cell;
  const Curve& curve = cell.as_curve();
  const Cell short_sum = sum_of_short_steps(curve);
  Cell sum = short_sum.is_small() ? short_sum : Cell::small(0);
  for (size_t i = 0; !short_sum.is_small() && i < curve.count; ++i) {
    const Cell seconds = Cell::small(curve.ends[i] - curve.start(i));
    sum = steady<Op::add>(sum, steady<Op::multiply>(curve.cells[i], seconds, context), context);
  }
  if (!sum.is_small()) return general<Op::divide>(sum, Cell::small(kSecondsPerHour), context);
  return sum.units() == 0 ? sum : Cell::quotient(sum, kSecondsPerHour, context.arena);
}

Cell fold_steps(Cell cell, const OpContext& context) {
  const Curve steps = steps_of(cell);
  if (context.node.fold == Op::logical_or) {
    int64_t holds = 0;
    unsigned other_tags = 0;
    for (const Cell step : std::span(steps.cells, steps.count)) {
      holds |= step.units();
      other_tags |= step.tag() ^ Cell::kFlag;
    }
    if (other_tags == 0) return Cell::flag(holds != 0);
  }
  Cell total = steps.cells[0].is_gap() ? steps.cells[0].used() : steps.cells[0];
  for (size_t i = 1; i < steps.count; ++i) total = apply(context.node.fold, total, steps.cells[i], context);
  return total;
}

}  // namespace

void apply(Op op, std::span<Cell> a, Operand b, const OpContext& context) {
  switch (op) {
    case Op::logical_and: over_column<Op::logical_and>(a, b, context); break;
    case Op::logical_or: over_column<Op::logical_or>(a, b, context); break;
    case Op::add: over_column<Op::add>(a, b, context); break;
    case Op::subtract: over_column<Op::subtract>(a, b, context); break;
    case Op::multiply: over_column<Op::multiply>(a, b, context); break;
    case Op::divide: over_column<Op::divide>(a, b, context); break;
    case Op::min: over_column<Op::min>(a, b, context); break;
    case Op::max: over_column<Op::max>(a, b, context); break;
    case Op::equal: over_column<Op::equal>(a, b, context); break;
    case Op::not_equal: over_column<Op::not_equal>(a, b, context); break;
    case Op::less: over_column<Op::less>(a, b, context); break;
    case Op::less_equal: over_column<Op::less_equal>(a, b, context); break;
    case Op::greater: over_column<Op::greater>(a, b, context); break;
    case Op::greater_equal: over_column<Op::greater_equal>(a, b, context); break;
    case Op::add_days: over_column<Op::add_days>(a, b, context); break;
    case Op::add_months: over_column<Op::add_months>(a, b, context); break;
    case Op::joined: over_column<Op::joined>(a, b, context); break;
    default: throw std::logic_error("not a binary operator");
  }
}

void apply_unary(std::span<Cell> cells, const OpContext& context) {
  const auto over_steps = [&](Cell cell) {
    return map_steps(cell, context.arena, [&](Cell step) { return unary(step, context); });
  };
  switch (context.node.op) {
    case Op::exists:
      // Only a row of intervals can cover part of the hour.
      for (const bool is_whole = !context.node.operands[0]->type.varying; Cell & cell : cells) {
        if (cell.is(Cell::kCurve) || cell.is(Cell::kMissing)) {
          cell = presence(cell, context);
        } else {
          cell =
              !is_whole && cell.is(Cell::kRow) ? cell.as_row().coverage() : Cell::flag(!cell.is(Cell::kNone));
        }
      }
      break;
    case Op::logical_not:
      for (Cell& cell : cells) cell = cell.is(Cell::kFlag) ? Cell::flag(cell.units() == 0) : over_steps(cell);
      break;
    case Op::round:
      for (Cell& cell : cells)
        cell = cell.is_number() ? rounded(cell, static_cast<unsigned>(context.node.index), context)
                                : over_steps(cell);
      break;
    case Op::integral:
    case Op::average:
      for (Cell& cell : cells) cell = cell.is_small() ? cell : time_weighted(cell, context);
      break;
    case Op::within_hour:
      for (Cell& cell : cells) cell = cell.is(Cell::kFlag) ? cell : fold_steps(cell, context);
      break;
    default:
      for (Cell& cell : cells) cell = over_steps(cell);
  }
}

Cell presence(Cell cell, const OpContext& context) {
  if (cell.is(Cell::kRow)) return cell.as_row().coverage();
  if (!at_any_moment(cell, [](Cell step) { return step.is_gap(); })) return Cell::flag(true);
  return map_steps(cell, context.arena, [](Cell step) {
    return step.is(Cell::kMissing) ? step : Cell::flag(!step.is(Cell::kNone));
  });
}

Cell select_varying(Cell condition, Cell yes, Cell no, const OpContext& context) {
  if (condition.is_gap()) return condition.used();
  const Curve& when = condition.as_curve();
  const std::array<Curve, 2> branches{steps_of(no), steps_of(yes)};
  const auto is_aligned = [&](const Curve& branch) { return branch.count == 1 || same_ends(branch, when); };
  if (is_aligned(branches[0]) && is_aligned(branches[1])) {
    const Operand if_false{branches[0].cells, branches[0].count == 1};
    const Operand if_true{branches[1].cells, branches[1].count == 1};
    Curve& out = Curve::make(when.count, when.ends, context.arena);
    for (size_t i = 0; i < when.count; ++i) {
      const Cell holds = when.cells[i];
      out.cells[i] =
          holds.is(Cell::kFlag) ? Cell::either(holds.units() != 0, if_true[i], if_false[i]) : holds.used();
    }
    return Cell::curve(&out);
  }
  std::array<size_t, 2> next{};
  const size_t most = when.count + branches[0].count + branches[1].count;
  auto* ends = context.arena.array<uint16_t>(most);
  Curve& out = Curve::make(most, ends, context.arena);
  out.count = 0;
  for (size_t i = 0; i < when.count; ++i) {
    if (when.cells[i].is_gap()) {
      ends[out.count] = when.ends[i];
      out.cells[out.count++] = when.cells[i].used();
      continue;
    }
    const auto side = static_cast<size_t>(when.cells[i].units());
    const Curve& chosen = branches[side];
    size_t& step = next[side];
    for (int done = when.start(i); done < when.ends[i];) {
      while (chosen.ends[step] <= done) ++step;
      done = ends[out.count] = std::min(chosen.ends[step], when.ends[i]);
      out.cells[out.count++] = chosen.cells[step];
    }
  }
  return Cell::curve(&out);
}

Cell accumulate(Op fold, Cell total, Cell term, const OpContext& context) {
  if (fold != Op::min && fold != Op::max) return apply(fold, total, term, context);
  const auto combine = [&](Cell so_far, Cell next) {
    if (so_far.is(Cell::kNone)) return next.is_gap() ? next.used() : next;
    return apply(fold, so_far, next, context);
  };
  const bool varies = total.is(Cell::kCurve) || term.is(Cell::kCurve);
  return varies ? combine_curves<Op::none>(total, term, context.arena, combine) : combine(total, term);
}

}  // namespace tieout::engine
