#include "cli/books/committing.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "ledger/trust/cosign_request.h"
#include "replay/evidence/signer_proof.h"
#include "replay/inputs/grid/encoding.h"

namespace tieout::cli {
namespace {

Exit request(const Args& args) {
  const TrustedLedger ledger(args);
  print(ledger.cosign_request(args.has("--from") ? count_of_option(args, "--from") : 0).text() +
        evidence::signer_proof(ledger));
  return Exit::done;
}

Exit cosign(const Args& args) {
  const Signer signer = signer_of(args);
  const std::string name = args.get("--name");
  require_key_name(name);
  std::vector<PublicKey> trusted;
  if (trust_path(args).empty())
    refuse("say whose checkpoint this should be: give --trust ROOT.pub, or set TIEOUT_TRUST.");
  for (const std::string& path : args.has("--trust") ? args.all("--trust") : Strings{trust_path(args)})
    trusted.push_back(read_public_key(path));
  const std::string text = std::string(trim(inputs::read_text(args.get("REQUEST"), kMaxNoteBytes))) + "\n";
  CosignRequest asked = CosignRequest::parse(text).value_or(CosignRequest{0, {}, text});
  if (const auto proved = evidence::take_proved_signer(asked, trusted)) trusted.push_back(*proved);
  if (const auto held = CheckpointNote::parse(asked.checkpoint))
    warn_if_heads_are_elsewhere(args, held->claim.origin);
  Note note = accept_for_cosigning(asked, trusted, HeadMemory(key_path(args)));
  note.cosign(name, signer.key, static_cast<uint64_t>(posix_now()));
  note_written("the key has noted this checkpoint. Run this again for its cosignature");
  print(note.to_string());
  return Exit::done;
}

}  // namespace

Commands cosign_commands() {
  return {{"cosign request",
           "Print the head with proof that it extends what a cosigner saw last",
           "cosign request --from 1200 > request.txt",
           {{"--from", "N", "The size of the last checkpoint that they cosigned"}},
           request},
          {"cosign",
           "Countersign a checkpoint, refusing a fork; needs no ledger",
           "cosign request.txt --name auditor --trust root.pub --key auditor.key > head.checkpoint",
           {{"REQUEST", "", "The output of `cosign request`; the first time, a checkpoint will do",
             Option::required},
            {"--name", "NAME", "Your name on the cosignature", Option::required},
            {"--trust", "FILE.pub", "The ledger's root key, or a key that may have signed the checkpoint",
             Option::repeated}},
           cosign}};
}

}  // namespace tieout::cli
