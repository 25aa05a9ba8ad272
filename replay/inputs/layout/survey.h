#pragma once

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Reads the document once, and completes the layout with its notation. Refuses, naming the option, where it
/// can be read two ways, and gives notice of what was inferred.
void survey(const Document& document, Layout& layout, Diagnostics& diagnostics);

}  // namespace tieout::inputs
