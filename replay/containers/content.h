#pragma once

#include <memory>

#include "ledger/base/spool.h"
#include "ledger/proof/hash.h"

namespace tieout {

inline constexpr uint64_t kMaxFileBytes = uint64_t{16} << 30;

/// Bytes that can be read more than once, on several threads: a file on disk, or a copy of something else.
class Content {
 public:
  Content() = default;
  /// A pipe is copied. Refuses more than kMaxFileBytes.
  explicit Content(const Path& path);
  static Content of(ByteView bytes);

  /// Only for a copy.
  void append(ByteView data) { copy_.append(data); }

  uint64_t size() const { return file_ ? size_ : copy_.size(); }
  /// Up to `count` bytes, fewer only at the end. Valid until `buffer` changes.
  ByteView read(uint64_t offset, size_t count, Bytes& buffer) const;
  void copy_to(const ByteSink& sink) const;
  Hash sha256() const;

  /// A file on disk gives up its descriptor between reads, so that a folder can hold any number.
  void close() { open_.reset(); }
  void reopen();
  /// Refuses if the file has changed since it was first opened.
  void require_unchanged() const;

 private:
  std::optional<Path> file_;
  std::optional<File> open_;
  uint64_t size_ = 0;
  std::filesystem::file_time_type written_;
  Spool copy_{size_t{64} << 20};
};

}  // namespace tieout
