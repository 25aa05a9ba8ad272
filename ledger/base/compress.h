#pragma once
// Zstandard frames. Compressed bytes are never hashed or signed, so the settings may change freely.

#include "ledger/base/bytes.h"

namespace tieout {

enum class Favour : uint8_t { size, reading_speed };

/// Appends one frame to `out`.
void compress(ByteView data, Bytes& out, Favour favour = Favour::size);

/// Replaces `out` with the content of one frame. False if it is malformed or holds more than `limit` bytes.
[[nodiscard]] bool decompress(ByteView frame, size_t limit, Bytes& out);

/// Appends `bytes` as a skippable frame, which decompress() passes over.
void append_skippable(ByteView bytes, Bytes& out);
/// What append_skippable() put after the first frame, if anything. Empty if something else is there.
std::optional<ByteView> skippable_after(ByteView frames);

}  // namespace tieout
