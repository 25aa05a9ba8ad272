#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/written.h"
#include "cli/trust/key_files.h"

namespace tieout::cli {
namespace {

Exit run_keygen(const Args& args) {
  const Path path = args.get("--out");
  const Path public_path = Path(path).concat(".pub");
  for (const Path& one : {path, public_path}) {
    if (std::error_code ignored; std::filesystem::exists(one, ignored))
      refuse("{} exists, and a key is never overwritten. Choose another --out.", one.string());
  }
  std::string phrase;
  if (args.has("--passphrase")) {
    phrase = passphrase("New passphrase: ");
    if (phrase.empty() || phrase != passphrase("Again: "))
      refuse("the passphrases are empty or differ. Try again.");
  }
  const PrivateKey key = PrivateKey::generate();
  write_new_file(path, key.pem(phrase), 0600);
  note_written(
      fmt::format("the key is in {}; check that {} is beside it", path.string(), public_path.string()));
  write_new_file(public_path, key.public_key().pem());
  sync_folder(std::filesystem::absolute(path).parent_path());
  const std::string fingerprint = key.public_key().fingerprint();
  print_record(format_of(args),
               fmt::format("Wrote key {}. Keep {} secret; give {} to whoever verifies.", fingerprint,
                           path.string(), public_path.string()),
               {{"key", path.string()}, {"public_key", public_path.string()}, {"fingerprint", fingerprint}});
  return Exit::done;
}

}  // namespace

Command keygen_command() {
  return {"keygen",
          "Make a signing key",
          "keygen --out auditor.key",
          {{"--out", "FILE", "The private key; the public one goes to FILE.pub", Option::required},
           {"--passphrase", "", "Encrypt it, with a passphrase from the terminal or TIEOUT_PASSPHRASE"}},
          run_keygen};
}

}  // namespace tieout::cli
