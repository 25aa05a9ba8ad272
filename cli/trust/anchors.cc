#include "cli/trust/anchors.h"

#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "ledger/base/error.h"
#include "replay/core/time.h"

namespace tieout::cli {
namespace {

/// Holds `extends` against each --checkpoint, and adds what that shows.
void check_checkpoints(const Args& args, const Authority& authority, Verdict& verdict,
                       const std::function<void(const Checkpoint&)>& extends) {
  if (args.has("--witness") && !args.has("--checkpoint"))
    refuse("--witness checks the cosignatures on a checkpoint. Give --checkpoint too.");
  for (const std::string& path : args.all("--checkpoint")) {
    const CheckpointNote held = read_checkpoint(path);
    extends(held.claim);
    if (std::ranges::none_of(authority.keys(),
                             [&](const KeyRecord& key) { return held.signed_by(key.key); })) {
      fail_check("{} has no valid signature by a key of this ledger", path);
    }
    verdict.note(
        fmt::format("It extends the checkpoint of {} in {}.", count_of(held.claim.tree.size, "event"), path));
    for (const std::string& key : args.all("--witness")) {
      const auto cosignature = held.note.cosigned_by(read_public_key(key));
      if (!cosignature) fail_check("{} has no valid cosignature by {}", path, key);
      const Day day{static_cast<int32_t>(std::min<uint64_t>(cosignature->posix_seconds / kSecondsPerDay,
                                                            static_cast<uint64_t>(Day::last().number)))};
      // A cosignature does not cover the name on its line, so the name is not shown.
      verdict.note(fmt::format("The key in {} cosigned that checkpoint on {} (UTC).", key, day.to_string()));
    }
  }
}

}  // namespace

void check_anchors(const Args& args, const Authority& authority, const std::vector<Commit>& commits,
                   const std::function<void(const Checkpoint&)>& extends, Verdict& verdict) {
  check_root(args, authority, commits);
  if (trust_path(args).empty()) {
    verdict.doubt(fmt::format(
        "Only self-consistency was checked: anyone can make a ledger. Give --trust ROOT.pub to check that "
        "its root key, {}, is the one you expect.",
        authority.genesis().key.fingerprint()));
  } else {
    verdict.note(fmt::format("It comes from the root key in {}.", trust_path(args)));
  }
  check_checkpoints(args, authority, verdict, extends);
}

}  // namespace tieout::cli
