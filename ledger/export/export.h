#pragma once
// A ledger as plain files: standard tiles, with what they lack beside them. docs/formats.md specifies it.

#include "ledger/base/files.h"
#include "ledger/format/damage.h"
#include "ledger/trust/authority.h"

namespace tieout {

namespace export_file {
inline constexpr std::string_view kFormat = "tieout/format";
inline constexpr std::string_view kFormatPrefix = "tieout export ";
inline constexpr std::string_view kBlocks = "tieout/blocks";
inline constexpr std::string_view kCheckpoints = "tieout/checkpoints";
inline constexpr std::string_view kSources = "tieout/sources";
inline std::string format_text(uint16_t format) { return fmt::format("{}{}\n", kFormatPrefix, format); }
}  // namespace export_file

struct Exported {
  uint64_t size = 0;
  uint64_t commits = 0;
  /// Why it ends before the ledger's head, if it does.
  std::optional<Damage> damage;
};

/// Hears of the checked commits before the copy appears, and may throw.
using CopyCheck = std::function<void(const Authority&, const std::vector<Commit>&)>;

/// Checks all that it writes. After damage it saves the commits before the fault; with none, it throws
/// Damage.
Exported export_ledger(const Path& ledger, const Path& folder, unsigned threads, const CopyCheck& check = {});

/// Makes a new ledger, whole or not at all, and returns its size. Throws CheckFailure if any byte is wrong.
uint64_t restore_ledger(const Path& folder, const Path& ledger, unsigned threads,
                        const CopyCheck& check = {});

}  // namespace tieout
