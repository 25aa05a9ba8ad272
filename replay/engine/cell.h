#pragma once
// One value in eight bytes. Most numbers fit in the cell itself; whatever does not lies in an Arena.

#include <bit>
#include <span>

#include "replay/core/calendar.h"
#include "replay/engine/memory.h"
#include "replay/engine/symbols.h"
#include "replay/language/program.h"

namespace tieout::engine {

/// An hour, a day or a month.
struct When {
  Cadence cadence = Cadence::hour;
  int32_t time = 0;  ///< a month counts from the year 0

  static When of(Hour hour) { return {Cadence::hour, hour.number}; }
  static When of(Day day) { return {Cadence::day, day.number}; }
  static When month_of(Day day);
  bool is_hour() const { return cadence == Cadence::hour; }
  Day first_day(const Calendar& calendar) const;
  Period hours(const Calendar& calendar) const;
  /// The period of that cadence that holds its start.
  When as(Cadence other, const Calendar& calendar) const;
  std::string to_string(const Calendar& calendar) const;
  When before() const { return {cadence, time - 1}; }
  When after() const { return {cadence, time + 1}; }
  auto operator<=>(const When&) const = default;
};

/// Why there is no value.
struct Gap {
  enum Cause : uint8_t {
    no_row,
    part_of_hour,
    empty_cell,
    nothing,
    overflow,
    zero_divisor,
    incompatible,
    starts_late,    ///< a carried value that its rule did not have when the month's rows began
    unequal_costs,  ///< those who share a cost have different figures for it
    unlisted,       ///< stands for the gaps that one cell has no room for
  };

  Cause cause = nothing;
  uint8_t column = 0;
  Symbol key = Symbol::empty;
  When when;

  const Table* table = nullptr;      ///< for the first three causes
  const lang::Node* node = nullptr;  ///< for the others
  int32_t further = 0;               ///< how many periods after `when` lack the same
  bool operator==(const Gap&) const = default;
};
using Gaps = std::span<const Gap>;

struct Row;
struct Curve;

class Cell {
 public:
  /// A tag up to kMaxDigits is a small number's scale.
  enum Tag : uint8_t {
    kWide = 64,
    kFlag,
    kText,
    kDate,
    kHour,
    kRow,
    kCurve,
    kNone,     ///< absent, which a rule can test for
    kMissing,  ///< something absent was used, which no rule can undo
    kUnset,
    kPending,
  };

  /// Uninitialised, so that columns cost nothing to make.
  Cell() = default;
  static constexpr bool fits(int64_t units) { return units << 8 >> 8 == units; }
  static constexpr Cell small(int64_t units, unsigned scale = 0) { return {units, scale}; }
  static Cell number(const Fraction& value, Arena& arena);
  /// `top` is small, and `bottom` above 1.
  static Cell quotient(Cell top, int64_t bottom, Arena& arena) {
    return pointing(new (arena.array<Fraction>(1))
                        Fraction(Decimal(top.units(), static_cast<int>(top.scale())), bottom),
                    kWide);
  }
  static constexpr Cell flag(bool value) { return {value ? 1 : 0, kFlag}; }
  static Cell text(Symbol symbol) { return {static_cast<int64_t>(symbol), kText}; }
  static Cell date(Day day) { return {day.number, kDate}; }
  static Cell hour(Hour hour) { return {hour.number, kHour}; }
  static Cell row(const Row* row) { return pointing(row, kRow); }
  static Cell curve(const Curve* curve) { return pointing(curve, kCurve); }
  static Cell none(const Gap& why, Arena& arena) {
    return pointing(arena.make(Gaps(arena.make(why), 1)), kNone);
  }
  static Cell missing(Gaps why, Arena& arena) {
    return pointing(arena.make(Gaps(arena.copy(why))), kMissing);
  }
  static constexpr Cell unset() { return {0, kUnset}; }
  static constexpr Cell pending() { return {0, kPending}; }

  unsigned tag() const { return static_cast<uint8_t>(bits_); }
  bool is(Tag wanted) const { return tag() == wanted; }
  bool is_small() const { return tag() < kWide; }
  bool is_number() const { return tag() <= kWide; }
  bool is_gap() const { return is(kNone) || is(kMissing); }
  /// The same bits. Equal numbers can differ in scale.
  bool operator==(const Cell&) const = default;

  int64_t units() const { return bits_ >> 8; }
  unsigned scale() const { return tag(); }
  [[gnu::always_inline]] Fraction as_number() const {
    return is_small() ? Fraction(Decimal(units(), static_cast<int>(scale()))) : *pointer<Fraction>();
  }
  Symbol as_text() const { return static_cast<Symbol>(units()); }
  Day as_date() const { return {static_cast<int32_t>(units())}; }
  Hour as_hour() const { return {static_cast<int32_t>(units())}; }
  const Row& as_row() const { return *pointer<Row>(); }
  const Curve& as_curve() const { return *pointer<Curve>(); }
  Gaps gaps() const { return *pointer<Gaps>(); }
  /// What a gap becomes once it is used.
  Cell used() const { return {units(), kMissing}; }

  /// With no branch, for where the data would keep mispredicting one.
  static Cell either(bool condition, Cell yes, Cell no) {
    no.bits_ ^= (no.bits_ ^ yes.bits_) & -static_cast<int64_t>(condition);
    return no;
  }
  bool is_in_arena() const { return is(kWide) || (tag() >= kRow && tag() <= kMissing); }

  /// Only if is_in_arena().
  bool lies_in(const Arena& arena) const { return arena.holds(pointer<void>()); }

  /// The same value, depending on no other arena. Not for rows.
  Cell copy_to(Arena& arena) const;

 private:
  constexpr Cell(int64_t payload, unsigned tag) : bits_(payload << 8 | tag) {}
  static Cell pointing(const void* object, Tag tag) { return {std::bit_cast<int64_t>(object), tag}; }
  template <typename T>
  const T* pointer() const {
    return std::bit_cast<const T*>(units());
  }

  int64_t bits_;
};

/// A value that changes within the hour: two or more steps, the last of which ends at second 3600.
struct Curve {
  size_t count;
  const uint16_t* ends;
  Cell* cells;

  /// The cells are left for the caller to fill.
  [[gnu::always_inline]] static Curve& make(size_t count, const uint16_t* ends, Arena& arena) {
    return *arena.make(Curve{count, ends, arena.array<Cell>(count)});
  }
  int start(size_t step) const { return step == 0 ? 0 : ends[step - 1]; }
};

/// Any cell as steps: a steady one is a single step. Valid while `cell` is.
inline Curve steps_of(Cell& cell) {
  static constexpr uint16_t kWholeHour = kSecondsPerHour;
  return cell.is(Cell::kCurve) ? cell.as_curve() : Curve{1, &kWholeHour, &cell};
}

/// The value that holds at a second of the hour.
Cell value_at(Cell cell, int second);

/// A steady cell as text: "none" and "missing" for gaps, and quotients to six decimals.
std::string to_text(Cell cell, Unit unit, const Symbols& symbols, const Calendar& calendar);

}  // namespace tieout::engine
