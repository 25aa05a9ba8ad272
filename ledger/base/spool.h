#pragma once

#include <optional>
#include <vector>

#include "ledger/base/files.h"

namespace tieout {

/// Holds bytes until it is known that they are wanted: the first ones in memory, the rest in a scratch file.
/// What comes back from the file is checked. Reads may run in parallel with each other, but not with an
/// append.
class Spool {
 public:
  struct Piece {
    uint64_t offset = 0;
    size_t size = 0;
  };

  explicit Spool(size_t memory_bytes = size_t{16} << 20) : memory_bytes_(memory_bytes) {}

  Piece append(ByteView data);
  /// The view is valid until `buffer` or the spool changes.
  ByteView read(Piece piece, Bytes& buffer) const;
  /// Sends everything, in order.
  void copy_to(const ByteSink& sink) const;
  uint64_t size() const { return size_; }

 private:
  void spill(ByteView data);

  size_t memory_bytes_;
  uint64_t size_ = 0;
  Bytes memory_;
  std::optional<File> file_;
  std::vector<size_t> checksums_;  ///< one for each page of the file
  Bytes last_page_;                ///< what follows the file, until it fills a page
};

}  // namespace tieout
