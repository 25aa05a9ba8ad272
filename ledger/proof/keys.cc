#include "ledger/proof/keys.h"

#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/pkcs12.h>
#include <openssl/rand.h>

#include <algorithm>
#include <stdexcept>

#include "ledger/base/error.h"
#include "ledger/base/text.h"
#include "ledger/proof/hash.h"
#include "ledger/proof/openssl.h"

namespace tieout {
namespace {

constexpr char kEd25519Tag = 0x01;
/// RFC 8709 section 4: the algorithm's name and the key, each after its length.
constexpr ByteView kSshKeyStart{"\0\0\0\x0Bssh-ed25519\0\0\0\x20", 19};

using namespace openssl;

using OwnedKey = Owned<EVP_PKEY, EVP_PKEY_free>;

using OwnedContext = Owned<EVP_MD_CTX, EVP_MD_CTX_free>;

bool is_ed25519(const OwnedKey& key) { return key && EVP_PKEY_get_id(key.get()) == EVP_PKEY_ED25519; }

OwnedKey to_openssl(const PublicKey::Raw& raw) {
  OwnedKey key(EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr, raw.bytes.data(), raw.bytes.size()));
  must(key != nullptr);
  return key;
}

PublicKey public_half(const EVP_PKEY* key) {
  PublicKey::Raw raw;
  size_t size = raw.bytes.size();
  must(EVP_PKEY_get_raw_public_key(key, raw.bytes.data(), &size) == 1);
  return PublicKey(raw);
}

/// Anyone can make a signature that such a key accepts, so its holder could disown what it signed.
bool has_small_order(PublicKey::Raw raw) {
  // The y coordinates of the eight points whose order divides 8, and the two other spellings of 0 and 1.
  constexpr std::array<std::string_view, 7> kWeak{
      "0000000000000000000000000000000000000000000000000000000000000000",
      "0100000000000000000000000000000000000000000000000000000000000000",
      "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
      "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a",
      "ecffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
      "edffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f",
      "eeffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff7f"};
  raw.bytes.back() &= 0x7F;
  return std::ranges::find(kWeak, to_hex(raw.view())) != kWeak.end();
}

/// Without it OpenSSL would ask on the terminal.
int no_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

/// PEM_read_bio_PrivateKey would cut the passphrase at 1,024 bytes.
OwnedKey decrypted(std::string_view pem, const std::string& passphrase) {
  const Owned<X509_SIG, X509_SIG_free> encrypted(
      PEM_read_bio_PKCS8(bio_over(pem).get(), nullptr, no_passphrase, nullptr));
  if (!encrypted) return nullptr;
  const Owned<PKCS8_PRIV_KEY_INFO, PKCS8_PRIV_KEY_INFO_free> plain(
      PKCS8_decrypt(encrypted.get(), passphrase.data(), static_cast<int>(passphrase.size())));
  return OwnedKey(plain ? EVP_PKCS82PKEY(plain.get()) : nullptr);
}

Signature signature_by(EVP_PKEY* key, ByteView message) {
  const OwnedContext context(EVP_MD_CTX_new());
  Signature signature;
  size_t size = Signature::kSize;
  must(context && EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key) == 1 &&
       EVP_DigestSign(context.get(), signature.bytes.data(), &size, unsigned_data(message), message.size()) ==
           1);
  return signature;
}

}  // namespace

Secret random_secret() {
  Secret secret;
  must(RAND_priv_bytes(secret.bytes.data(), Secret::kSize) == 1);
  return secret;
}

std::optional<PublicKey> PublicKey::from_pem(std::string_view pem) {
  if (pem.find("BEGIN PUBLIC KEY") == std::string_view::npos) return std::nullopt;
  const OwnedKey key(PEM_read_bio_PUBKEY(bio_over(pem).get(), nullptr, no_passphrase, nullptr));
  if (!is_ed25519(key)) return std::nullopt;
  return from_tagged(public_half(key.get()).tagged());
}

