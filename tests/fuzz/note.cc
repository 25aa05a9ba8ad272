// Signed notes, and the checkpoints, attestations and requests that are made of them.

#include "ledger/trust/attestation.h"
#include "ledger/trust/cosign_request.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const PublicKey stranger = PrivateKey::from_seed({}).public_key();
  open_attestation(bytes);
  CosignRequest::parse(bytes);
  const auto note = Note::parse(bytes);
  if (!note) return;
  require(note->to_string() == bytes, "a note has one spelling");
  const auto checkpoint = Checkpoint::parse(note->unverified_text());
  require(!note->signed_by({checkpoint ? checkpoint->origin : "x", stranger}) && !note->cosigned_by(stranger),
          "no signature can be guessed");
}
