#include "ledger/base/spool.h"

#include "ledger/base/error.h"

namespace tieout {

Spool::Piece Spool::append(ByteView data) {
  const Piece piece{size_, data.size()};
  if (!file_ && memory_.size() + data.size() <= memory_bytes_) {
    // Reserved pages cost nothing until they are written, and the bytes never have to move.
    if (memory_.capacity() < memory_bytes_) memory_.reserve(memory_bytes_);
    memory_ += data;
  } else {
    if (!file_) file_ = File::scratch();
    file_->append(data);
  }
  size_ += data.size();
  return piece;
}

ByteView Spool::read(Piece piece, Bytes& buffer) const {
  if (!file_ || piece.offset < memory_.size()) return ByteView(memory_).substr(piece.offset, piece.size);
  file_->read_at(piece.offset - memory_.size(), piece.size, buffer);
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
