#include "cli/options.h"
#include "cli/trusted_ledger.h"
#include "replay/ingest/kept_files.h"

namespace tieout::cli {
namespace {

Exit run_source(const Args& args) {
  const TrustedLedger ledger(args);
  const std::vector<ingest::KeptFile> files = ingest::kept_files(ledger, as_of(args, ledger));
  if (!args.has("FILE") && (args.has("--out") || args.has("--signature")))
    refuse("say which file. `tieout source` alone lists them.");
  if (args.has("--signature")) refuse_beside(args, "--signature", {"--out"});
  if (!args.has("FILE")) {
    Listing listing(format_of(args), {">event", ">as_of", ">bytes", "sha256", "file"});
    for (const ingest::KeptFile& file : files) {
      listing.add({std::to_string(file.source->position),
                   std::to_string(ledger.commit_of(file.source->position).end()),
                   std::to_string(file.source->size), to_hex(file.source->sha256.view()), file.name});
    }
    listing.finish("No files.");
    return Exit::done;
  }
  const ingest::KeptFile& file = ingest::find_kept_file(files, args.get("FILE"));
  if (args.has("--signature")) {
    if (file.source->attestation.empty())
      refuse("{} came with no signature of its own; the signer of its commit stands behind it.", file.name);
    print(file.source->attestation);
  } else if (args.has("--out")) {
    if (std::error_code ignored; std::filesystem::exists(args.get("--out"), ignored))
      refuse("{} exists. Choose another --out.", args.get("--out"));
    Bytes bytes;
    ingest::read_kept_file(ledger, *file.source, [&](ByteView piece) { bytes += piece; });
    replace_file(args.get("--out"), bytes);
  } else {
    if (terminal_width())
      refuse("a file's bytes are not sent to a terminal. Give --out FILE, or pipe them to less.");
    ingest::read_kept_file(ledger, *file.source, print);
  }
  return Exit::done;
}

}  // namespace

Command source_command() {
  return {"source",
          "Give back an ingested file byte for byte, or list them",
          "source loads.csv --out copy.csv",
          {{"FILE", "", "Its name, its event or its SHA-256; a zip's member works too"},
           {"--out", "FILE", "Write it here, not to standard output"},
           {"--signature", "", "Print the signature that a party made for it"},
           as_of_option()},
          run_source};
}

}  // namespace tieout::cli
