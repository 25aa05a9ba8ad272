#pragma once

#include "cli/command.h"
#include "replay/ingest/file_intake.h"

namespace tieout::cli {

/// The options that settle how files are read, less those named in `except`.
OptionList file_options(const Strings& except = {});
/// Those of --layout, and over them those given.
inputs::Options file_options_of(const Args& args);
/// Adds to `notices` the files in folders that are passed over.
std::vector<inputs::GivenFile> given_files(const Strings& paths, Strings& notices);

Option save_layout_option();
/// Prints each different layout as a file that --layout takes.
void show_layouts(const Args& args, const std::vector<ingest::ShownLayout>& layouts);
/// For --save-layout: writes the layout that all documents share, and refuses if they differ.
void save_layout(const Args& args, const std::vector<ingest::ShownLayout>& layouts);
std::string layout_text(const std::string& heading, const Strings& settings);

/// The refusal's text, and the whole command for each of its remedies.
std::string with_commands(const inputs::Undecided& refusal, const Command& command, const Args& args);

}  // namespace tieout::cli
