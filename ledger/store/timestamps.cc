#include "ledger/store/timestamps.h"

#include "ledger/base/error.h"

namespace tieout {

HeldTimestamps timestamps_of(const Ledger& ledger, uint64_t size) {
  HeldTimestamps held;
  Snapshot(ledger, size).for_each(stream::kTimestamps, [&](const EventView& event) {
    const Timestamp timestamp = decode_timestamp(event);
    const std::string name = fmt::format("the timestamp at event {}", event.position);
    const Commit* const commit = ledger.commit_ending_at(timestamp.size);
    const std::string checkpoint = commit == nullptr ? "" : ledger.checkpoint(*commit);
    try {
      TimeToken token(timestamp.token, name);
      if (commit != nullptr && token.covers(checkpoint)) {
        held.sound.push_back(
            {timestamp.size, checkpoint, std::move(token), ledger.commit_of(event.position).end()});
      } else {
        held.faults.push_back(name + " is not over the checkpoint that it names, and shows nothing.");
      }
    } catch (const Refusal&) {
      held.faults.push_back(name + " cannot be read, and shows nothing.");
    } catch (const CheckFailure&) {
      held.faults.push_back(name + " has no valid signature, and shows nothing.");
    }
  });
  return held;
}

const StampedCheckpoint* earliest_covering(const std::vector<StampedCheckpoint>& stamps, uint64_t size) {
  const StampedCheckpoint* earliest = nullptr;
  for (const StampedCheckpoint& stamp : stamps) {
    if (stamp.size >= size && (earliest == nullptr || stamp.token.latest() < earliest->token.latest()))
      earliest = &stamp;
  }
  return earliest;
}

std::vector<const Commit*> contradicted_commits(const Ledger& ledger,
                                                const std::vector<StampedCheckpoint>& stamps) {
  constexpr int64_t kSlackSeconds = 600;
  std::vector<const Commit*> commits;
  for (const Commit& commit : ledger.commits()) {
    const int64_t claimed = commit.seal.posix_seconds;
    const auto contradicts = [&](const StampedCheckpoint& stamp) {
      return (stamp.size >= commit.end() && claimed > stamp.token.latest() + kSlackSeconds) ||
             (stamp.recorded != 0 && stamp.recorded <= commit.end() &&
              claimed < stamp.token.earliest() - kSlackSeconds);
    };
    if (std::ranges::any_of(stamps, contradicts)) commits.push_back(&commit);
  }
  return commits;
}

}  // namespace tieout
