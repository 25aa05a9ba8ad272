#pragma once
// What timestamps show, in words; and their files in a signed folder.

#include "ledger/store/timestamps.h"
#include "ledger/trust/excerpt.h"

namespace tieout::evidence {

/// "2026-03-01T14:05:09Z"
std::string utc_text(int64_t posix_seconds);
/// "existed by 2026-03-01T14:05:09Z"
inline std::string existed_by(const StampedCheckpoint& stamp) {
  return "existed by " + utc_text(stamp.token.latest());
}
/// For what contradicted_commits() found.
std::string describe_contradiction(const std::vector<const Commit*>& commits);

/// Their paths in a folder, and their bytes.
std::map<std::string, Bytes> timestamp_files(const StampedCheckpoint& stamp);
/// For the token at `path` in a folder; empty if that is no token's path. Throws CheckFailure unless it is
/// over a signed checkpoint of `ledger`.
std::optional<StampedCheckpoint> read_timestamp_files(const Path& folder, const std::string& path,
                                                      const CheckedExcerpt& ledger);

}  // namespace tieout::evidence
