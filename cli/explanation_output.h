#pragma once

#include "cli/output/listing.h"
#include "replay/trace/explanation.h"

namespace tieout::cli {

/// A tree in the table format, the inputs in CSV, and everything in JSON. `size` is the ledger's.
void print_explanation(const trace::Explanation& explanation, Format format, const Calendar& calendar,
                       uint64_t size);

}  // namespace tieout::cli
