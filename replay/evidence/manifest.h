#pragma once
// A folder whose every file is listed in a signed note. docs/formats.md specifies it.

#include "ledger/base/spool.h"
#include "ledger/store/ledger.h"
#include "ledger/trust/excerpt.h"
#include "replay/evidence/time_proofs.h"

namespace tieout::evidence {

inline constexpr std::string_view kAuditPage = "audit.html";
inline constexpr std::string_view kEqrPage = "eqr.html";

enum class FolderKind : uint8_t { refunds, audit, eqr };

/// "evidence/001-ACME": the start of a path that is safe whatever the name.
std::string evidence_stem(size_t number, std::string name);

class ManifestWriter {
 public:
  /// Starts with the proof of the keys, and a copy of the checker. Refuses a folder that exists, and a key
  /// that is not current at `head`. The key must outlive it.
  ManifestWriter(const Path& folder, const Ledger& ledger, uint64_t head, const SigningKey& key);

  void add(const std::string& path, ByteView bytes);
  void add(const std::string& path, const Spool& bytes);
  const std::string& signer() const { return signer_; }
  void publish();

 private:
  StagedFolder folder_;
  const SigningKey& key_;
  std::string signer_;
  Checkpoint checkpoint_;
  std::map<std::string, Hash> files_;
};

struct CheckedFiling {
  std::unique_ptr<CheckedExcerpt> ledger;  ///< its keys and its head
  std::string signer;
  bool compromised = false;
  uint64_t files = 0;
  uint64_t bundles = 0;
  uint64_t lines = 0;
  uint64_t statement_rows = 0;
  FolderKind kind = FolderKind::refunds;
  std::vector<StampedCheckpoint> timestamps = {};
  uint64_t bundles_with_openings = 0;
};
/// Throws CheckFailure if a file is changed, gone or added, or a bundle does not hold. Whom to trust is left
/// to the caller.
CheckedFiling check_filing(const Path& folder);

}  // namespace tieout::evidence
