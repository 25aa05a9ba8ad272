// Preloaded into the program by crash_test.cc, to make the file-system calls on one folder go wrong.
//
//   FAULT_FOLDER  the folder; calls on anything else pass untouched
//   FAULT_AT      which call, from 1
//   FAULT         error: that call fails. full: from that call that needs space on, they all fail.
//                 readonly: every change fails. kill: the process dies before that call.
//
// A call that was hit is written to FOLDER.hit. After `kill`, or when the program ends without one, two
// images show what a power cut would leave: FOLDER.bytes has the names as they are and only synced bytes,
// and FOLDER.names has only synced names as well.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <sstream>

namespace {

namespace fs = std::filesystem;

enum class Effect : uint8_t { reads, changes, grows, syncs };

/// Set while this library makes calls of its own.
thread_local bool busy = false;

std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

class Disk {
 public:
  Disk() {
    sync(folder_);
    for (const auto& entry : fs::recursive_directory_iterator(folder_)) sync(entry);
  }

  /// The error that the call must fail with, or 0.
  int judge(const char* call, Effect effect, const fs::path& path) {
    if (!(path.string() + "/").starts_with(folder_ + "/")) return 0;
    const std::scoped_lock lock(mutex_);
    if (fault_ != "full" || effect == Effect::grows) ++calls_;
    int error = 0;
    if (fault_ == "readonly" && effect != Effect::reads) error = EROFS;
    if (fault_ == "full" && effect == Effect::grows && calls_ >= at_) error = ENOSPC;
    if ((fault_ == "error" || fault_ == "kill") && calls_ == at_) error = EIO;
    if (error != 0) std::ofstream(folder_ + ".hit", std::ios::app) << call << " " << path.string() << "\n";
    if (error != 0 && fault_ == "kill") {
      cut_power();
      std::ignore = std::raise(SIGKILL);
    }
    if (error == 0 && effect == Effect::syncs) sync(path);
    return error;
  }

  void cut_power() {
    if (fault_ != "kill") return;
    save_image(folder_, folder_ + ".bytes", false);
    save_image(folder_, folder_ + ".names", true);
  }

 private:
  using Names = std::map<fs::path, ino_t>;
  static constexpr ino_t kFolder = 0;

  /// The file stays open, so that its number is never given to another.
  static ino_t number_of(const fs::path& file) {
    struct stat status = {};
    ::fstat(::open(file.c_str(), O_RDONLY | O_CLOEXEC), &status);
    return status.st_ino;
  }
  static Names list(const fs::path& folder) {
    Names names;
    for (const auto& entry : fs::directory_iterator(folder))
      names[entry.path().filename()] = entry.is_directory() ? kFolder : number_of(entry);
    return names;
  }

  void sync(const fs::path& path) {
    if (fs::is_directory(path)) {
      names_[path] = list(path);
      return;
    }
    std::ostringstream bytes;
    bytes << std::ifstream(path, std::ios::binary).rdbuf();
    bytes_[number_of(path)] = bytes.str();
  }

  void save_image(const fs::path& from, const fs::path& to, bool synced_names) {
    fs::create_directory(to);
    for (const auto& [name, number] : synced_names ? names_[from] : list(from)) {
      if (number == kFolder) {
        save_image(from / name, to / name, synced_names);
      } else {
        std::ofstream(to / name, std::ios::binary) << bytes_[number];
      }
    }
  }

  std::string folder_ = setting("FAULT_FOLDER");
  std::string fault_ = setting("FAULT");
  long at_ = std::stol("0" + setting("FAULT_AT"));
  long calls_ = 0;
  std::mutex mutex_;
  std::map<fs::path, Names> names_;
  std::map<ino_t, std::string> bytes_;
};

/// Never destroyed, as other libraries make calls while the program ends.
Disk* disk = nullptr;

[[gnu::constructor]] void start() { disk = new Disk; }

[[gnu::destructor]] void finish() {
  busy = true;
  disk->cut_power();
}

fs::path path_of(const char* path) {
  return *path == '\0' ? fs::path() : fs::absolute(path).lexically_normal();
}
fs::path path_of(int descriptor) {
  std::error_code ignored;
  return fs::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
}

template <typename Result, typename File, typename... Rest>
Result pass(const char* call, Effect effect, File file, Rest... rest) {
  if (disk != nullptr && !busy) {
    busy = true;
    const int error = disk->judge(call, effect, path_of(file));
    busy = false;
    if (error != 0) {
      // Linux frees the descriptor even when `close` fails.
      if (std::string_view(call) == "close") ::syscall(SYS_close, file);
      errno = error;
      if constexpr (std::is_pointer_v<Result>) {
        return nullptr;
      } else {
        return -1;
      }
    }
  }
  return reinterpret_cast<Result (*)(File, Rest...)>(::dlsym(RTLD_NEXT, call))(file, rest...);
}

}  // namespace

// Each takes the C library's name only in the linker's eyes, so that it need not match that declaration.
#define REPLACE(Result, name, parameters, ...)                                              \
  extern "C" [[gnu::visibility("default")]] Result faulty_##name parameters __asm__(#name); \
  extern "C" Result faulty_##name parameters { return pass<Result>(#name, __VA_ARGS__); }

REPLACE(int, open, (const char* path, int flags, mode_t mode),
        (flags & O_CREAT) != 0            ? Effect::grows
        : (flags & O_ACCMODE) != O_RDONLY ? Effect::changes
                                          : Effect::reads,
        path, flags, mode)
REPLACE(void*, opendir, (const char* path), Effect::reads, path)
REPLACE(int, stat, (const char* path, void* status), Effect::reads, path, status)
REPLACE(int, fstat, (int file, void* status), Effect::reads, file, status)
REPLACE(int, access, (const char* path, int mode), Effect::reads, path, mode)
REPLACE(int, flock, (int file, int kind), Effect::reads, file, kind)
REPLACE(ssize_t, read, (int file, void* into, size_t size), Effect::reads, file, into, size)
REPLACE(ssize_t, pread, (int file, void* into, size_t size, off_t at), Effect::reads, file, into, size, at)
REPLACE(ssize_t, write, (int file, const void* from, size_t size), Effect::grows, file, from, size)
REPLACE(ssize_t, pwrite, (int file, const void* from, size_t size, off_t at), Effect::grows, file, from, size,
        at)
REPLACE(int, mkdir, (const char* path, mode_t mode), Effect::changes, path, mode)
REPLACE(int, ftruncate, (int file, off_t size), Effect::changes, file, size)
REPLACE(int, rename, (const char* from, const char* to), Effect::changes, from, to)
REPLACE(int, unlink, (const char* path), Effect::changes, path)
REPLACE(int, close, (int file), Effect::reads, file)
REPLACE(int, fsync, (int file), Effect::syncs, file)
REPLACE(int, fdatasync, (int file), Effect::syncs, file)
