#pragma once
// Shows a cosigner who holds only the root's key that a checkpoint's signer was given its key in that ledger.
// The proof travels as one more signature line, which other C2SP software passes over.

#include "ledger/store/ledger.h"

namespace tieout::evidence {

/// The line for the head's checkpoint; empty if the first root key signed that.
std::string signer_proof(const Ledger& ledger);

/// Takes the line out of a request. Returns the checkpoint's signer if the line proves that it comes from one
/// of `roots`. Throws CheckFailure if the proof is damaged or is of another checkpoint.
std::optional<PublicKey> take_proved_signer(CosignRequest& request, const std::vector<PublicKey>& roots);

}  // namespace tieout::evidence
