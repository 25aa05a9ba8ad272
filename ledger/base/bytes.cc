#include "ledger/base/bytes.h"

#include <absl/strings/escaping.h>

namespace tieout {

std::string to_hex(ByteView data) { return absl::BytesToHexString({data.data(), data.size()}); }

std::optional<Bytes> from_hex(std::string_view text) {
  if (text.size() % 2 != 0 || text.find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos)
    return std::nullopt;
  return absl::HexStringToBytes({text.data(), text.size()});
}

std::string to_base64(ByteView data) { return absl::Base64Escape({data.data(), data.size()}); }

std::optional<Bytes> from_base64(std::string_view text) {
  Bytes data;
  if (!absl::Base64Unescape({text.data(), text.size()}, &data) || to_base64(data) != text)
    return std::nullopt;
  return data;
}

}  // namespace tieout
