#pragma once
// Running one of this program's own commands in a process of its own.

#include "cli/command.h"
#include "ledger/base/files.h"

namespace tieout::explorer {

struct Outcome {
  cli::Exit exit = cli::Exit::refused;
  Strings notices;
};

enum class Demand : uint8_t {
  wanted,
  overtaken,  ///< by a newer command, to which it should yield the processor
  unwanted,
};

/// Sends its standard output to `sink`, and asks `demand` many times a second. It gets no key. If it is no
/// longer wanted it is killed, and counts as having refused.
Outcome run_child(const Strings& words, const ByteSink& sink, const std::function<Demand()>& demand);

}  // namespace tieout::explorer
