#include "cli/output/terminal.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <cstring>
#include <mutex>
#include <utility>

#include "cli/output/written.h"

namespace tieout::cli {
namespace {

bool write_all(int descriptor, ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR && errno != EAGAIN) return false;
    bytes.remove_prefix(static_cast<size_t>(std::max<ssize_t>(written, 0)));
  }
  return true;
}

std::optional<size_t> width_of(int descriptor) {
  winsize size{};
  if (::isatty(descriptor) == 0) return std::nullopt;
  return ::ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

using Clock = std::chrono::steady_clock;
const Clock::time_point kProcessStart = Clock::now();

struct ProgressLine {
  std::mutex mutex;
  std::optional<size_t> width = width_of(STDERR_FILENO);
  Clock::time_point next = kProcessStart + std::chrono::milliseconds(400);
  Clock::time_point last_step = kProcessStart;
  bool shown = false;

  void draw(std::string text) {
    next = Clock::now() + std::chrono::milliseconds(100);
    while (text_width(text) >= width || !is_utf8(text)) text.pop_back();
    write_all(STDERR_FILENO, "\r\x1B[K" + text);
    shown = true;
  }
};

ProgressLine& progress() {
  static ProgressLine line;
  return line;
}

void clear_progress() {
  const std::scoped_lock lock(progress().mutex);
  if (std::exchange(progress().shown, false)) write_all(STDERR_FILENO, "\r\x1B[K");
}

}  // namespace

void print(ByteView bytes) {
  clear_progress();
  if (write_all(STDOUT_FILENO, bytes)) return;
  if (errno == EPIPE && written_so_far().empty()) std::_Exit(2);
  refuse("cannot write the output: {}. Check the disk that it goes to.",
         std::generic_category().message(errno));
}

void say(std::string_view text) {
  const auto width = terminal_width();
  const std::string safe = printable(text);
  const size_t indent = std::min(safe.find_first_not_of(' '), safe.size());
  const bool fits = !width || text_width(safe) <= *width || safe.find('\n') != std::string::npos;
  print((fits ? safe
              : wrapped(safe.substr(indent), safe.substr(0, indent), std::string(indent + 2, ' '), *width)) +
        "\n");
}

void print_error(ByteView bytes) {
  clear_progress();
  write_all(STDERR_FILENO, bytes);
}

void notice(std::string_view text) { print_error("tieout: " + printable(text) + "\n"); }

void show_progress(std::string_view step, uint64_t done, uint64_t total) {
  ProgressLine& line = progress();
  if (!line.width) return;
  const std::scoped_lock lock(line.mutex);
  line.last_step = Clock::now();
  if (line.last_step >= line.next)
    line.draw((total == 0 ? "" : fmt::format("{:3}% ", 100 * done / total)) + printable(step));
}

void show_activity() {
  ProgressLine& line = progress();
  if (!line.width) return;
  const std::scoped_lock lock(line.mutex);
  const Clock::time_point now = Clock::now();
  if (now < line.next || now - line.last_step < std::chrono::seconds(1)) return;
  line.draw(fmt::format("working, {} s",
                        std::chrono::duration_cast<std::chrono::seconds>(now - kProcessStart).count()));
}

std::optional<size_t> terminal_width() { return width_of(STDOUT_FILENO); }

size_t page_width() {
  const char* const columns = std::getenv("COLUMNS");
  return terminal_width().value_or(parse_count(columns != nullptr ? columns : "").value_or(100));
}

std::string wrapped(std::string_view text, const std::string& first, const std::string& rest, size_t width) {
  std::string out = first;
  size_t column = text_width(first);
  bool fresh = true;
  for (const std::string_view word : split(text, ' ')) {
    if (!fresh && column + 1 + text_width(word) > width) {
      if (word.empty()) continue;
      out.erase(out.find_last_not_of(' ') + 1).append("\n" + rest);
      column = text_width(rest);
      fresh = true;
    }
    out.append(fresh ? "" : " ").append(word);
    column += text_width(word) + (fresh ? 0 : 1);
    fresh = false;
  }
  return out;
}

std::optional<std::string> ask_secret(const std::string& prompt) {
  if (::isatty(STDIN_FILENO) == 0) return std::nullopt;
  const char* const answer = ::getpass(printable(prompt).c_str());
  return answer == nullptr ? std::nullopt : std::optional<std::string>(answer);
}

HeldOutput::HeldOutput() : spool_(size_t{64} << 20) {
  struct stat file{};
  const bool appends = (::fcntl(STDOUT_FILENO, F_GETFL) & O_APPEND) != 0;
  if (::fstat(STDOUT_FILENO, &file) == 0 && S_ISREG(file.st_mode) && !appends &&
      ::lseek(STDOUT_FILENO, 0, SEEK_CUR) == file.st_size)
    file_end_ = file.st_size;
}

HeldOutput::~HeldOutput() {
  if (direct_ && file_end_ && ::ftruncate(STDOUT_FILENO, *file_end_) == 0)
    ::lseek(STDOUT_FILENO, *file_end_, SEEK_SET);
}

void HeldOutput::add(ByteView bytes) {
  constexpr uint64_t kLargeBytes = uint64_t{4} << 20;
  if (file_end_ && !direct_ && spool_.size() > kLargeBytes) {
    file_end_ = ::lseek(STDOUT_FILENO, 0, SEEK_CUR);
    direct_ = true;
    spool_.copy_to(print);
  }
  if (direct_) {
    print(bytes);
  } else {
    spool_.append(bytes);
  }
}

void HeldOutput::release() {
  if (!std::exchange(direct_, false)) spool_.copy_to(print);
}

}  // namespace tieout::cli
