#pragma once
// A party signs a file, not the events made from it. Where the recorder has no right to the table, those
// events count only if the file, read again, gives them.

#include "ledger/store/ledger.h"

namespace tieout::ingest {

/// Checks every such commit among the first `size` events, each once in a process. Throws Damage.
void check_submissions(const Ledger& ledger, uint64_t size, unsigned threads = 1);

}  // namespace tieout::ingest
