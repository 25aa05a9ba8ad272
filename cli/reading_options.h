#pragma once

#include "cli/command.h"
#include "replay/inputs/sources.h"

namespace tieout::cli {

/// The options that settle how files are read, less those named in `except`.
OptionList reading_options(const Strings& except = {});
inputs::Options reading_options_of(const Args& args);
/// Adds to `notices` the files in folders that are passed over.
std::vector<inputs::GivenFile> given_files(const Strings& paths, Strings& notices);

}  // namespace tieout::cli
