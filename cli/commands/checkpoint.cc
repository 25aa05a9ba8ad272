#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/trust/trusted_ledger.h"

namespace tieout::cli {
namespace {

Exit run_checkpoint(const Args& args) {
  const TrustedLedger ledger(args);
  const Commit& commit = *ledger.commit_ending_at(as_of(args, ledger));
  const std::string note = ledger.checkpoint(commit);
  if (format_of(args) != Format::json) {
    print(note);
    return Exit::done;
  }
  print_record(Format::json, "",
               {{"origin", ledger.origin()},
                {"size", std::to_string(commit.end())},
                {"root", to_base64(commit.tree.root.view())},
                {"verifier_key", NoteSigner{ledger.origin(), commit.seal.signer}.verifier_key()},
                {"note", note}});
  return Exit::done;
}

}  // namespace

Command checkpoint_command() {
  return {"checkpoint",
          "Print the signed head, to keep elsewhere as proof against rollback",
          "checkpoint > 2010-12-01.checkpoint",
          {as_of_option()},
          run_checkpoint};
}

}  // namespace tieout::cli
