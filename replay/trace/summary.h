#pragma once

#include "replay/trace/outline.h"

namespace tieout::trace {

/// A line on one screen: its arithmetic, the conditions that decided it, the readings that it rests on, and
/// its inputs. `explanation` is that of `traced`, and `as_of` the ledger's size.
std::vector<OutlineLine> summary(const TracedLine& traced, const Explanation& explanation,
                                 const Tracer& tracer, uint64_t as_of);

}  // namespace tieout::trace
