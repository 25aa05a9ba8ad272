#pragma once
// RFC 3161: asking a timestamp authority (TSA) to sign the time, and checking its answer. No I/O, and no
// clock.

#include <memory>

#include "ledger/base/text.h"
#include "ledger/proof/hash.h"

namespace tieout {

inline constexpr size_t kMaxTimestampBytes = 60'000;

/// A TimeStampReq over the SHA-256 of `message`, which asks for the TSA's certificate.
Bytes timestamp_request(ByteView message);

/// The certificates that someone trusts to name TSAs.
class TsaRoots {
 public:
  /// Takes PEM with any number of them, or one in DER. False if it finds none.
  bool add(ByteView file);
  bool empty() const { return certificates_.empty(); }
  /// In DER.
  const std::vector<Bytes>& certificates() const { return certificates_; }

 private:
  std::vector<Bytes> certificates_;
};

/// A token whose signature is good under the certificate that it carries. Whose that is, only comes_from()
/// says.
class TimeToken {
 public:
  /// From a TimeStampResp or a bare token. Refuses what is neither, or was not granted, and throws
  /// CheckFailure for a false signature. `name` is for those messages.
  TimeToken(ByteView reply, std::string_view name);

  /// The bare token.
  const Bytes& bytes() const { return bytes_; }
  bool covers(ByteView message) const;
  /// The span in which it was made, by its time and its stated accuracy, in POSIX seconds.
  int64_t earliest() const { return time_ - accuracy_; }
  int64_t latest() const { return time_ + accuracy_; }
  /// The subject of its certificate, and that certificate's SHA-256.
  const std::string& tsa() const { return tsa_; }
  const Hash& certificate_hash() const { return certificate_hash_; }
  /// Whether its certificate led to one of `roots` at the token's own time. Revocation is not looked into.
  bool comes_from(const TsaRoots& roots) const;

 private:
  Bytes bytes_;
  int digest_kind_ = 0;  ///< OpenSSL's number for it
  Bytes digest_;
  int64_t time_ = 0;
  int64_t accuracy_ = 0;
  std::string tsa_;
  Hash certificate_hash_;
};

}  // namespace tieout
