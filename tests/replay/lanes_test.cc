// The loops that take many cells at once, held against exact arithmetic on each cell alone.

#include <gmock/gmock.h>

#include <random>

#include "replay/core/cells.h"
#include "replay/engine/operators.h"

namespace tieout::test {
namespace {

using engine::Cell;
using lang::Op;

class Lanes : public testing::Test {
 protected:
  /// Mostly everyday numbers, among those at each limit of size and scale.
  Cell any_number(bool is_everyday) {
    constexpr std::array kBits{0, 27, 27, 31, 32, 54};
    constexpr std::array kScales{0U, 7U, 8U, 9U};
    if (is_everyday)
      return Cell::small(static_cast<int64_t>(random_() % 2001) - 1000, static_cast<unsigned>(random_() % 4));
    const int64_t size =
        (int64_t{1} << kBits[random_() % kBits.size()]) + static_cast<int64_t>(random_() % 3) - 1;
    return Cell::small(random_() % 2 == 0 ? size : -size, kScales[random_() % kScales.size()]);
  }
  std::vector<Cell> numbers(size_t count, unsigned one_unusual_in) {
    std::vector<Cell> cells(count);
    for (Cell& cell : cells) cell = any_number(random_() % one_unusual_in != 0);
    return cells;
  }

  std::mt19937 random_{7};
  engine::Arena arena_;
  engine::Symbols symbols_;
  lang::Node node_{Op::integral, {}, {}};
  engine::OpContext context_{arena_, symbols_, node_, {}};
};

Fraction exactly(Op op, const Fraction& a, const Fraction& b) {
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::min: return std::min(a, b);
    default: return std::max(a, b);
  }
}

TEST_F(Lanes, EachCellOfAColumnGetsItsOwnExactResult) {
  for (size_t count = 1; count < 140; ++count) {
    const bool is_one = count % 3 == 0;
    std::vector<Cell> a = numbers(count, 2);
    const std::vector<Cell> b = numbers(count, 2);
    const engine::Operand right{b.data(), is_one};
    const size_t gap = random_() % count;
    // The same number at another scale.
    if (const size_t i = random_() % count; Cell::fits(right[i].units() * 10))
      a[i] = Cell::small(right[i].units() * 10, right[i].scale() + 1);
    a[gap] = context_.none();
    for (Op op = Op::add; op <= Op::greater_equal; op = static_cast<Op>(static_cast<int>(op) + 1)) {
      if (op == Op::divide) continue;
      std::vector<Cell> out = a;
      apply(op, out, right, context_);
      ASSERT_TRUE(out[gap].is(Cell::kMissing));
      for (size_t i = 0; i < count; ++i) {
        if (i == gap) continue;
        const Fraction x = a[i].as_number();
        const Fraction y = right[i].as_number();
        const std::map<Op, bool> orders{{Op::equal, x == y},  {Op::not_equal, x != y},
                                        {Op::less, x < y},    {Op::less_equal, x <= y},
                                        {Op::greater, x > y}, {Op::greater_equal, x >= y}};
        ASSERT_TRUE(orders.contains(op) ? out[i] == Cell::flag(orders.at(op))
                                        : out[i].as_number() == exactly(op, x, y))
            << static_cast<int>(op) << " of " << x.shown().to_string() << " and " << y.shown().to_string();
      }
    }
  }
}

TEST_F(Lanes, AnIntegralWeighsEachStepByItsSeconds) {
  for (size_t round = 0; round < 700; ++round) {
    std::set<uint16_t> edges{kSecondsPerHour};
    while (edges.size() < 2 + round % 70)
      edges.insert(static_cast<uint16_t>(1 + random_() % kSecondsPerHour));
    const std::vector<uint16_t> ends(edges.begin(), edges.end());
    std::vector<Cell> steps = numbers(ends.size(), 40);
    // The largest sum that short steps can make.
    if (round % 50 == 0) std::ranges::fill(std::span(steps).subspan(1), Cell::small((1 << 27) - 1));
    if (round % 50 == 0) steps[0] = Cell::small(1, 7);
    const engine::Curve curve{ends.size(), ends.data(), steps.data()};
    Fraction sum;
    for (size_t i = 0; i < curve.count; ++i)
      sum = sum + steps[i].as_number() * Fraction::whole(ends[i] - curve.start(i));
    Cell cell = Cell::curve(&curve);
    apply_unary({&cell, 1}, context_);
    ASSERT_TRUE(cell.as_number() == sum / Fraction::whole(kSecondsPerHour)) << round;
  }
}

TEST_F(Lanes, ConditionsAreSplitOnlyAsFarAsTheyAreFlags) {
  if (!has_lanes()) GTEST_SKIP() << "this processor has no lanes";
  for (uint32_t flags = 0; flags < 70; ++flags) {
    std::vector<Cell> conditions(flags + 9, context_.none());
    std::array<std::vector<uint32_t>, 2> expected;
    for (uint32_t i = 0; i < flags; ++i) {
      conditions[i] = Cell::flag(random_() % 2 == 0);
      if (i < flags / 8 * 8) expected[static_cast<size_t>(conditions[i].units())].push_back(i);
    }
    std::vector<uint32_t> trues(conditions.size());
    std::vector<uint32_t> falses(conditions.size());
    const auto so_far = engine::split_in_lanes(conditions, trues.data(), falses.data());
    trues.resize(so_far.trues);
    falses.resize(so_far.done - so_far.trues);
    ASSERT_EQ((std::array{falses, trues}), expected);
  }
}

TEST_F(Lanes, EachQuickReaderOfNumbersTakesOnlyWhatTheFullOneWould) {
  size_t taken_at_once = 0;
  size_t taken_side_by_side = 0;
  for (size_t round = 0; round < 4000; ++round) {
    Bytes bytes(8, '\xFF');
    for (size_t i = random_() % 24; i > 0; --i) {
      const auto units =
          static_cast<int64_t>(random_() % (uint64_t{2} << random_() % (i % 5 == 0 ? 31 : 23)));
      (i % 7 == 0 ? cells::Draft()
                  : cells::Draft::number(
                        {random_() % 2 == 0 ? units : -units, static_cast<unsigned>(random_() % 10)}))
          .append_to(bytes);
    }
    if (round % 2 == 0) bytes[random_() % bytes.size()] = static_cast<char>(round % 4 == 0 ? 0 : random_());
    if (round % 5 == 0 && bytes.size() > 8) bytes.pop_back();
    const cells::Reader start(ByteView(bytes).substr(8), 1);
    const auto next_is = [](cells::Reader& full, int64_t units, unsigned scale) {
      if (scale > kMaxInputDecimals) return full.take_empty();
      const ByteView cell = full.cell(ColumnKind::number);
      uint64_t head = 0;
      for (size_t i = 0; i < cell.size(); ++i) head |= static_cast<uint64_t>(cell[i] & 0x7F) << (7 * i);
      return scale == head % 16 && units == (head / 16 % 2 == 0 ? static_cast<int64_t>(head / 32)
                                                                : -1 - static_cast<int64_t>(head / 32));
    };
    cells::Reader quick = start;
    cells::Reader full = start;
    for (cells::SmallNumber number; quick.take_small_or_empty(number);)
      ASSERT_TRUE(next_is(full, number.units, number.scale));
    ASSERT_EQ(quick.rest(), full.rest());
    if (round % 2 != 0 && round % 5 != 0) {
      ASSERT_EQ(quick.rest(), "");
    }

    quick = full = start;
    cells::ShortCells cells;
    const size_t most = random_() % 20;
    const size_t count = quick.take_short(most, cells);
    ASSERT_LE(count, most);
    for (size_t i = 0; i < count; ++i) ASSERT_TRUE(next_is(full, cells[i].units(), cells[i].scale()));
    ASSERT_EQ(quick.rest(), full.rest());
    if (has_lanes()) {
      std::array<ByteView, 8> rests{};
      rests[round % 8] = start.rest();
      std::array<cells::EightCells, 6> columns;
      cells::take_leading(rests, columns);
      full = start;
      for (const cells::EightCells& column : columns) {
        const cells::ShortCell cell = column[round % 8];
        ASSERT_TRUE(column[(round + 1) % 8].is_empty());
        // One that was not taken reads as empty.
        if (cell.is_empty() && !full.take_empty()) full = {};
        ASSERT_TRUE(cell.is_empty() || next_is(full, cell.units(), cell.scale()));
        taken_side_by_side += cell.is_empty() ? 0U : 1U;
      }
    }
    taken_at_once += count;
  }
  EXPECT_EQ(taken_at_once > 4000, has_byte_lanes());
  EXPECT_EQ(taken_side_by_side > 4000, has_lanes());
}

TEST(Symbols, KeysThatDifferOnlyInTheMiddleOrInLengthStayApart) {
  engine::Symbols symbols;
  const Strings keys{"A", "AA", "AAAA", "AAAAA", "AAAAAAAA", "AAAAAAAAA", "AAAABAAAA", "AAAACAAAA", "B"};
  for (size_t skipped = 0; skipped < keys.size(); ++skipped) {
    engine::Symbol previous = engine::Symbol::empty;
    bool ascends = true;
    for (size_t i = 0; i < keys.size(); ++i) {
      if (i == skipped) continue;
      const engine::Symbol next = symbols.intern_after(previous, keys[i], ascends);
      EXPECT_EQ(symbols.text(next), keys[i]);
      EXPECT_TRUE(ascends && symbols.is_subject_before(previous, next) &&
                  !symbols.is_subject_before(next, previous));
      previous = next;
    }
  }
}

}  // namespace
}  // namespace tieout::test
