#pragma once

#include "cli/command.h"
#include "replay/catalog/mapping.h"

namespace tieout::cli {

/// --map and --charge.
OptionList mapping_options();
/// From those and --column.
Mapping mapping_of(const Args& args);
Option monthly_option();
/// The file options that bear on a statement.
OptionList statement_file_options();

}  // namespace tieout::cli
