#pragma once

#include "replay/trace/arithmetic.h"

namespace tieout::trace {

/// The facts that decided the arithmetic's choices, each once: a line for each condition that adds one. That
/// a row is there goes without saying.
Strings deciding_conditions(const Arithmetic& arithmetic, const Tracer& tracer);

}  // namespace tieout::trace
