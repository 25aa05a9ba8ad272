#pragma once
// Exit code 2 says that nothing was written, so a command that has written something cannot end with it.

#include <string>

namespace tieout::cli {

/// `what` says what now stands, and how to see it.
void note_written(std::string what);
/// The last such note; empty if there is none.
const std::string& written_so_far();

}  // namespace tieout::cli
