#pragma once
// SHA-256, and the two ways in which RFC 6962 uses it.

#include <initializer_list>
#include <memory>

#include "ledger/base/bytes.h"

struct SHA256state_st;

namespace tieout {

using Hash = FixedBytes<32, struct HashMeaning>;

/// The hash of the parts, one after the other.
Hash sha256(std::initializer_list<ByteView> parts);
inline Hash sha256(ByteView data) { return sha256({data}); }

/// The same as sha256() and quicker on short messages. Overwrites up to kPaddingRoom bytes after the message.
inline constexpr size_t kPaddingRoom = 72;
Hash sha256_padding_in_place(char* message, size_t size);

inline constexpr ByteView kLeafPrefix{"\0", 1};
inline Hash leaf_hash(ByteView leaf) { return sha256({kLeafPrefix, leaf}); }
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
