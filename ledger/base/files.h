#pragma once
// File access that checks every call. A failure is a Refusal that names the path and the system's reason.

#include <filesystem>
#include <functional>
#include <optional>

#include "ledger/base/bytes.h"

namespace tieout {

using Path = std::filesystem::path;
/// Receives a stream of bytes, piece by piece.
using ByteSink = std::function<void(ByteView)>;

class File {
 public:
  /// Opens a file or a folder.
  static File open(const Path& path);
  /// Refuses a path that exists.
  static File create(const Path& path, unsigned mode = 0666);
  /// A file with no name in $TMPDIR, which disappears with the process.
  static File scratch();

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  uint64_t size() const;
  /// Replaces `out` with up to `count` bytes; fewer only at the end of the file.
  void read_at(uint64_t offset, size_t count, Bytes& out) const;
  /// As read_at, from the current position. Works on pipes.
  void read(size_t count, Bytes& out);
  void append(ByteView data);
  void sync();
  /// Syncs every file on the same file system, which is quicker than many files one by one.
  void sync_file_system();

  enum class Lock : uint8_t { shared, exclusive };
  /// Advisory locks, held until the file closes.
  bool try_lock(Lock kind);
  void lock(Lock kind);

 private:
  File(int descriptor, Path path) : descriptor_(descriptor), path_(std::move(path)) {}
  [[noreturn]] void fail(std::string_view action) const;

  int descriptor_;
  Path path_;
};

/// Refuses a file of more than `limit` bytes.
Bytes read_file(const Path& path, size_t limit);
void sync_folder(const Path& folder);
/// Writes and syncs a file that must not exist, making its folders.
void write_new_file(const Path& path, ByteView data, unsigned mode = 0666);
/// After a crash the file holds either what it held or `data`. Throws Unfinished if it already holds `data`.
void replace_file(const Path& path, ByteView data);

/// A folder that is filled under a hidden name, and appears whole or not at all. What an interrupted one left
/// is removed by the next with the same target.
class StagedFolder {
 public:
  /// Refuses a target that exists, unless it is an empty folder.
  explicit StagedFolder(const Path& target);
  StagedFolder(const StagedFolder&) = delete;
  StagedFolder& operator=(const StagedFolder&) = delete;
  ~StagedFolder();

  const Path& path() const { return staging_; }
  void publish();

 private:
  Path target_;
  Path hidden_;  ///< beside the target; it holds the staging folder
  std::optional<File> lock_;
  Path staging_;
};

}  // namespace tieout
