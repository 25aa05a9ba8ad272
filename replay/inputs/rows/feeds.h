#pragma once
// NYISO's files that stamp rows with single times, or that may be unfinished.

#include "replay/inputs/rows/table_reader.h"

namespace tieout::inputs {

/// As read_rows(), and then makes intervals of stamps, and leaves out with a notice what is not yet settled.
Strings read_settled_rows(const ReadContext& context, const Calendar& calendar, const RowSink& sink);

}  // namespace tieout::inputs