std::optional<PublicKey> PublicKey::from_text(std::string_view text) {
  const auto words = split(trim(text), ' ');
  if (words.size() < 2 || words[0] != "ssh-ed25519") return from_pem(text);
  const Bytes blob = from_base64(words[1]).value_or("");
  if (!blob.starts_with(kSshKeyStart) || trim(text).find('\n') != std::string_view::npos) return std::nullopt;
  return from_tagged(kEd25519Tag + blob.substr(kSshKeyStart.size()));
}

Bytes PublicKey::ssh_blob() const { return Bytes(kSshKeyStart).append(raw_.view()); }

std::optional<PublicKey> PublicKey::from_tagged(ByteView data) {
  if (!data.starts_with(kEd25519Tag)) return std::nullopt;
  const auto raw = Raw::from(data.substr(1));
  return raw && !has_small_order(*raw) ? std::optional(PublicKey(*raw)) : std::nullopt;
}

Bytes PublicKey::tagged() const { return Bytes(1, kEd25519Tag).append(raw_.view()); }

std::string PublicKey::pem() const {
  return written([&](BIO* bio) { return PEM_write_bio_PUBKEY(bio, to_openssl(raw_).get()) == 1; });
}

std::string PublicKey::fingerprint() const { return to_hex(sha256(tagged()).view().substr(0, 8)); }

bool PublicKey::verifies(ByteView message, const Signature& signature) const {
  const OwnedContext context(EVP_MD_CTX_new());
  must(context &&
       EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, to_openssl(raw_).get()) == 1);
  return EVP_DigestVerify(context.get(), signature.bytes.data(), Signature::kSize, unsigned_data(message),
                          message.size()) == 1;
}

Signature SigningKey::sign(ByteView message) const {
  const Signature signature = sign_(message);
  if (!public_key_.verifies(message, signature))
    refuse(
        "the signature from {} is not key {}'s over the message, so it was not used. Check that it has that "
        "key, and that it signs the bytes as they are, with plain Ed25519.",
        keeper_, public_key_.fingerprint());
  return signature;
}

PrivateKey::PrivateKey(const std::shared_ptr<evp_pkey_st>& key)
    : SigningKey(public_half(key.get()), "the key's file",
                 [key](ByteView message) { return signature_by(key.get(), message); }),
      key_(key) {}

PrivateKey PrivateKey::from_seed(const Secret& seed) {
  OwnedKey key(EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, seed.bytes.data(), Secret::kSize));
  must(key != nullptr);
  return PrivateKey(std::move(key));
}

std::optional<PrivateKey> PrivateKey::from_pem(std::string_view pem,
                                               const std::function<std::string()>& passphrase) {
  const bool encrypted = pem.find("BEGIN ENCRYPTED PRIVATE KEY") != std::string_view::npos;
  std::string phrase = encrypted ? passphrase() : "";
  OwnedKey key =
      encrypted ? decrypted(pem, phrase)
                : OwnedKey(PEM_read_bio_PrivateKey(bio_over(pem).get(), nullptr, no_passphrase, nullptr));
  OPENSSL_cleanse(phrase.data(), phrase.size());
  if (!is_ed25519(key)) return std::nullopt;
  return PrivateKey(std::move(key));
}

std::string PrivateKey::pem(const std::string& passphrase) const {
  const Owned<PKCS8_PRIV_KEY_INFO, PKCS8_PRIV_KEY_INFO_free> plain(EVP_PKEY2PKCS8(key_.get()));
  must(plain != nullptr);
  if (passphrase.empty()) {
    return written([&](BIO* bio) { return PEM_write_bio_PKCS8_PRIV_KEY_INFO(bio, plain.get()) == 1; });
  }
  // OpenSSL's default of 2,048 PBKDF2 rounds is cheap to guess against.
  constexpr int kRounds = 600'000;
  constexpr int kSaltBytes = 16;
  const Owned<X509_SIG, X509_SIG_free> encrypted(PKCS8_encrypt(-1, EVP_aes_256_cbc(), passphrase.data(),
                                                               static_cast<int>(passphrase.size()), nullptr,
                                                               kSaltBytes, kRounds, plain.get()));
  must(encrypted != nullptr);
  return written([&](BIO* bio) { return PEM_write_bio_PKCS8(bio, encrypted.get()) == 1; });
}

}  // namespace tieout
