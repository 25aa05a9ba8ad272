#pragma once
// What the commands that write a document share.

#include "cli/command.h"
#include "cli/output/listing.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/evidence/reproduction.h"

namespace tieout::cli {

inline Option head_option() { return {"--head", "N", "Make it as it was made when the ledger had N events"}; }

/// For a document made by `command`, whose options are repeated in it. `out` stands for the path of --out.
evidence::Reproduction reproduction_of(const Args& args, const TrustedLedger& ledger, const Command& command,
                                       const std::string& out);

inline Option out_option(const std::string& placeholder) {
  return {"--out", placeholder, "The file to write", Option::required};
}
/// The file of --out appears whole. It replaces only a file of its own kind, which `extension` is the usual
/// name for.
void write_out(const Args& args, std::string_view extension, ByteView bytes);
/// As --out, it sends the file to standard output.
inline constexpr std::string_view kStandardOutput = "/dev/stdout";
/// As print_record(), unless the file itself went to standard output.
void report_written(const Args& args, std::string_view sentence, const Facts& facts);

}  // namespace tieout::cli
