#pragma once
// What a verifier brings to judge times by: --tsa and --timestamp.

#include "cli/command.h"
#include "cli/trust/verdict.h"
#include "ledger/store/timestamps.h"

namespace tieout::cli {

inline Option tsa_option() {
  return {"--tsa", "FILE", "The certificate of a timestamp authority that you trust, or of its root",
          Option::repeated};
}
inline constexpr std::string_view kIntermediatesAdvice =
    "If that is the right root, give the authority's intermediate certificates with --tsa too.";
TsaRoots tsa_roots_of(const Args& args);
TimeToken read_timestamp(const Path& path);

/// The commit whose checkpoint `token` is over; or null.
const Commit* stamped_commit(const Ledger& ledger, const TimeToken& token);

/// Those of --timestamp. Each must be over a --checkpoint, which check_anchors() checks, or over a checkpoint
/// of `ledger`, which may be null.
std::vector<StampedCheckpoint> given_timestamps(const Args& args, const Ledger* ledger);

/// Says by when how many of the `size` events existed, and returns the stamps that count: with --tsa, only
/// those under it. Then it throws CheckFailure if there is none.
std::vector<StampedCheckpoint> weigh_timestamps(const Args& args, std::vector<StampedCheckpoint> stamps,
                                                uint64_t size, Verdict& verdict);

}  // namespace tieout::cli
