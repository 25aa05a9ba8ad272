#include "cli/explorer/child.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "ledger/base/error.h"

namespace tieout::explorer {
namespace {

constexpr size_t kMostNoticeBytes = size_t{1} << 20;
constexpr int kPollMilliseconds = 20;
constexpr int kSlowCommandsNiceness = 10;

[[noreturn]] void refuse_to_start(int error) {
  refuse("the command cannot be started: {}. Try again.", std::generic_category().message(error));
}

class Pipe {
 public:
  Pipe() {
    if (::pipe2(ends_.data(), O_CLOEXEC) != 0) refuse_to_start(errno);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() {
    ::close(ends_[0]);
    close_writing_end();
  }

  int reading_end() const { return ends_[0]; }
  int writing_end() const { return ends_[1]; }
  void close_writing_end() {
    if (ends_[1] >= 0) ::close(std::exchange(ends_[1], -1));
  }

 private:
  std::array<int, 2> ends_{};
};

std::vector<char*> environment_without_settings() {
  std::vector<char*> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with("TIEOUT_")) entries.push_back(*entry);
  }
  entries.push_back(nullptr);
  return entries;
}

/// It leads a process group, since only that gives all of its threads a priority.
class Process {
 public:
  Process(Strings words, const Pipe& output, const Pipe& errors) {
    words.insert(words.begin(), "tieout");
    std::vector<char*> arguments;
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    ::posix_spawn_file_actions_adddup2(&actions, output.writing_end(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, errors.writing_end(), STDERR_FILENO);
    ::posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    posix_spawnattr_t attributes;
    ::posix_spawnattr_init(&attributes);
    sigset_t none;
    ::sigemptyset(&none);
    ::posix_spawnattr_setsigmask(&attributes, &none);
    ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    const int error = ::posix_spawn(&id_, "/proc/self/exe", &actions, &attributes, arguments.data(),
                                    environment_without_settings().data());
    ::posix_spawnattr_destroy(&attributes);
    ::posix_spawn_file_actions_destroy(&actions);
    if (error != 0) refuse_to_start(error);
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    if (id_ == 0) return;
    ::kill(id_, SIGKILL);
    wait();
  }

  void give_way() const { ::setpriority(PRIO_PGRP, static_cast<id_t>(id_), kSlowCommandsNiceness); }
  /// Empty if a signal ended it.
  std::optional<int> wait() {
    int status = 0;
    pid_t ended = -1;
    while ((ended = ::waitpid(id_, &status, 0)) < 0 && errno == EINTR) {
    }
    id_ = 0;
    return ended > 0 && WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
  }

 private:
  pid_t id_ = 0;
};

Strings notices_in(std::string_view errors) {
  constexpr std::string_view kStart = "tieout: ";
  Strings notices;
  for (const std::string_view line : split(trim(errors), '\n')) {
    if (line.starts_with(kStart)) {
      notices.emplace_back(line.substr(kStart.size()));
    } else if (!notices.empty()) {
      notices.back().append("\n").append(line);
    } else if (!line.empty()) {
      notices.emplace_back(line);
    }
  }
  return notices;
}

}  // namespace

Outcome run_child(const Strings& words, const ByteSink& sink, const std::function<Demand()>& demand) {
  Pipe output;
  Pipe errors;
  Process process(words, output, errors);
  output.close_writing_end();
  errors.close_writing_end();
  bool has_given_way = false;
  std::string said;
  Bytes buffer(size_t{1} << 16, '\0');
  std::array<pollfd, 2> ends{{{output.reading_end(), POLLIN, 0}, {errors.reading_end(), POLLIN, 0}}};
  while (ends[0].fd >= 0 || ends[1].fd >= 0) {
    const Demand now = demand();
    if (now == Demand::unwanted)
      return {cli::Exit::refused, {"the command was stopped. Load the page again."}};
    if (now == Demand::overtaken && !std::exchange(has_given_way, true)) process.give_way();
    if (::poll(ends.data(), ends.size(), kPollMilliseconds) <= 0) continue;
    for (pollfd& end : ends) {
      if (end.revents == 0) continue;
      const ssize_t count = ::read(end.fd, buffer.data(), buffer.size());
      if (count == 0) end.fd = -1;
      if (count < 0 && errno != EINTR) refuse_to_start(errno);
      const ByteView piece(buffer.data(), static_cast<size_t>(std::max<ssize_t>(count, 0)));
      if (&end == ends.data()) {
        sink(piece);
      } else if (said.append(piece).size() > kMostNoticeBytes) {
        refuse("the command has more notices than a page can show. Run it in a terminal.");
      }
    }
  }
  const std::optional<int> status = process.wait();
  if (!status || *status > static_cast<int>(cli::Exit::refused))
    return {cli::Exit::refused,
            {"the command was cut off, perhaps for want of memory. Try a shorter period."}};
  return {static_cast<cli::Exit>(*status), notices_in(said)};
}

}  // namespace tieout::explorer
