#pragma once
// Ed25519 keys and random secrets. No I/O: key files are read and written as text by the caller.

#include <functional>
#include <memory>

#include "ledger/base/bytes.h"

struct evp_pkey_st;

namespace tieout {

using Signature = FixedBytes<64, struct SignatureMeaning>;
using Secret = FixedBytes<32, struct SecretMeaning>;

Secret random_secret();

class PublicKey {
 public:
  using Raw = FixedBytes<32, struct PublicKeyMeaning>;

  PublicKey() = default;
  explicit PublicKey(const Raw& raw) : raw_(raw) {}
  /// From SubjectPublicKeyInfo PEM. Empty if it is not an Ed25519 public key.
  static std::optional<PublicKey> from_pem(std::string_view pem);
  /// The same, or from the one line of an OpenSSH .pub file.
  static std::optional<PublicKey> from_text(std::string_view text);
  /// From the form that tagged() writes.
  static std::optional<PublicKey> from_tagged(ByteView data);

  const Raw& raw() const { return raw_; }
  /// The algorithm byte 0x01 and the key, as stored in a ledger.
  Bytes tagged() const;
  std::string pem() const;
  /// As the SSH protocols carry it.
  Bytes ssh_blob() const;
  /// 16 hex digits of the SHA-256 of tagged(), for people to compare.
  std::string fingerprint() const;
  [[nodiscard]] bool verifies(ByteView message, const Signature& signature) const;

  auto operator<=>(const PublicKey&) const = default;

 private:
  Raw raw_;
};

/// A key that can sign, wherever its private half is kept.
class SigningKey {
 public:
  using Sign = std::function<Signature(ByteView message)>;
  /// `keeper` names whatever `sign` asks, for messages.
  SigningKey(const PublicKey& public_key, std::string keeper, Sign sign)
      : public_key_(public_key), keeper_(std::move(keeper)), sign_(std::move(sign)) {}

  const PublicKey& public_key() const { return public_key_; }
  /// Checks each signature, and refuses one that is not this key's.
  Signature sign(ByteView message) const;

 private:
  PublicKey public_key_;
  std::string keeper_;
  Sign sign_;
};

/// A key whose private half is in memory.
class PrivateKey : public SigningKey {
 public:
  static PrivateKey from_seed(const Secret& seed);
  static PrivateKey generate() { return from_seed(random_secret()); }
  /// From PKCS#8 PEM. `passphrase` is called only for an encrypted key, and may throw. Empty if the text is
  /// not an Ed25519 private key or the passphrase is wrong.
  static std::optional<PrivateKey> from_pem(std::string_view pem,
                                            const std::function<std::string()>& passphrase);

  /// Encrypted unless `passphrase` is empty.
  std::string pem(const std::string& passphrase = "") const;

 private:
  explicit PrivateKey(const std::shared_ptr<evp_pkey_st>& key);
  std::shared_ptr<evp_pkey_st> key_;
};

}  // namespace tieout
