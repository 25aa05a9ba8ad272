#include "cli/trust/trusted_ledger.h"

#include "cli/options/options.h"
#include "cli/output/terminal.h"
#include "cli/trust/key_files.h"

namespace tieout::cli {
namespace {

Strings doubts_of_key(const Args& args, const Authority& authority, const std::vector<Commit>& commits) {
  const std::string key = setting(args, "--key", "TIEOUT_KEY");
  if (key.empty()) return {};
  const std::string& origin = authority.genesis().origin;
  std::vector<RememberedHead> heads;
  try {
    heads = HeadMemory(key).recall(origin);
  } catch (const Refusal& refusal) {
    notice(fmt::format("warning: whether this is the ledger that your key knows was not checked: {}",
                       refusal.what()));
  }
  // A checkpoint that was cosigned away from its ledger has no ID. A bundle may lack the commit that would
  // tell.
  const auto may_be_this = [&](const RememberedHead& head) {
    if (head.ledger_id != Hash()) return head.ledger_id == commits.front().seal_hash;
    const auto commit = std::ranges::lower_bound(commits, head.checkpoint.tree.size, {}, &Commit::end);
    return commit != commits.end() &&
           (commit->first() >= head.checkpoint.tree.size || commit->tree == head.checkpoint.tree);
  };
  if (heads.empty() || std::ranges::any_of(heads, may_be_this)) return {};
  return {
      fmt::format("warning: the key in use has signed another ledger named {}, or cosigned a checkpoint that "
                  "this one lacks. This one, under root key {}, may have been put in its place. Give --trust "
                  "ROOT.pub to check whose it is.",
                  origin, authority.genesis().key.fingerprint())};
}

/// Under another root the key is unknown too, and a writer would only say that.
Signer checked_signer(const Args& args) {
  if (!trust_path(args).empty()) const TrustedLedger ledger(args);
  return signer_of(args);
}

}  // namespace

std::string trust_path(const Args& args) { return setting(args, "--trust", "TIEOUT_TRUST"); }

Strings check_root(const Args& args, const Authority& authority, const std::vector<Commit>& commits) {
  if (const std::string path = trust_path(args); !path.empty()) {
    authority.check_trust(read_public_key(path), commits);
    return {};
  }
  Strings doubts = doubts_of_key(args, authority, commits);
  notices(doubts);
  return doubts;
}

TrustedLedger::TrustedLedger(const Args& args)
    : Ledger(ledger_path(args)), doubts_(check_root(args, authority(), commits())) {}

TrustedWriter::TrustedWriter(const Args& args) : Writer(ledger_path(args), checked_signer(args)) {
  check_root(args, ledger().authority(), ledger().commits());
  if (std::ranges::any_of(ledger().commits(),
                          [&](const Commit& commit) { return commit.seal.signer == key().public_key(); }))
    warn_if_heads_are_elsewhere(args, ledger().origin());
}

}  // namespace tieout::cli
