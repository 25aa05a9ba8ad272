#pragma once
// SHA-256, and the two ways in which RFC 6962 uses it.

#include <cstring>
#include <initializer_list>
#include <memory>

#include "ledger/base/bytes.h"

struct SHA256state_st;

namespace tieout {

using Hash = FixedBytes<32, struct HashMeaning>;

/// The hash of the parts, one after the other.
Hash sha256(std::initializer_list<ByteView> parts);
inline Hash sha256(ByteView data) { return sha256({data}); }

inline constexpr size_t kShaBlockBytes = 64;
inline constexpr size_t kPaddingRoom = 72;
/// FIPS 180-4 section 5.1.1: a one bit, zeros, and the length in bits, up to a multiple of 64 bytes.
/// Overwrites up to kPaddingRoom bytes after the message, and returns its new size.
inline size_t pad_message(char* message, size_t size) {
  const size_t padded = (size + kPaddingRoom) / kShaBlockBytes * kShaBlockBytes;
  const uint64_t bits = __builtin_bswap64(size * 8);
  std::memset(message + size, 0, kPaddingRoom);
  message[size] = '\x80';
  std::memcpy(message + padded - sizeof bits, &bits, sizeof bits);
  return padded;
}
/// The same as sha256() of what pad_message() was given, and quicker on short messages.
Hash sha256_of_padded(const char* message, size_t padded);
inline Hash sha256_padding_in_place(char* message, size_t size) {
  return sha256_of_padded(message, pad_message(message, size));
}

inline constexpr ByteView kLeafPrefix{"\0", 1};
inline Hash leaf_hash(ByteView leaf) { return sha256({kLeafPrefix, leaf}); }
inline constexpr char kNodePrefix = 1;
Hash node_hash(const Hash& left, const Hash& right);

std::optional<Hash> hash_from_base64(std::string_view text);

/// Hashes a stream.
class Hasher {
 public:
  Hasher();
  Hasher(Hasher&&) noexcept;
  Hasher& operator=(Hasher&&) noexcept;
  ~Hasher();

  void update(ByteView data);
  /// The hash of everything so far.
  Hash digest() const;

 private:
  std::unique_ptr<SHA256state_st> state_;
};

}  // namespace tieout
