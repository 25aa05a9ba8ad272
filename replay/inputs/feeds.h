#pragma once
// NYISO's files that stamp rows with single times, or that may be unfinished.

#include "replay/inputs/table_reader.h"

namespace tieout::inputs {

/// The first release let a flow sample reach across its whole hour, and what it recorded must be read so
/// again.
enum class SampleReach : uint8_t { ten_minutes, whole_hour };

/// As read_rows(), and then makes intervals of stamps, and leaves out with a notice what is not yet settled.
/// True if `reach` cut a sample short.
bool read_settled_rows(const Reading& reading, SampleReach reach, const RowSink& sink);

}  // namespace tieout::inputs
