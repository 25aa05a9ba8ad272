#pragma once
// A party's own signature over a file, made away from any ledger and kept with the file when it is ingested.

#include "ledger/base/text.h"
#include "ledger/proof/hash.h"
#include "ledger/proof/keys.h"

namespace tieout {

/// The name and options are signed too, because they decide what the bytes mean.
struct Attestation {
  PublicKey key;
  std::string file_name;
  Hash sha256;
  Strings options;             ///< NAME=VALUE, for the file readers
  uint64_t posix_seconds = 0;  ///< by the signer's clock; it tells two signings of one file apart
  /// The digest of the rows that the signer read. A signature of format 1 has none, and means what the first
  /// release reads.
  std::optional<Hash> rows = {};
};
/// Before the number of its format.
inline constexpr std::string_view kAttestationPrefix = "tieout signed file v";

/// A signed note. `attestation.key` must be the public half of `key`.
std::string sign_attestation(const Attestation& attestation, const SigningKey& key);
/// Empty unless `note` is an attestation with a valid signature by the key that it names.
std::optional<Attestation> open_attestation(std::string_view note);

}  // namespace tieout
