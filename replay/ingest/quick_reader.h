#pragma once
// Reads, on all cores, the plain CSV that programs write: ISO times with offsets, plain numbers, no quoting.
// It gives exactly the rows that inputs::read_rows() would, and gives up at anything else.

#include "replay/containers/staging.h"
#include "replay/core/calendar.h"
#include "replay/inputs/layout/layout.h"

namespace tieout::ingest {

/// False, with nothing staged, if the document needs the full reader. `progress` gets the bytes read so far.
bool read_quickly(const inputs::ReadContext& context, const Calendar& calendar, Staging& staging,
                  unsigned threads, const std::function<void(uint64_t)>& progress);

}  // namespace tieout::ingest
