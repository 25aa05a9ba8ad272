#include "replay/inputs/grid/biff.h"

#include <algorithm>

#include "replay/core/decimal.h"
#include "replay/inputs/grid/sheet_text.h"

namespace tieout::inputs {

BiffRecord::BiffRecord(ByteView& stream, const std::string& shown) : shown_(shown) {
  constexpr ByteView kContinue{"\x3C\x00", 2};
  for (bool is_first = true; is_first || stream.starts_with(kContinue); is_first = false) {
    rest_ = stream;
    const auto type = static_cast<uint16_t>(rest_.size() < 4 ? 0 : number(2));
    const size_t size = stream.size() < 4 ? SIZE_MAX : number(2);
    if (size > rest_.size()) fail();
    if (is_first) type_ = type;
    pieces_.push_back(rest_.substr(0, size));
    stream = rest_.substr(size);
  }
  std::ranges::reverse(pieces_);
  next_piece();
}

void BiffRecord::fail() const {
  refuse("{}: it is cut short or damaged. Open it and save it again.", shown_);
}

void BiffRecord::next_piece() {
  if (pieces_.empty()) fail();
  rest_ = pieces_.back();
  pieces_.pop_back();
}

uint64_t BiffRecord::number(size_t bytes) {
  uint64_t value = 0;
  for (size_t i = 0; i < bytes; ++i) {
    while (rest_.empty()) next_piece();
    value |= uint64_t{static_cast<uint8_t>(rest_[0])} << (8 * i);
    rest_.remove_prefix(1);
  }
  return value;
}

void BiffRecord::skip(uint64_t bytes) {
  for (; bytes > rest_.size(); next_piece()) bytes -= rest_.size();
  rest_.remove_prefix(bytes);
}

std::string BiffRecord::text(size_t length_bytes) {
  constexpr unsigned kWide = 1;
  constexpr unsigned kHasPhonetics = 4;
  constexpr unsigned kHasRuns = 8;
  const uint64_t length = number(length_bytes);
  uint64_t flags = length == 0 && rest_.empty() ? 0 : number(1);
  uint64_t trailing = (flags & kHasRuns) != 0 ? 4 * number(2) : 0;
  trailing += (flags & kHasPhonetics) != 0 ? number(4) : 0;
  std::string text;
  uint32_t high = 0;
  for (uint64_t i = 0; i < length; ++i) {
    // Each further piece says again how wide its characters are.
    if (rest_.empty()) flags = number(1);
    append_utf16(text, static_cast<uint32_t>(number((flags & kWide) != 0 ? 2 : 1)), high);
  }
  skip(trailing);
  return text;
}

std::string binary_number_text(uint64_t bits) {
  constexpr int kFractionBits = 52;
  constexpr int kFurthestShift = 120;
  constexpr int kDecimals = 40;
  const int shift = 1075 - static_cast<int>(bits >> kFractionBits & 0x7FF);
  if (shift > kFurthestShift) return "0";
  if (shift < -20) return "#NUM!";
  const UInt128 mantissa = (bits & ((uint64_t{1} << kFractionBits) - 1)) | uint64_t{1} << kFractionBits;
  const UInt128 whole = shift < 0 ? mantissa << -shift : mantissa >> shift;
  std::string text =
      fmt::format("{}{}", bits >> 63 != 0 ? "-" : "", Decimal(static_cast<Int128>(whole)).to_string());
  const UInt128 mask = (UInt128{1} << std::max(shift, 0)) - 1;
  UInt128 fraction = mantissa & mask;
  for (int i = 0; i < kDecimals && fraction != 0; ++i) {
    if (i == 0) text += '.';
    fraction *= 10;
    text += static_cast<char>('0' + static_cast<int>(fraction >> shift));
    fraction &= mask;
  }
  return text;
}

std::string short_number_text(uint32_t bits) {
  const std::string text = (bits & 2) != 0 ? std::to_string(static_cast<int32_t>(bits) >> 2)
                                           : binary_number_text(uint64_t{bits & ~3U} << 32);
  return (bits & 1) != 0 && !text.starts_with('#') ? text + "e-2" : text;
}

}  // namespace tieout::inputs
