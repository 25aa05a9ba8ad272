#pragma once
// Every command opens its ledger through these, so that none can forget whose it should be.

#include "cli/command.h"
#include "ledger/store/writer.h"

namespace tieout::cli {

/// The file of --trust or TIEOUT_TRUST; empty if there is none.
std::string trust_path(const Args& args);

/// Throws CheckFailure unless the commits come from the root key in trust_path(). With no such file, it
/// prints and returns a warning if the key of --key has signed another ledger of this origin.
Strings check_root(const Args& args, const Authority& authority, const std::vector<Commit>& commits);

class TrustedLedger final : public Ledger {
 public:
  explicit TrustedLedger(const Args& args);
  /// What check_root() warned of.
  const Strings& doubts() const { return doubts_; }

 private:
  Strings doubts_;
};

class TrustedWriter final : public Writer {
 public:
  explicit TrustedWriter(const Args& args);
};

}  // namespace tieout::cli
