#pragma once

#include "replay/documents/spreadsheet.h"
#include "replay/trace/trace.h"

namespace tieout::evidence {

/// Appends a line's inputs and steps to `sheet`, each step a formula of the cells above it, and returns the
/// address of its amount. The trace must hold every branch.
std::string add_calculation(const trace::TracedLine& traced, const trace::Tracer& tracer,
                            documents::Sheet& sheet);

}  // namespace tieout::evidence
