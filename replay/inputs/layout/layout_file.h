#pragma once
// File options as a file: one on each line, as on the command line.

#include "ledger/base/files.h"
#include "replay/inputs/text/options.h"

namespace tieout::inputs {

/// Refuses, naming the row, a line that is no file option.
Options read_layout_file(const Path& path);

/// NAME=VALUE as it is typed: --constant 'zone=HUD VL'
std::string as_typed(std::string_view setting);
/// In single quotes, unless a shell would leave it as it is.
std::string shell_word(std::string_view text);

}  // namespace tieout::inputs
