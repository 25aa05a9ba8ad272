#include "ledger/proof/outside_signature.h"

namespace tieout {
namespace ssh_agent {
namespace {

constexpr char kListRequest = 11;
constexpr char kListAnswer = 12;
constexpr char kSignRequest = 13;
constexpr char kSignAnswer = 14;
constexpr size_t kLengthBytes = 4;

/// Moves `rest` past one field that has its length before it.
std::optional<ByteView> take_field(ByteView& rest) {
  const auto field = unframed(rest);
  if (field) rest.remove_prefix(kLengthBytes + field->size());
  return field;
}

}  // namespace

Bytes framed(ByteView message) {
  Bytes out;
  for (size_t i = kLengthBytes; i-- > 0;) out.push_back(static_cast<char>(message.size() >> (8 * i)));
  return out.append(message);
}

std::optional<ByteView> unframed(ByteView received) {
  if (received.size() < kLengthBytes) return std::nullopt;
  size_t length = 0;
  for (const char byte : received.substr(0, kLengthBytes))
    length = length << 8U | static_cast<unsigned char>(byte);
  if (received.size() - kLengthBytes < length) return std::nullopt;
  return received.substr(kLengthBytes, length);
}

Bytes list_request() { return {kListRequest}; }

bool lists(ByteView answer, const PublicKey& key) {
  // After the count, each key is followed by its comment.
  if (!answer.starts_with(kListAnswer) || answer.size() <= kLengthBytes) return false;
  answer.remove_prefix(1 + kLengthBytes);
  while (const auto blob = take_field(answer)) {
    if (*blob == key.ssh_blob()) return true;
    take_field(answer);
  }
  return false;
}

Bytes sign_request(const PublicKey& key, ByteView message) {
  const Bytes no_flags(4, '\0');
  return kSignRequest + framed(key.ssh_blob()) + framed(message) + no_flags;
}

std::optional<Signature> signature_in(ByteView answer) {
  if (!answer.starts_with(kSignAnswer)) return std::nullopt;
  ByteView blob = unframed(answer.substr(1)).value_or("");
  if (take_field(blob) != "ssh-ed25519") return std::nullopt;
  return Signature::from(take_field(blob).value_or(""));
}

}  // namespace ssh_agent

std::optional<Signature> signature_printed(ByteView output) {
  if (output.size() == Signature::kSize) return Signature::from(output);
  std::string text(output);
  std::erase_if(text, [](char c) { return c == '\n' || c == '\r' || c == ' '; });
  return Signature::from(
      (text.size() == 2 * Signature::kSize ? from_hex(text) : from_base64(text)).value_or(""));
}

}  // namespace tieout
