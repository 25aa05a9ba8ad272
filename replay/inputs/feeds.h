#pragma once
// NYISO's files that stamp rows with single times, or that may be unfinished.

#include "replay/inputs/table_reader.h"

namespace tieout::inputs {

/// As read_rows(), and then makes intervals of stamps, and leaves out with a notice what is not yet settled.
void read_settled_rows(const Reading& reading, const RowSink& sink);

}  // namespace tieout::inputs
