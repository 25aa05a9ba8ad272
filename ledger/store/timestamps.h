#pragma once
// The timestamps that a ledger holds over its own checkpoints.

#include "ledger/proof/timestamp.h"
#include "ledger/store/ledger.h"

namespace tieout {

/// A token, with the signed checkpoint that it was found to cover.
struct StampedCheckpoint {
  uint64_t size = 0;
  std::string checkpoint;
  TimeToken token;
  /// The end of the commit that recorded it; 0 for one that is in no ledger.
  uint64_t recorded = 0;
};

struct HeldTimestamps {
  std::vector<StampedCheckpoint> sound;  ///< in ledger order
  /// A sentence for each of the others. They are no damage, since what this machine's OpenSSL accepts must
  /// not decide whether a ledger verifies.
  Strings faults;
};
/// Those among the first `size` events.
HeldTimestamps timestamps_of(const Ledger& ledger, uint64_t size);

/// The earliest of those that cover the first `size` events; or null.
const StampedCheckpoint* earliest_covering(const std::vector<StampedCheckpoint>& stamps, uint64_t size);

/// The commits whose signers' clocks are off by more than ten minutes: those that claim a time after they
/// existed, or before a timestamp that they or an earlier commit hold.
std::vector<const Commit*> contradicted_commits(const Ledger& ledger,
                                                const std::vector<StampedCheckpoint>& stamps);

}  // namespace tieout
