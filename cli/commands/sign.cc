#include "cli/committing.h"
#include "cli/key_files.h"
#include "cli/options.h"
#include "cli/reading_options.h"
#include "cli/written.h"
#include "ledger/trust/attestation.h"

namespace tieout::cli {
namespace {

Exit run_sign(const Args& args) {
  const PrivateKey key = read_private_key(key_path(args));
  const Strings options = reading_options_of(args).settings();
  std::vector<std::pair<Path, std::string>> signatures;
  for (const Path path : args.all("FILE")) {
    const std::string name = path.filename().string();
    if (!is_plain_line(name))
      refuse("the name of {} has a control character. Rename the file.", path.string());
    signatures.emplace_back(Path(path).concat(inputs::kSignatureSuffix),
                            sign_attestation({key.public_key(), name, inputs::Content(path).sha256(), options,
                                              static_cast<uint64_t>(posix_now())},
                                             key));
  }
  Listing listing(format_of(args), {"signature", "key"});
  for (const auto& [path, note] : signatures) {
    replace_file(path, note);
    note_written("signatures are written, the last being " + path.string());
    listing.add({path.string(), key.public_key().fingerprint()});
  }
  listing.finish();
  notice(
      "send each file with its .sig. `tieout ingest` finds the signature beside the file, and reads the file "
      "with the options that you signed.");
  return Exit::done;
}

}  // namespace

Command sign_command() {
  return {"sign", "Sign a file on your own machine, for someone else to ingest in your name",
          "sign pjm_prices.csv --key pjm.key",
          OptionList{{"FILE", "", "A file to sign; the signature goes to FILE.sig", Option::one_or_more}} +
              reading_options(),
          run_sign};
}

}  // namespace tieout::cli
