#pragma once
// A ledger as plain files: standard tiles, with what they lack beside them. docs/formats.md specifies it.

#include "ledger/base/files.h"
#include "ledger/format/damage.h"
#include "ledger/trust/authority.h"

namespace tieout {

namespace export_file {
inline constexpr std::string_view kFormat = "tieout/format";
inline constexpr std::string_view kFormatText = "tieout export 1\n";
inline constexpr std::string_view kBlocks = "tieout/blocks";
inline constexpr std::string_view kCheckpoints = "tieout/checkpoints";
inline constexpr std::string_view kSources = "tieout/sources";
}  // namespace export_file

struct Exported {
  uint64_t size = 0;
  uint64_t commits = 0;
  /// Why it ends before the ledger's head, if it does.
  std::optional<Damage> damage;
};

/// Checks all that it writes. After damage it saves the commits before the fault; with none, it throws
/// Damage.
Exported export_ledger(const Path& ledger, const Path& folder, unsigned threads);

/// Hears of the checked export before the ledger appears, and may throw.
using RestoreCheck = std::function<void(const Authority&, const std::vector<Commit>&)>;
/// Makes a new ledger, whole or not at all, and returns its size. Throws CheckFailure if any byte is wrong.
uint64_t restore_ledger(const Path& folder, const Path& ledger, unsigned threads,
                        const RestoreCheck& check = {});

}  // namespace tieout
