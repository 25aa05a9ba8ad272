// Public keys, and what an agent or a signing command answers.

#include "ledger/proof/outside_signature.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const PublicKey stranger = PrivateKey::from_seed({}).public_key();
  if (const auto key = PublicKey::from_text(bytes))
    require(PublicKey::from_text("ssh-ed25519 " + to_base64(key->ssh_blob())) == key,
            "a key is the same in both forms");
  const ByteView answer = ssh_agent::unframed(bytes).value_or(bytes);
  require(!ssh_agent::lists(answer, stranger) || answer.find(stranger.ssh_blob()) != ByteView::npos,
          "a key is listed only if it is there");
  for (const auto& signature : {ssh_agent::signature_in(answer), signature_printed(bytes)})
    require(!signature || !stranger.verifies("m", *signature), "no signature can be guessed");
}
