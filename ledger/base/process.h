#pragma once
// Starting another program, and reading what it writes.

#include <sys/types.h>

#include <utility>

#include "ledger/base/bytes.h"
#include "ledger/base/text.h"

namespace tieout {

/// An open file descriptor. Refuses -1, with the reason in errno.
class Descriptor {
 public:
  explicit Descriptor(int number);
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&&) = delete;
  ~Descriptor() { close(); }

  /// A file with no name that holds `bytes`.
  static Descriptor holding(ByteView bytes);

  int number() const { return number_; }
  void close();

 private:
  int number_;
};

struct Pipe {
  static Pipe open();
  Descriptor read_end;
  Descriptor write_end;
};

/// This process's, as NAME=VALUE, without the names that start with `left_out`.
Strings environment_without(std::string_view left_out);

/// It is killed if it still runs when this is destroyed.
class Process {
 public:
  struct Start {
    std::string program;
    Strings words;  ///< the first is its own name
    Strings environment;
    std::array<int, 3> standard_streams{};
    /// Only a process group gives all of its threads a priority. One that leads a group cannot use the
    /// terminal.
    bool leads_group = false;
  };
  explicit Process(Start start);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// For one that leads a group.
  void lower_priority() const;
  /// Its exit code; empty if a signal ended it.
  std::optional<int> wait();

 private:
  pid_t id_ = 0;
};

}  // namespace tieout
