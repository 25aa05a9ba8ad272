#pragma once
// What a verifier brings from outside a ledger: --trust, --checkpoint and --witness.

#include "cli/command.h"
#include "ledger/trust/authority.h"

namespace tieout::cli {

/// Checks the root key and each checkpoint given, and says what that shows. `extends` throws CheckFailure for
/// a checkpoint that the events do not extend.
Strings check_anchors(const Args& args, const Authority& authority, const std::vector<Commit>& commits,
                      const std::function<void(const Checkpoint&)>& extends);

/// For a Ledger or a CheckedExcerpt.
template <typename Events>
void check_anchors(const Args& args, const Events& events, Strings& said) {
  for (std::string& text : check_anchors(args, events.authority(), events.commits(),
                                         [&](const Checkpoint& held) { events.check_extends(held); }))
    said.push_back(std::move(text));
}

}  // namespace tieout::cli
