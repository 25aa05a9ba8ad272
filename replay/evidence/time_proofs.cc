#include "replay/evidence/time_proofs.h"

#include "ledger/base/error.h"
#include "replay/core/time.h"

namespace tieout::evidence {
namespace {

constexpr std::string_view kTimestampFolder = "timestamps/";
constexpr std::string_view kTokenEnding = ".tst";
constexpr std::string_view kStampedEnding = ".checkpoint";

}  // namespace

std::string utc_text(int64_t posix_seconds) {
  const int64_t days = std::clamp<int64_t>(floor_divide(posix_seconds, kSecondsPerDay), Day::first().number,
                                           Day::last().number);
  const int64_t second = std::clamp<int64_t>(posix_seconds - days * kSecondsPerDay, 0, kSecondsPerDay - 1);
  return fmt::format("{}T{:02}:{:02}:{:02}Z", Day{static_cast<int32_t>(days)}.to_string(),
                     second / kSecondsPerHour, second / 60 % 60, second % 60);
}

std::string describe_contradiction(const std::vector<const Commit*>& commits) {
  return fmt::format(
      "a timestamp contradicts the time that the signer gave {}. The first ends at event {}, and claims {}.",
      count_of(commits.size(), "commit"), commits.front()->end(),
      utc_text(commits.front()->seal.posix_seconds));
}

std::map<std::string, Bytes> timestamp_files(const StampedCheckpoint& stamp) {
  const std::string stem = fmt::format("{}{}", kTimestampFolder, stamp.recorded);
  return {{stem + std::string(kTokenEnding), stamp.token.bytes()},
          {stem + std::string(kStampedEnding), stamp.checkpoint}};
}

std::optional<StampedCheckpoint> read_timestamp_files(const Path& folder, const std::string& path,
                                                      const CheckedExcerpt& ledger) {
  if (!path.starts_with(kTimestampFolder) || !path.ends_with(kTokenEnding)) return std::nullopt;
  try {
    TimeToken token(read_file(folder / path, kMaxTimestampBytes), path);
    const Bytes checkpoint = read_file((folder / path).replace_extension(kStampedEnding), kMaxNoteBytes);
    const auto note = CheckpointNote::parse(checkpoint);
    if (!note || !token.covers(checkpoint) ||
        std::ranges::none_of(ledger.authority().keys(),
                             [&](const KeyRecord& key) { return note->signed_by(key.key); }))
      fail_check("{} is not over a signed checkpoint of the folder's ledger", path);
    ledger.check_extends(note->claim);
    return StampedCheckpoint{note->claim.tree.size, checkpoint, std::move(token)};
  } catch (const Refusal& refusal) {
    fail_check("the folder's timestamp {} cannot be checked: {}", path, refusal.what());
  }
}

}  // namespace tieout::evidence
