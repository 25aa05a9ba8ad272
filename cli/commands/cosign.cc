#include "cli/committing.h"
#include "cli/key_files.h"
#include "cli/options.h"
#include "ledger/trust/witness.h"
#include "replay/inputs/encoding.h"

namespace tieout::cli {
namespace {

Exit request(const Args& args) {
  const Ledger ledger(ledger_path(args));
  print(ledger.witness_request(args.has("--from") ? count_of_option(args, "--from") : 0).text());
  return Exit::done;
}

Exit cosign(const Args& args) {
  const Signer signer = signer_of(args);
  const std::string name = args.get("--name");
  require_key_name(name);
  std::vector<PublicKey> trusted;
  for (const std::string& path : args.all("--trust")) trusted.push_back(read_public_key(path));
  const std::string text = std::string(trim(inputs::read_text(args.get("REQUEST"), kMaxNoteBytes))) + "\n";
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
