#include "replay/core/decimal.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <utility>

#include "ledger/base/text.h"

namespace tieout {
namespace {

Int128 magnitude(Int128 value) { return value < 0 ? -value : value; }
bool fits_64_bits(Int128 value) { return value == static_cast<int64_t>(value); }

Int128 greatest_common_divisor(Int128 a, Int128 b) {
  while (b != 0) a = std::exchange(b, a % b);
  return magnitude(a);
}

Int128 whole_product(Int128 a, Int128 b) { return (Decimal(a) * Decimal(b)).units(); }

std::optional<Decimal> try_add(const Decimal& a, const Decimal& b) {
  const int scale = std::max(a.scale(), b.scale());
  Int128 x = 0;
  Int128 y = 0;
  if (__builtin_mul_overflow(a.units(), power_of_ten(scale - a.scale()), &x) ||
      __builtin_mul_overflow(b.units(), power_of_ten(scale - b.scale()), &y) ||
      __builtin_add_overflow(x, y, &x)) {
    return std::nullopt;
  }
  return Decimal(x, scale);
}

/// The same value with no factor common to top and bottom.
Fraction reduced(const Fraction& value) {
  const Decimal top = value.top().trimmed();
  const Int128 common = greatest_common_divisor(top.units(), value.bottom());
  return Fraction(Decimal(top.units() / common, top.scale()), value.bottom() / common);
}

/// Reducing is slow and seldom needed, so it waits until a result does not fit.
template <typename Operation>
auto reducing_if_needed(const Fraction& a, const Fraction& b, Operation operation) {
  try {
    return operation(a, b);
  } catch (const Overflow&) {
    return operation(reduced(a), reduced(b));
  }
}

constexpr uint32_t kEightDigits = 100'000'000;

/// Most numbers have at most eight digits. All eight are made at once, a byte each, and then cut to size.
char* write_short(char* out, uint32_t units, int scale, int min_decimals) {
  constexpr uint64_t kZeros = 0x3030'3030'3030'3030;
  const uint64_t fours = units / 10'000 | uint64_t{units % 10'000} << 32;
  const uint64_t hundreds = fours * 10'486 >> 20 & 0x0000'007F'0000'007F;
  const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const uint64_t tens = twos * 103 >> 10 & 0x000F'000F'000F'000F;
  const uint64_t digits = tens | (twos - 10 * tens) << 8;

  // The extra bits spare each count a branch on zero.
  const int skipped = std::min(std::countr_zero(digits | uint64_t{1} << 56) / 8, 7 - scale);
  const uint64_t whole = digits >> (8 * skipped) | kZeros;
  std::memcpy(out, &whole, sizeof whole);
  out += 8 - scale - skipped;
  const uint64_t fraction = digits >> 8 >> (8 * (7 - scale));
  const int decimals = std::max(min_decimals, (70 - std::countl_zero(fraction << 1 | 1)) / 8);
  const uint64_t text = fraction | kZeros;
  *out = '.';
  std::memcpy(out + 1, &text, sizeof text);
  return out + decimals + (decimals > 0 ? 1 : 0);
}

}  // namespace

void Decimal::shrink() {
  while (scale_ > 0 && units_ % 10 == 0) {
    units_ /= 10;
    --scale_;
  }
  if (scale_ > kMaxDigits || units_ >= power_of_ten(kMaxDigits) || units_ <= -power_of_ten(kMaxDigits))
    throw Overflow();
}

std::optional<Decimal> Decimal::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  const size_t point = std::min(text.find('.'), text.size());
  if (point == 0 || point + 1 == text.size() || text.size() > kMaxDigits + (point < text.size() ? 1U : 0U)) {
    return std::nullopt;
  }
  Int128 units = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (i == point) continue;
    if (!is_digit(text[i])) return std::nullopt;
    units = units * 10 + (text[i] - '0');
  }
  return Decimal(negative ? -units : units,
                 point < text.size() ? static_cast<int>(text.size() - point - 1) : 0);
}

Decimal Decimal::trimmed() const {
  Decimal result = *this;
  result.shrink();
  return result;
}

