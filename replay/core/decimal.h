#pragma once
// Exact numbers. Nothing here rounds unless asked to, and a result of more than 36 digits is an Overflow.

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ledger/base/error.h"

namespace tieout {

__extension__ using Int128 = __int128;
__extension__ using UInt128 = unsigned __int128;

inline constexpr int kMaxDigits = 36;
inline constexpr int kMaxInputDecimals = 9;
inline constexpr int kMaxInputWholeDigits = 15;
/// How a quotient is shown where no rule has rounded it.
inline constexpr int kShownDecimals = 6;

inline constexpr auto kPowersOfTen = [] {
  std::array<Int128, kMaxDigits + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
  return powers;
}();
constexpr Int128 power_of_ten(int exponent) { return kPowersOfTen[static_cast<size_t>(exponent)]; }

class Overflow : public Refusal {
 public:
  Overflow()
      : Refusal("a result is too large to hold exactly. Check the inputs' magnitudes, or round earlier.") {}
};

/// units / 10^scale.
class Decimal {
 public:
  Decimal() = default;
  explicit Decimal(Int128 units, int scale = 0) : units_(units), scale_(scale) {
    if (scale > kMaxDigits || units >= power_of_ten(kMaxDigits) || units <= -power_of_ten(kMaxDigits))
      shrink();
  }
  /// An optional minus, digits, and optionally a point and digits.
  static std::optional<Decimal> parse(std::string_view text);

  Int128 units() const { return units_; }
  int scale() const { return scale_; }
  bool is_zero() const { return units_ == 0; }
  /// The same value with no trailing zeros after the point.
  Decimal trimmed() const;
  /// Halves go away from zero.
  Decimal rounded(int decimals) const;
  Decimal abs() const { return units_ < 0 ? -*this : *this; }

  /// Every significant digit, and at least `min_decimals` decimals.
  std::string to_string(int min_decimals = 0) const;
  /// As to_string, into at least kMaxText bytes. Returns the end.
  char* write(char* out, int min_decimals) const;
  static constexpr size_t kMaxText = 2 * kMaxDigits + 4;

  Decimal operator-() const { return Decimal(-units_, scale_); }
  friend Decimal operator+(const Decimal& a, const Decimal& b);
  friend Decimal operator-(const Decimal& a, const Decimal& b) { return a + -b; }
  friend Decimal operator*(const Decimal& a, const Decimal& b);
  friend std::strong_ordering operator<=>(const Decimal& a, const Decimal& b);
  friend bool operator==(const Decimal& a, const Decimal& b) { return std::is_eq(a <=> b); }

 private:
  void shrink();
  char* write_long(char* out, int min_decimals) const;

  Int128 units_ = 0;
  int scale_ = 0;
};

/// A decimal over a positive whole number: what division gives until it is rounded.
class Fraction {
 public:
  Fraction() = default;
  explicit Fraction(const Decimal& top, Int128 bottom = 1) : top_(top), bottom_(bottom) {}

  static Fraction whole(int64_t number) { return Fraction(Decimal(number)); }

  const Decimal& top() const { return top_; }
  Int128 bottom() const { return bottom_; }
  bool is_zero() const { return top_.is_zero(); }
  /// Halves go away from zero.
  Decimal rounded(int decimals) const;
  /// Exact if no division went into it, else to kShownDecimals.
  Decimal shown() const { return bottom_ == 1 ? top_ : rounded(kShownDecimals); }

  /// The one form of this value: its bottom has no factor in common with 10 or with the digits of its top,
  /// which has no trailing zero after the point. Empty if that does not fit.
  std::optional<Fraction> plainest() const;

  Fraction operator-() const { return Fraction(-top_, bottom_); }
  friend Fraction operator+(const Fraction& a, const Fraction& b);
  friend Fraction operator-(const Fraction& a, const Fraction& b) { return a + -b; }
  friend Fraction operator*(const Fraction& a, const Fraction& b);
  /// `b` must not be zero.
  friend Fraction operator/(const Fraction& a, const Fraction& b);
  friend std::strong_ordering operator<=>(const Fraction& a, const Fraction& b);
  friend bool operator==(const Fraction& a, const Fraction& b) { return std::is_eq(a <=> b); }

 private:
  Decimal top_;
  Int128 bottom_ = 1;
};

/// Whole cents.
class Money {
 public:
  Money() = default;
  static Money from_cents(int64_t cents) { return Money(cents); }
  /// To the cent, halves away from zero.
  static Money round(const Fraction& dollars);

  int64_t cents() const { return cents_; }
  Decimal dollars() const { return Decimal(cents_, 2); }
  bool is_zero() const { return cents_ == 0; }
  Money abs() const { return cents_ < 0 ? -*this : *this; }
  /// -1234.50
  std::string to_string() const { return dollars().to_string(2); }
  /// -$1,234.50
  std::string pretty() const;

  Money operator-() const { return Money() - *this; }
  Money& operator+=(Money other) {
    if (__builtin_add_overflow(cents_, other.cents_, &cents_)) throw Overflow();
    return *this;
  }
  Money& operator-=(Money other) {
    if (__builtin_sub_overflow(cents_, other.cents_, &cents_)) throw Overflow();
    return *this;
  }
  friend Money operator+(Money a, Money b) { return a += b; }
  friend Money operator-(Money a, Money b) { return a -= b; }
  auto operator<=>(const Money&) const = default;

 private:
  explicit Money(int64_t cents) : cents_(cents) {}
  int64_t cents_ = 0;
};

/// As Money::pretty(), with any fraction of a cent.
std::string pretty_dollars(const Decimal& dollars);

}  // namespace tieout
