#include "replay/containers/gzip.h"

#define ZLIB_CONST
#include <zlib.h>

namespace tieout {

bool looks_like_gzip(const Content& content) {
  Bytes buffer;
  return content.read(0, 2, buffer) == "\x1F\x8B";
}

Content gunzip(const Content& content, const std::string& name, uint64_t& budget) {
  constexpr int kGzipOnly = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipOnly) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
  const uint64_t most = std::min(budget, std::max(kRatioAppliesFrom, content.size() * kMaxZipRatio));
  Content plain;
  Bytes buffer(size_t{1} << 18, '\0');
  int status = Z_OK;
  content.copy_to([&](ByteView piece) {
    stream.next_in = unsigned_data(piece);
    stream.avail_in = static_cast<uInt>(piece.size());
    while (status == Z_OK ? stream.avail_in > 0 || stream.avail_out == 0
                          : status == Z_STREAM_END && stream.avail_in > 0) {
      if (status == Z_STREAM_END && *stream.next_in == 0) {  // padding
        ++stream.next_in;
        --stream.avail_in;
        continue;
      }
      if (status == Z_STREAM_END) inflateReset(&stream);  // files that were joined
      stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
      stream.avail_out = static_cast<uInt>(buffer.size());
      status = inflate(&stream, Z_NO_FLUSH);
      if (status == Z_BUF_ERROR) status = Z_OK;
      plain.append(ByteView(buffer).substr(0, buffer.size() - stream.avail_out));
      if (plain.size() > most)
        refuse(
            "{}: it unpacks to more than the limit of {} times its size, or {} GiB. Unpack it yourself if it "
            "is sound.",
            name, kMaxZipRatio, kMaxUnzippedBytes >> 30);
    }
  });
  if (status != Z_STREAM_END) refuse("{}: it is cut short or damaged. Download or compress it again.", name);
  budget -= plain.size();
  return plain;
}

}  // namespace tieout
