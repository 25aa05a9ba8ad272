#include "ledger/base/spool.h"

#include "ledger/base/error.h"

namespace tieout {
namespace {

constexpr size_t kPageBytes = 4096;

/// Against accidents only, and never kept.
size_t checksum(ByteView page) { return std::hash<ByteView>()(page); }

}  // namespace

Spool::Piece Spool::append(ByteView data) {
  const Piece piece{size_, data.size()};
  if (!file_ && memory_.size() + data.size() <= memory_bytes_) {
    // Reserved pages cost nothing until they are written, and large contents then never have to move.
    constexpr size_t kLargeBytes = size_t{1} << 20;
    if (size_ + data.size() > kLargeBytes && memory_.capacity() < memory_bytes_)
      memory_.reserve(memory_bytes_);
    memory_ += data;
  } else {
    if (!file_) file_ = File::scratch();
    spill(data);
  }
  size_ += data.size();
  return piece;
}

void Spool::spill(ByteView data) {
  last_page_ += data;
  const ByteView pages = ByteView(last_page_).substr(0, last_page_.size() / kPageBytes * kPageBytes);
  for (size_t at = 0; at < pages.size(); at += kPageBytes)
    checksums_.push_back(checksum(pages.substr(at, kPageBytes)));
  file_->append(pages);
  last_page_.erase(0, pages.size());
}

ByteView Spool::read(Piece piece, Bytes& buffer) const {
  const ByteView held =
      ByteView(memory_).substr(std::min<uint64_t>(piece.offset, memory_.size()), piece.size);
  if (!file_ || held.size() == piece.size) return held;
  const uint64_t from = piece.offset + held.size() - memory_.size();
  const size_t count = piece.size - held.size();
  const size_t first = from / kPageBytes;
  const size_t wanted_end = (from + count + kPageBytes - 1) / kPageBytes;
  const size_t end = std::min(wanted_end, checksums_.size());
  file_->read_at(first * kPageBytes, (end - first) * kPageBytes, buffer);
  for (size_t page = first; page < end; ++page) {
    if (buffer.size() != (end - first) * kPageBytes ||
        checksum(ByteView(buffer).substr((page - first) * kPageBytes, kPageBytes)) != checksums_[page]) {
      refuse("a scratch file did not give back what was written to it. Check the disk that holds TMPDIR.");
    }
  }
  if (wanted_end > end) buffer += last_page_;
  buffer.resize(from % kPageBytes + count);
  buffer.replace(0, from % kPageBytes, held);
  return buffer;
}

void Spool::copy_to(const ByteSink& sink) const {
  constexpr uint64_t kStep = 1 << 18;
  sink(memory_);
  Bytes buffer;
  for (uint64_t at = memory_.size(); at < size_; at += kStep) {
    sink(read({at, std::min(kStep, size_ - at)}, buffer));
  }
}

}  // namespace tieout
