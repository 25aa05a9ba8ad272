#pragma once

#include "replay/documents/spreadsheet.h"
#include "replay/trace/trace.h"

namespace tieout::evidence {

/// Appends a line's inputs and steps to the last of `sheets`, each step a formula of other cells, and returns
/// the address of its amount. A line that goes through many hours or days gets more sheets. The trace must
/// hold every branch.
std::string add_calculation(const trace::TracedLine& traced, const trace::Tracer& tracer,
                            std::deque<documents::Sheet>& sheets);

}  // namespace tieout::evidence
