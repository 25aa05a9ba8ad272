#include "ledger/base/compress.h"

#include <zstd.h>

#include <memory>
#include <new>

namespace tieout {

void compress(ByteView data, Bytes& out, Favour favour) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                                  ZSTD_freeCCtx);
  thread_local Bytes frame;
  if (frame.size() < ZSTD_compressBound(data.size())) frame.resize(ZSTD_compressBound(data.size()));
  // Below level 0 literals are stored as they are, and fewer, longer matches are quicker to follow.
  const bool is_for_size = favour == Favour::size;
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, is_for_size ? 1 : -1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_minMatch, is_for_size ? 0 : 7);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_hashLog, is_for_size ? 0 : 11);
  const size_t size = ZSTD_compress2(context.get(), frame.data(), frame.size(), data.data(), data.size());
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  out.append(frame.data(), size);
}

void append_skippable(ByteView bytes, Bytes& out) {
  for (const size_t word : {size_t{ZSTD_MAGIC_SKIPPABLE_START}, bytes.size()}) {
    for (unsigned shift = 0; shift < 32; shift += 8) out.push_back(static_cast<char>(word >> shift));
  }
  out += bytes;
}

std::optional<ByteView> skippable_after(ByteView frames) {
  constexpr size_t kHeadBytes = 8;
  const size_t first = ZSTD_findFrameCompressedSize(frames.data(), frames.size());
  if (first == frames.size()) return "";
  if (ZSTD_isError(first) != 0 || frames.size() - first <= kHeadBytes) return std::nullopt;
  const ByteView bytes = frames.substr(first + kHeadBytes);
  Bytes expected;
  append_skippable(bytes, expected);
  return frames.ends_with(expected) ? std::optional(bytes) : std::nullopt;
}

bool decompress(ByteView frame, size_t limit, Bytes& out) {
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(),
                                                                                  ZSTD_freeDCtx);
  // The values for "unknown" and "error" are larger than any limit.
  const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size > limit) return false;
  out.resize(size);
  return ZSTD_decompressDCtx(context.get(), out.data(), out.size(), frame.data(), frame.size()) == size;
}

}  // namespace tieout