Decimal Decimal::rounded(int decimals) const {
  if (scale_ <= decimals) return *this;
  const Int128 step = power_of_ten(scale_ - decimals);
  const Int128 units = (magnitude(units_) + step / 2) / step;
  return Decimal(units_ < 0 ? -units : units, decimals);
}

char* Decimal::write(char* out, int min_decimals) const {
  // The sign is as likely one way as the other, so nothing branches on it.
  const auto low = static_cast<int64_t>(units_);
  const auto sign = static_cast<uint64_t>(low >> 63);
  const uint64_t small = (static_cast<uint64_t>(low) ^ sign) - sign;
  if (low != units_ || small >= kEightDigits || scale_ >= 8 || min_decimals > 8)
    return write_long(out, min_decimals);
  *out = '-';
  return write_short(out + (sign & 1), static_cast<uint32_t>(small), scale_, min_decimals);
}

[[gnu::noinline]] char* Decimal::write_long(char* out, int min_decimals) const {
  // Zeros stand before the digits, so that a number below one needs no special case.
  constexpr size_t kDigitsAt = kMaxDigits + 1;
  std::array<char, 2 * kDigitsAt + 4> buffer;
  std::memset(buffer.data(), '0', kDigitsAt);
  char* const digits = &buffer[kDigitsAt];
  const auto size = static_cast<UInt128>(magnitude(units_));
  const char* end = size <= UINT64_MAX ? std::to_chars(digits, buffer.end(), static_cast<uint64_t>(size)).ptr
                                       : fmt::format_to(digits, "{}", size);
  const char* const point = end - scale_;
  while (end > point && end[-1] == '0') --end;

  if (units_ < 0) *out++ = '-';
  for (const char* at = std::min<const char*>(digits, point - 1); at < point; ++at) *out++ = *at;
  if (end == point && min_decimals == 0) return out;
  *out++ = '.';
  for (const char* at = point; at < end; ++at) *out++ = *at;
  for (auto written = end - point; written < min_decimals; ++written) *out++ = '0';
  return out;
}

std::string Decimal::to_string(int min_decimals) const {
  std::array<char, kMaxText> text;
  return {text.data(), write(text.data(), min_decimals)};
}

Decimal operator+(const Decimal& a, const Decimal& b) {
  auto sum = try_add(a, b);
  if (!sum) sum = try_add(a.trimmed(), b.trimmed());
  if (!sum) throw Overflow();
  return *sum;
}

Decimal operator*(const Decimal& a, const Decimal& b) {
  if (fits_64_bits(a.units_) && fits_64_bits(b.units_))
    return Decimal(Int128{static_cast<int64_t>(a.units_)} * static_cast<int64_t>(b.units_),
                   a.scale_ + b.scale_);
  Int128 product = 0;
  if (!__builtin_mul_overflow(a.units_, b.units_, &product)) return Decimal(product, a.scale_ + b.scale_);
  const Decimal x = a.trimmed();
  const Decimal y = b.trimmed();
  if (__builtin_mul_overflow(x.units_, y.units_, &product)) throw Overflow();
  return Decimal(product, x.scale_ + y.scale_);
}

std::strong_ordering operator<=>(const Decimal& a, const Decimal& b) {
  if (a.scale_ > b.scale_) return 0 <=> (b <=> a);
  Int128 aligned = 0;
  if (__builtin_mul_overflow(a.units_, power_of_ten(b.scale_ - a.scale_), &aligned)) return a.units_ <=> 0;
  return aligned <=> b.units_;
}

