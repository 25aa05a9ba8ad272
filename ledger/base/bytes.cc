#include "ledger/base/bytes.h"

#include <absl/strings/escaping.h>
#include <charconv>

namespace tieout {

std::string to_hex(ByteView data) { return absl::BytesToHexString({data.data(), data.size()}); }

std::optional<Bytes> from_hex(std::string_view text) {
  Bytes data;
  for (size_t i = 0; i + 2 <= text.size(); i += 2) {
    uint8_t byte = 0;
    if (std::from_chars(text.data() + i, text.data() + i + 2, byte, 16).ptr != text.data() + i + 2) break;
    data.push_back(static_cast<char>(byte));
  }
  return 2 * data.size() == text.size() ? std::optional(data) : std::nullopt;
}

std::string to_base64(ByteView data) { return absl::Base64Escape({data.data(), data.size()}); }

std::optional<Bytes> from_base64(std::string_view text) {
  Bytes data;
  if (!absl::Base64Unescape({text.data(), text.size()}, &data) || to_base64(data) != text)
    return std::nullopt;
  return data;
}

}  // namespace tieout
