#include "ledger/base/spool.h"

#include "ledger/base/error.h"

namespace tieout {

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
    file_->append(data);
  }
  size_ += data.size();
  return piece;
}

ByteView Spool::read(Piece piece, Bytes& buffer) const {
  const ByteView held =
      ByteView(memory_).substr(std::min<uint64_t>(piece.offset, memory_.size()), piece.size);
  if (!file_ || held.size() == piece.size) return held;
  file_->read_at(piece.offset + held.size() - memory_.size(), piece.size - held.size(), buffer);
  buffer.insert(0, held);
  if (buffer.size() != piece.size) refuse("a scratch file lost data. Check the disk that holds TMPDIR.");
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
