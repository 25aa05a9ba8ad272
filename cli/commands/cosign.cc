#include "cli/context.h"
#include "cli/key_files.h"
#include "ledger/format/damage.h"
#include "ledger/trust/witness.h"

namespace tieout::cli {
namespace {

WitnessRequest request_for(const Ledger& ledger, uint64_t old_size) {
  if (old_size > ledger.size())
    fail_check("rolled back: the other side has seen {} events, and this ledger has only {}", old_size,
               ledger.size());
  const auto node = [&](NodeId id) { return ledger.node(id); };
  const ConsistencyProof proof = prove_consistency(old_size, ledger.size(), node);
  // The cosigner would take a proof made from a damaged cache for a fork.
  if (!check_consistency(proof, {old_size, root_at(old_size, node)}, ledger.head().tree))
    damaged(old_size - 1, Fault::bad_cache, "the stored subtree hashes do not lead to the signed root");
  return {old_size, proof, ledger.checkpoint(ledger.head())};
}

Exit request(const Args& args) {
  print(request_for(Ledger(ledger_path(args)), args.has("--from") ? count_of_option(args, "--from") : 0)
            .text());
  return Exit::done;
}

Exit cosign(const Args& args) {
  const Signer signer = signer_of(args);
  const std::string name = args.get("--name");
  if (!is_key_name(name))
    refuse("\"{}\" cannot be used as a name. Choose one with no space or plus sign.", name);
  std::vector<PublicKey> trusted;
  for (const std::string& path : args.all("--trust")) trusted.push_back(read_public_key(path));
  const std::string text = std::string(trim(read_text(args.get("REQUEST"), kMaxNoteBytes))) + "\n";
  Note note = witness(WitnessRequest::parse(text).value_or(WitnessRequest{0, {}, text}), trusted,
                      HeadMemory(key_path(args)));
  note.cosign(name, signer.key, static_cast<uint64_t>(posix_now()));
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
            {"--trust", "FILE.pub", "A key that may have signed the checkpoint", Option::one_or_more}},
           cosign}};
}

}  // namespace tieout::cli
