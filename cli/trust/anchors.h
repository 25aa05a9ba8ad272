#pragma once
// What a verifier brings from outside a ledger: --trust, --checkpoint and --witness.

#include "cli/command.h"
#include "cli/trust/verdict.h"
#include "ledger/trust/authority.h"

namespace tieout::cli {

/// Checks the root key and each checkpoint given, and says what that shows. `extends` throws CheckFailure for
/// a checkpoint that the events do not extend.
void check_anchors(const Args& args, const Authority& authority, const std::vector<Commit>& commits,
                   const std::function<void(const Checkpoint&)>& extends, Verdict& verdict);

/// For a Ledger or a CheckedExcerpt.
template <typename Events>
void check_anchors(const Args& args, const Events& events, Verdict& verdict) {
  check_anchors(
      args, events.authority(), events.commits(), [&](const Checkpoint& held) { events.check_extends(held); },
      verdict);
}

}  // namespace tieout::cli
