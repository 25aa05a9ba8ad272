#pragma once
// Zstandard frames. Compressed bytes are never hashed or signed, so the settings may change freely.

#include "ledger/base/bytes.h"

namespace tieout {

/// Appends one frame to `out`.
void compress(ByteView data, Bytes& out);

/// Replaces `out` with the content of one frame. False if it is malformed or holds more than `limit` bytes.
[[nodiscard]] bool decompress(ByteView frame, size_t limit, Bytes& out);

}  // namespace tieout