Decimal Fraction::rounded(int decimals) const {
  if (bottom_ == 1) return top_.rounded(decimals);
  const Int128 size = magnitude(top_.units());
  const int sign = top_.units() < 0 ? -1 : 1;
  const int shift = decimals - top_.scale();
  constexpr int kSafeShift = 18;
  if (fits_64_bits(size) && fits_64_bits(bottom_) && shift <= kSafeShift && shift >= -kSafeShift) {
    const auto scaled = [](Int128 value, int digits) {
      return UInt128{static_cast<uint64_t>(value)} * static_cast<uint64_t>(power_of_ten(std::max(digits, 0)));
    };
    const UInt128 above = scaled(size, shift);
    const UInt128 below = scaled(bottom_, -shift);
    if ((above | below) >> 62 == 0)
      return Decimal(
          sign * Int128{static_cast<uint64_t>(2 * above + below) / static_cast<uint64_t>(2 * below)},
          decimals);
    return Decimal(sign * static_cast<Int128>((2 * above + below) / (2 * below)), decimals);
  }
  // Long division to one digit more than is wanted. Digits after that cannot move a half.
  Int128 quotient = size / bottom_;
  if (shift < 0) return Decimal(sign * quotient, top_.scale()).rounded(decimals);
  Int128 remainder = size % bottom_;
  int scale = top_.scale();
  for (; scale < decimals && remainder != 0; ++scale) {
    if (quotient >= power_of_ten(kMaxDigits)) throw Overflow();
    quotient = quotient * 10 + remainder * 10 / bottom_;
    remainder = remainder * 10 % bottom_;
  }
  return Decimal(sign * (quotient + (2 * remainder >= bottom_ ? 1 : 0)), scale);
}

std::optional<Fraction> Fraction::plainest() const {
  Fraction plain = reduced(*this);
  try {
    for (const int factor : {2, 5}) {
      while (plain.bottom_ % factor == 0)
        plain = Fraction(plain.top_ * Decimal(10 / factor, 1), plain.bottom_ / factor);
    }
  } catch (const Overflow&) {
    return std::nullopt;
  }
  return Fraction(plain.top_.trimmed(), plain.bottom_);
}

Fraction operator+(const Fraction& a, const Fraction& b) {
  if (a.bottom_ == b.bottom_) return Fraction(a.top_ + b.top_, a.bottom_);
  return reducing_if_needed(a, b, [](const Fraction& x, const Fraction& y) {
    const Int128 common = greatest_common_divisor(x.bottom_, y.bottom_);
    return Fraction(x.top_ * Decimal(y.bottom_ / common) + y.top_ * Decimal(x.bottom_ / common),
                    whole_product(x.bottom_ / common, y.bottom_));
  });
}

Fraction operator*(const Fraction& a, const Fraction& b) {
  return reducing_if_needed(a, b, [](const Fraction& x, const Fraction& y) {
    return Fraction(x.top_ * y.top_, whole_product(x.bottom_, y.bottom_));
  });
}

Fraction operator/(const Fraction& a, const Fraction& b) {
  return reducing_if_needed(a, b, [](const Fraction& x, const Fraction& y) {
    const bool cancels = x.bottom_ == y.bottom_;
    const int moved = std::min(x.top_.scale(), y.top_.scale());
    Decimal top(y.top_.units() < 0 ? -x.top_.units() : x.top_.units(), x.top_.scale() - moved);
    if (y.top_.scale() > moved) top = top * Decimal(power_of_ten(y.top_.scale() - moved));
    const Int128 bottom = magnitude(y.top_.units());
    return cancels ? Fraction(top, bottom)
                   : Fraction(top * Decimal(y.bottom_), whole_product(x.bottom_, bottom));
  });
}

std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
  if (a.bottom_ == b.bottom_) return a.top_ <=> b.top_;
  return reducing_if_needed(a, b, [](const Fraction& x, const Fraction& y) {
    return x.top_ * Decimal(y.bottom_) <=> y.top_ * Decimal(x.bottom_);
  });
}

Money Money::round(const Fraction& dollars) {
  const Decimal rounded = dollars.rounded(2);
  const Int128 cents = rounded.units() * power_of_ten(2 - rounded.scale());
  if (!fits_64_bits(cents)) throw Overflow();
  return Money(static_cast<int64_t>(cents));
}

std::string Money::pretty() const { return pretty_dollars(dollars()); }

std::string pretty_dollars(const Decimal& dollars) {
  return (dollars < Decimal() ? "-$" : "$") + group_thousands(dollars.abs().to_string(2));
}

}  // namespace tieout
