#include "ledger/base/files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>

#include "ledger/base/error.h"
#include "ledger/base/text.h"

namespace tieout {
namespace {

[[noreturn]] void fail_on(const Path& path, std::string_view action, int error = errno) {
  std::string_view remedy = "Check the path and the disk, then try again.";
  if (error == ENOSPC || error == EDQUOT) remedy = "Free some space, then try again.";
  if (error == ENOENT) remedy = "Check the name, and the folder that you are in.";
  if (error == EEXIST) remedy = "Choose another name, or move it away first.";
  if (error == EACCES || error == EROFS) remedy = "Check its permissions, or use another place.";
  refuse("cannot {} {}: {}. {}", action, path.string(), std::generic_category().message(error), remedy);
}

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : Path("."); }

void make_folders(const Path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail_on(folder, "create", error.value());
}

void remove_quietly(const Path& path) {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

/// For a file or a folder that has just been moved into place.
void sync_name(const Path& path) {
  try {
    sync_folder(folder_of(path));
  } catch (const Refusal& refusal) {
    throw Unfinished(
        fmt::format("{} was written, but may not outlast a power cut: {}", path.string(), refusal.what()));
  }
}

/// Calls `read_some(into, wanted, done)` until `count` bytes or the end. False on an error.
template <typename Read>
bool fill(Bytes& out, size_t count, Read read_some) {
  out.resize(count);
  size_t done = 0;
  while (done < count) {
    const ssize_t got = read_some(out.data() + done, count - done, done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) return false;
    if (got > 0) done += static_cast<size_t>(got);
  }
  out.resize(done);
  return true;
}

}  // namespace

File File::open(const Path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail_on(path, "open");
  return {descriptor, path};
}

File File::create(const Path& path, unsigned mode) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  if (descriptor < 0) fail_on(path, "create");
  return {descriptor, path};
}

File File::scratch() {
  const char* chosen = ::secure_getenv("TMPDIR");
  const Path folder = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  const Path description = fmt::format("a scratch file in {} (TMPDIR moves it)", folder.string());
  std::string name = folder / "tieout-XXXXXX";
  const int descriptor = ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) fail_on(description, "create");
  ::unlink(name.c_str());
  return {descriptor, description};
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), path_(std::move(other.path_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  path_.swap(other.path_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void File::fail(std::string_view action) const { fail_on(path_, action); }

uint64_t File::size() const {
  struct stat status = {};
  if (::fstat(descriptor_, &status) != 0) fail("read");
  return static_cast<uint64_t>(status.st_size);
}

void File::read_at(uint64_t offset, size_t count, Bytes& out) const {
  const auto some = [&](char* into, size_t wanted, size_t done) {
    return ::pread(descriptor_, into, wanted, static_cast<off_t>(offset + done));
  };
  if (!fill(out, count, some)) fail("read");
}

void File::read(size_t count, Bytes& out) {
  const auto some = [&](char* into, size_t wanted, size_t) { return ::read(descriptor_, into, wanted); };
  if (!fill(out, count, some)) fail("read");
}

void File::append(ByteView data) {
  while (!data.empty()) {
    const ssize_t done = ::write(descriptor_, data.data(), data.size());
    if (done < 0 && errno != EINTR) fail("write");
    if (done > 0) data.remove_prefix(static_cast<size_t>(done));
  }
}

void File::sync() {
  if (::fsync(descriptor_) != 0) fail("sync");
}

void File::sync_file_system() {
  if (::syncfs(descriptor_) != 0) fail("sync");
}

bool File::try_lock(Lock kind) {
  if (::flock(descriptor_, (kind == Lock::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) fail("lock");
  return false;
}

void File::lock(Lock kind) {
  while (::flock(descriptor_, kind == Lock::shared ? LOCK_SH : LOCK_EX) != 0) {
    if (errno != EINTR) fail("lock");
  }
}

Bytes read_file(const Path& path, size_t limit) {
  constexpr size_t kPiece = 1 << 16;
  File file = File::open(path);
  const uint64_t stated = file.size();
  Bytes data;
  for (Bytes piece; stated <= limit && data.size() <= limit; data += piece) {
    file.read(kPiece, piece);
    if (piece.empty()) return data;
  }
  refuse("{} is larger than {}, the limit for this kind of file. Check that it is the file you meant.",
         path.string(), count_of(limit, "byte"));
}

void sync_folder(const Path& folder) { File::open(folder).sync(); }

void write_new_file(const Path& path, ByteView data, unsigned mode) {
  make_folders(folder_of(path));
  File file = File::create(path, mode);
  try {
    file.append(data);
    file.sync();
  } catch (const Refusal&) {
    remove_quietly(path);
    throw;
  }
}

void replace_file(const Path& path, ByteView data) {
  const Path temporary =
      folder_of(path) / fmt::format(".{}.{}.partial", path.filename().string(), ::getpid());
  remove_quietly(temporary);
  write_new_file(temporary, data);
  if (::rename(temporary.c_str(), path.c_str()) != 0) {
    const int error = errno;
    remove_quietly(temporary);
    fail_on(path, "write", error);
  }
  sync_name(path);
}

StagedFolder::StagedFolder(const Path& target) {
  std::error_code error;
  target_ = std::filesystem::weakly_canonical(std::filesystem::absolute(target), error);
  if (error) fail_on(target, "create", error.value());
  if (!target_.has_filename()) target_ = target_.parent_path();
  if (std::filesystem::exists(target_, error) &&
      !(std::filesystem::is_directory(target_, error) && std::filesystem::is_empty(target_, error))) {
    refuse("{} already exists and is not an empty folder. Choose another place.", target.string());
  }
  hidden_ = folder_of(target_) / fmt::format(".{}.partial", target_.filename().string());
  make_folders(hidden_);
  if (!lock_.emplace(File::open(hidden_)).try_lock(File::Lock::exclusive))
    refuse("another tieout command is making {}. Wait for it, or choose another place.", target.string());
  staging_ = hidden_ / "new";
  remove_quietly(staging_);
  make_folders(staging_);
}

StagedFolder::~StagedFolder() { remove_quietly(hidden_); }

void StagedFolder::publish() {
  for (const auto& entry : std::filesystem::recursive_directory_iterator(staging_)) File::open(entry).sync();
  sync_folder(staging_);
  if (::rename(staging_.c_str(), target_.c_str()) != 0) fail_on(target_, "create");
  sync_name(target_);
}

}  // namespace tieout
