#pragma once

#include "replay/ingest/intake.h"

namespace tieout::ingest {

/// Reads a commit's kept files again, as they were read then, and returns how many input events that
/// confirms. Throws Damage at the first event that is not what they say, and if one that they call for is
/// absent.
uint64_t check_against_sources(const Ledger& ledger, const Commit& commit, unsigned threads);

}  // namespace tieout::ingest
