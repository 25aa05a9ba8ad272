#pragma once
// Byte strings and their fixed encodings.

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace tieout {

using Bytes = std::string;
using ByteView = std::string_view;

/// N bytes with a meaning of their own, so that a secret cannot be passed as a hash.
template <size_t N, typename Meaning>
struct FixedBytes {
  static constexpr size_t kSize = N;
  std::array<uint8_t, N> bytes{};

  /// Empty unless `data` has exactly N bytes.
  static std::optional<FixedBytes> from(ByteView data) {
    if (data.size() != N) return std::nullopt;
    FixedBytes result;
    data.copy(reinterpret_cast<char*>(result.bytes.data()), N);
    return result;
  }
  ByteView view() const { return {reinterpret_cast<const char*>(bytes.data()), N}; }
  auto operator<=>(const FixedBytes&) const = default;
};

inline const uint8_t* unsigned_data(ByteView data) { return reinterpret_cast<const uint8_t*>(data.data()); }

/// Appends the low `width` bytes of `value`, most significant first.
inline void append_big_endian(Bytes& out, uint64_t value, size_t width) {
  for (size_t i = width; i-- > 0;) out.push_back(static_cast<char>(value >> (8 * i)));
}

/// The same for a whole number of any width. Returns the end.
template <typename Unsigned>
char* put_big_endian(char* out, Unsigned value) {
  const uint64_t swapped = __builtin_bswap64(uint64_t{value} << (64 - 8 * sizeof value));
  std::memcpy(out, &swapped, sizeof value);
  return out + sizeof value;
}

inline uint64_t read_big_endian(ByteView data) {
  uint64_t value = 0;
  for (const char byte : data) value = value << 8 | static_cast<uint8_t>(byte);
  return value;
}

/// Names are short, and two overlapping moves cost less than a call. Returns the end.
[[gnu::always_inline]] inline char* copy_short(std::string_view text, char* out) {
  const auto both_ends = [&]<size_t kWidth>() {
    std::memcpy(out, text.data(), kWidth);
    std::memcpy(out + text.size() - kWidth, text.data() + text.size() - kWidth, kWidth);
  };
  if (text.size() < 4 || text.size() > 32) {
    text.copy(out, text.size());
  } else if (text.size() <= 8) {
    both_ends.operator()<4>();
  } else if (text.size() <= 16) {
    both_ends.operator()<8>();
  } else {
    both_ends.operator()<16>();
  }
  return out + text.size();
}

std::string to_hex(ByteView data);
/// In either case.
std::optional<Bytes> from_hex(std::string_view text);
std::string to_base64(ByteView data);
/// Accepts only the one padded spelling that to_base64 writes.
std::optional<Bytes> from_base64(std::string_view text);

}  // namespace tieout
