#include "ledger/proof/timestamp.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ts.h>

#include "ledger/base/error.h"
#include "ledger/proof/openssl.h"

namespace tieout {
namespace {

using namespace openssl;
using OwnedToken = Owned<PKCS7, PKCS7_free>;
using OwnedCertificate = Owned<X509, X509_free>;

/// Null unless the bytes are one whole object.
template <typename T, auto Free>
Owned<T, Free> from_der(T* (*read)(T**, const unsigned char**, long), ByteView der) {
  const unsigned char* at = unsigned_data(der);
  Owned<T, Free> object(read(nullptr, &at, static_cast<long>(der.size())));
  ERR_clear_error();
  return at == unsigned_data(der) + der.size() ? std::move(object) : nullptr;
}

Bytes der_of(const X509* certificate) {
  return written([&](BIO* bio) { return i2d_X509_bio(bio, certificate) == 1; });
}

ByteView view_of(const ASN1_STRING* text) {
  return {reinterpret_cast<const char*>(ASN1_STRING_get0_data(text)),
          static_cast<size_t>(ASN1_STRING_length(text))};
}

/// Empty if it is no reply.
Bytes token_in(ByteView reply, std::string_view name) {
  const auto response = from_der<TS_RESP, TS_RESP_free>(d2i_TS_RESP, reply);
  if (!response) return "";
  if (const PKCS7* token = TS_RESP_get_token(response.get()))
    return written([&](BIO* bio) { return i2d_PKCS7_bio(bio, token) == 1; });
  refuse("{0} says that the request was turned down. `openssl ts -reply -in {0} -text` shows why.", name);
}

std::optional<int64_t> posix_seconds_of(const ASN1_TIME* time) {
  constexpr int64_t kDaySeconds = 86'400;
  const Owned<ASN1_TIME, ASN1_TIME_free> epoch(ASN1_TIME_set(nullptr, 0));
  int days = 0;
  int seconds = 0;
  if (ASN1_TIME_diff(&days, &seconds, epoch.get(), time) != 1 || days < 0 || seconds < 0) return std::nullopt;
  return days * kDaySeconds + seconds;
}

/// Rounded up, with a second more for any fraction that the time itself loses.
std::optional<int64_t> accuracy_of(TS_TST_INFO* info) {
  constexpr int64_t kMostSeconds = 86'400;
  int64_t seconds = 0;
  if (const TS_ACCURACY* stated = TS_TST_INFO_get_accuracy(info)) {
    const ASN1_INTEGER* whole = TS_ACCURACY_get_seconds(stated);
    if (whole != nullptr &&
        (ASN1_INTEGER_get_int64(&seconds, whole) != 1 || seconds < 0 || seconds > kMostSeconds))
      return std::nullopt;
    if (TS_ACCURACY_get_millis(stated) != nullptr || TS_ACCURACY_get_micros(stated) != nullptr) ++seconds;
  }
  return seconds + (view_of(TS_TST_INFO_get_time(info)).find('.') == ByteView::npos ? 0 : 1);
}

/// The signature, the certificate's use for timestamps, and its chain as it stood at `time`. Certificates
/// expire long before the evidence does.
bool holds_under(PKCS7* token, const std::vector<Bytes>& roots, int64_t time) {
  const Owned<X509_STORE, X509_STORE_free> store(X509_STORE_new());
  must(store != nullptr);
  for (const Bytes& root : roots)
    X509_STORE_add_cert(store.get(), from_der<X509, X509_free>(d2i_X509, root).get());
  X509_STORE_set_flags(store.get(), X509_V_FLAG_PARTIAL_CHAIN);
  X509_VERIFY_PARAM_set_time(X509_STORE_get0_param(store.get()), time);
  const bool holds = TS_RESP_verify_signature(token, nullptr, store.get(), nullptr) == 1;
  ERR_clear_error();
  return holds;
}

/// Owned by the token. Null unless it has one signer, and that one's certificate.
const X509* signer_of(PKCS7* token) {
  STACK_OF(X509)* const signers = PKCS7_get0_signers(token, nullptr, 0);
  const X509* const signer = sk_X509_num(signers) == 1 ? sk_X509_value(signers, 0) : nullptr;
  sk_X509_free(signers);
  return signer;
}

}  // namespace

Bytes timestamp_request(ByteView message) {
  Hash hash = sha256(message);
  const Owned<TS_REQ, TS_REQ_free> request(TS_REQ_new());
  const Owned<TS_MSG_IMPRINT, TS_MSG_IMPRINT_free> digest(TS_MSG_IMPRINT_new());
  const Owned<X509_ALGOR, X509_ALGOR_free> algorithm(X509_ALGOR_new());
  must(request && digest && algorithm &&
       X509_ALGOR_set0(algorithm.get(), OBJ_nid2obj(NID_sha256), V_ASN1_NULL, nullptr) == 1 &&
       TS_MSG_IMPRINT_set_algo(digest.get(), algorithm.get()) == 1 &&
       TS_MSG_IMPRINT_set_msg(digest.get(), hash.bytes.data(), Hash::kSize) == 1 &&
       TS_REQ_set_version(request.get(), 1) == 1 &&
       TS_REQ_set_msg_imprint(request.get(), digest.get()) == 1 &&
       TS_REQ_set_cert_req(request.get(), 1) == 1);
  return written([&](BIO* bio) { return i2d_TS_REQ_bio(bio, request.get()) == 1; });
}

bool TsaRoots::add(ByteView file) {
  const size_t known = certificates_.size();
  if (from_der<X509, X509_free>(d2i_X509, file)) certificates_.emplace_back(file);
  const OwnedBio pem = bio_over(file);
  const auto no_passphrase = [](char*, int, int, void*) { return -1; };
  while (const OwnedCertificate next{PEM_read_bio_X509_AUX(pem.get(), nullptr, no_passphrase, nullptr)})
    certificates_.push_back(der_of(next.get()));
  ERR_clear_error();
  return certificates_.size() > known;
}

TimeToken::TimeToken(ByteView reply, std::string_view name) : bytes_(token_in(reply, name)) {
  if (bytes_.empty()) bytes_ = reply;
  const OwnedToken token = from_der<PKCS7, PKCS7_free>(d2i_PKCS7, bytes_);
  const bool has_content = token && PKCS7_type_is_signed(token.get()) && token->d.sign != nullptr &&
                           token->d.sign->contents != nullptr && token->d.sign->contents->d.ptr != nullptr;
  const Owned<TS_TST_INFO, TS_TST_INFO_free> info(has_content ? PKCS7_to_TS_TST_INFO(token.get()) : nullptr);
  const auto time = info ? posix_seconds_of(TS_TST_INFO_get_time(info.get())) : std::nullopt;
  const auto accuracy = info ? accuracy_of(info.get()) : std::nullopt;
  if (!time || !accuracy || TS_TST_INFO_get_version(info.get()) != 1)
    refuse(
        "{} is not an RFC 3161 timestamp. Give the file that the timestamp authority sent back, unchanged.",
        name);
  time_ = *time;
  accuracy_ = *accuracy;

  TS_MSG_IMPRINT* const digest = TS_TST_INFO_get_msg_imprint(info.get());
  digest_kind_ = OBJ_obj2nid(TS_MSG_IMPRINT_get_algo(digest)->algorithm);
  digest_ = view_of(TS_MSG_IMPRINT_get_msg(digest));
  if (digest_kind_ != NID_sha256 && digest_kind_ != NID_sha384 && digest_kind_ != NID_sha512)
    refuse(
        "{} is over a hash other than SHA-256, SHA-384 or SHA-512. Ask again, with the file from `tieout "
        "timestamp request`.",
        name);

  const X509* const signer = signer_of(token.get());
  if (signer == nullptr)
    refuse("{} lacks its authority's certificate. Ask again, with the file from `tieout timestamp request`.",
           name);
  const Bytes certificate = der_of(signer);
  if (!holds_under(token.get(), {certificate}, time_))
    fail_check("the signature in {} is false, or its certificate was not one for timestamps at that time",
               name);
  certificate_hash_ = sha256(certificate);
  tsa_ = printable(written([&](BIO* bio) {
    return X509_NAME_print_ex(bio, X509_get_subject_name(signer), 0,
                              XN_FLAG_SEP_CPLUS_SPC | ASN1_STRFLGS_ESC_CTRL | ASN1_STRFLGS_UTF8_CONVERT) >= 0;
  }));
}

bool TimeToken::covers(ByteView message) const {
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  unsigned size = 0;
  must(EVP_Digest(message.data(), message.size(), digest.data(), &size, EVP_get_digestbynid(digest_kind_),
                  nullptr) == 1);
  return ByteView(reinterpret_cast<const char*>(digest.data()), size) == digest_;
}

bool TimeToken::comes_from(const TsaRoots& roots) const {
  return holds_under(from_der<PKCS7, PKCS7_free>(d2i_PKCS7, bytes_).get(), roots.certificates(), time_);
}

}  // namespace tieout
