#pragma once
// Countersigning by file exchange, with the request body of C2SP tlog-witness.

#include "ledger/trust/memory.h"

namespace tieout {

struct CosignRequest {
  uint64_t old_size = 0;
  ConsistencyProof proof;
  std::string checkpoint;  ///< the signed note

  static std::optional<CosignRequest> parse(std::string_view text);
  std::string text() const;
};

/// Checks that one of `trusted` signed the checkpoint and that it extends the last one that `memory` holds
/// for its origin, then notes it there. Throws CheckFailure at a fork or a rollback.
Note accept_for_cosigning(const CosignRequest& request, const std::vector<PublicKey>& trusted,
                          const HeadMemory& memory);

}  // namespace tieout
