#include "ledger/base/process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "ledger/base/error.h"

namespace tieout {
namespace {

[[noreturn]] void refuse_to_start(int error) {
  refuse("another program cannot be reached: {}. Try again.", std::generic_category().message(error));
}

std::vector<char*> null_ended(Strings& texts) {
  std::vector<char*> pointers;
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

Descriptor::Descriptor(int number) : number_(number) {
  if (number < 0) refuse_to_start(errno);
}

Descriptor Descriptor::holding(ByteView bytes) {
  Descriptor file(::memfd_create("tieout", MFD_CLOEXEC));
  for (size_t at = 0; at < bytes.size();) {
    const ssize_t count = ::pwrite(file.number(), &bytes[at], bytes.size() - at, static_cast<off_t>(at));
    if (count < 0) refuse_to_start(errno);
    at += static_cast<size_t>(count);
  }
  return file;
}

void Descriptor::close() {
  if (number_ >= 0) ::close(std::exchange(number_, -1));
}

Pipe Pipe::open() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) refuse_to_start(errno);
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

Strings environment_without(std::string_view left_out) {
  Strings entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with(left_out)) entries.emplace_back(*entry);
  }
  return entries;
}

Process::Process(Start start) {
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  int stream = STDIN_FILENO;
  for (const int descriptor : start.standard_streams)
    ::posix_spawn_file_actions_adddup2(&actions, descriptor, stream++);
  ::posix_spawn_file_actions_addclosefrom_np(&actions, stream);
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  sigset_t none;
  ::sigemptyset(&none);
  ::posix_spawnattr_setsigmask(&attributes, &none);
  ::posix_spawnattr_setflags(&attributes, start.leads_group ? POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK
                                                            : POSIX_SPAWN_SETSIGMASK);
  const int error = ::posix_spawn(&id_, start.program.c_str(), &actions, &attributes,
                                  null_ended(start.words).data(), null_ended(start.environment).data());
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&actions);
  if (error != 0) refuse_to_start(error);
}

Process::~Process() {
  if (id_ == 0) return;
  ::kill(id_, SIGKILL);
  wait();
}

void Process::lower_priority() const {
  constexpr int kNiceness = 10;
  ::setpriority(PRIO_PGRP, static_cast<id_t>(id_), kNiceness);
}

std::optional<int> Process::wait() {
  int status = 0;
  pid_t ended = -1;
  while ((ended = ::waitpid(id_, &status, 0)) < 0 && errno == EINTR) {
  }
  id_ = 0;
  return ended > 0 && WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
}

}  // namespace tieout
