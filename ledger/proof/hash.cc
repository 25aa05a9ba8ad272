#include "ledger/proof/hash.h"

// Leaves are short, and on them the EVP interface costs as much as the hashing. The direct one does not.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <endian.h>
#include <openssl/sha.h>

#include <cstring>

namespace tieout {

Hash sha256(std::initializer_list<ByteView> parts) {
  SHA256_CTX state;
  SHA256_Init(&state);
  for (const ByteView part : parts) SHA256_Update(&state, part.data(), part.size());
  Hash hash;
  SHA256_Final(hash.bytes.data(), &state);
  return hash;
}

Hash sha256_of_padded(const char* message, size_t padded) {
  SHA256_CTX state;
  SHA256_Init(&state);
  SHA256_Update(&state, message, padded);
  for (auto& word : state.h) word = htobe32(word);
  Hash hash;
  std::memcpy(hash.bytes.data(), state.h, Hash::kSize);
  return hash;
}

Hash node_hash(const Hash& left, const Hash& right) {
  constexpr size_t kSize = 1 + 2 * Hash::kSize;
  std::array<char, kSize + kPaddingRoom> message;
  message[0] = kNodePrefix;
  std::memcpy(&message[1], left.bytes.data(), Hash::kSize);
  std::memcpy(&message[1 + Hash::kSize], right.bytes.data(), Hash::kSize);
  return sha256_padding_in_place(message.data(), kSize);
}

std::optional<Hash> hash_from_base64(std::string_view text) {
  return Hash::from(from_base64(text).value_or(""));
}

Hasher::Hasher() : state_(std::make_unique<SHA256_CTX>()) { SHA256_Init(state_.get()); }
Hasher::Hasher(Hasher&&) noexcept = default;
Hasher& Hasher::operator=(Hasher&&) noexcept = default;
Hasher::~Hasher() = default;

void Hasher::update(ByteView data) { SHA256_Update(state_.get(), data.data(), data.size()); }

Hash Hasher::digest() const {
  SHA256_CTX state = *state_;
  Hash hash;
  SHA256_Final(hash.bytes.data(), &state);
  return hash;
}

}  // namespace tieout
