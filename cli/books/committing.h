#pragma once
// Ending a command that writes. This is where the clock is read.

#include "cli/command.h"
#include "ledger/store/writer.h"

namespace tieout::cli {

int64_t posix_now();

/// Commits at the present time, and returns the ledger's new size.
uint64_t commit(Writer& writer, const Reason& reason);

/// Commits, and reports it as `what`.
Exit commit_and_report(const Args& args, Writer& writer, const std::string& command, const std::string& what,
                       const Strings& options = {});

}  // namespace tieout::cli
