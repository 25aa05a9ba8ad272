#include "replay/containers/content.h"

#include "ledger/base/error.h"

namespace tieout {
namespace {

constexpr size_t kStepBytes = size_t{1} << 20;

[[noreturn]] void changed(const Path& path) {
  refuse("{} changed while it was being read. Wait until it is saved, and try again.", path.string());
}

}  // namespace

Content::Content(const Path& path) : open_(File::open(path)) {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) {
    file_ = path;
    written_ = std::filesystem::last_write_time(path, ignored);
    size_ = open_->size();
  }
  for (Bytes piece; !file_ && size() <= kMaxFileBytes;) {
    open_->read(kStepBytes, piece);
    if (piece.empty()) break;
    append(piece);
  }
  if (size() > kMaxFileBytes) {
    refuse("{} is larger than the limit of {} GiB. Split it.", path.string(), kMaxFileBytes >> 30);
  }
}

Content Content::of(ByteView bytes) {
  Content content;
  content.append(bytes);
  return content;
}

ByteView Content::read(uint64_t offset, size_t count, Bytes& buffer) const {
  if (offset >= size()) return {};
  count = std::min<uint64_t>(count, size() - offset);
  if (!file_) return copy_.read({offset, count}, buffer);
  open_.value().read_at(offset, count, buffer);
  if (buffer.size() != count) changed(*file_);
  return buffer;
}

void Content::copy_to(const ByteSink& sink) const {
  Bytes buffer;
  for (uint64_t offset = 0; offset < size(); offset += kStepBytes) sink(read(offset, kStepBytes, buffer));
}

Hash Content::sha256() const {
  Hasher hasher;
  copy_to([&](ByteView piece) { hasher.update(piece); });
  return hasher.digest();
}

void Content::reopen() {
  if (file_) open_ = File::open(*file_);
}

void Content::require_unchanged() const {
  std::error_code ignored;
  if (file_ && (std::filesystem::last_write_time(*file_, ignored) != written_ ||
                std::filesystem::file_size(*file_, ignored) != size_)) {
    changed(*file_);
  }
}

}  // namespace tieout
