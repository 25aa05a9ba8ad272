#pragma once

#include "cli/command.h"

namespace tieout::cli {

/// "tieout ingest PATH... [options]"
std::string usage(const Command& command);
/// "--period P"
std::string spelled(const Option& option);
std::string help(const Command& command);
/// The commands whose names start with `group`; all of them if it is empty.
std::string overview(std::string_view group);

}  // namespace tieout::cli
