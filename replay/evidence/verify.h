#pragma once
// Checking a whole ledger, with what its inputs and rules mean.

#include "ledger/store/ledger.h"
#include "ledger/store/timestamps.h"
#include "replay/ingest/reread.h"

namespace tieout::evidence {

struct Verified {
  std::unique_ptr<Ledger> ledger;
  uint64_t size = 0;
  uint64_t commits = 0;
  uint64_t files = 0;
  ingest::RereadReport reread;
  uint64_t unsigned_records = 0;
  /// A sentence for each commit with a signature by a key that was compromised by then.
  Strings compromised;
  HeldTimestamps timestamps;
};

/// Throws Damage at the first fault. If `deep`, it also reads all kept files again.
Verified verify_ledger(const Path& path, bool deep, unsigned threads);

}  // namespace tieout::evidence
