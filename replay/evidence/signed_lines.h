#pragma once
// What is signed for a bundle's lines. Making a bundle and checking one share it.

#include "ledger/proof/note.h"
#include "replay/engine/settlement.h"
#include "replay/evidence/bundle_file.h"

namespace tieout::evidence {

/// Computes lines one at a time, each with the bytes that are signed for it.
class Recomputer {
 public:
  /// `books` must outlive it.
  explicit Recomputer(const Books& books);
  /// Throws CheckFailure if the books do not give the line.
  std::pair<OwnedLine, Bytes> line(const LineId& id);

 private:
  const Books& books_;
  Worker worker_;
  Hour hour_;
};

/// What follows the lines' bytes in a bundle with a statement, which must be among `statements`.
Bytes pairings_record(const BundleFile& bundle, const Statement& statement, const Statements& statements);

/// What a maker signs for lines on no invoice. `records` is the hash of their bytes, joined.
std::string maker_message(const Checkpoint& head, uint64_t as_of, const Hash& records);

}  // namespace tieout::evidence
