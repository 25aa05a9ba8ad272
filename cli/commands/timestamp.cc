#include "cli/books/committing.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/trust/time_anchors.h"
#include "replay/evidence/time_proofs.h"

namespace tieout::cli {
namespace {

Exit request_timestamp(const Args& args) {
  const TrustedLedger ledger(args);
  const Commit& commit = *ledger.commit_ending_at(as_of(args, ledger));
  write_out(args, ".tsq", timestamp_request(ledger.checkpoint(commit)));
  report_written(args,
                 fmt::format("Wrote {}, which holds only a hash of the checkpoint of {}. Send it to a "
                             "timestamp authority, and give the reply to `tieout timestamp add`.",
                             args.get("--out"), count_of(commit.end(), "event")),
                 {{"file", args.get("--out")}, {"size", std::to_string(commit.end())}});
  return Exit::done;
}

Exit add_timestamp(const Args& args) {
  const std::string path = args.get("REPLY");
  const TimeToken token = read_timestamp(path);
  if (args.has("--tsa") && !token.comes_from(tsa_roots_of(args)))
    fail_check("{} does not come from the authority in {}. {}", path, join(args.all("--tsa")),
               kIntermediatesAdvice);
  TrustedWriter writer(args);
  const Ledger& ledger = writer.ledger();
  const Commit* const commit = stamped_commit(ledger, token);
  if (commit == nullptr)
    refuse(
        "{} is over no checkpoint of this ledger. Give the reply to a file that `tieout timestamp request` "
        "wrote for it.",
        path);
  for (const StampedCheckpoint& held : timestamps_of(ledger, ledger.size()).sound) {
    if (held.token.bytes() == token.bytes())
      refuse("{} is recorded already, as `tieout timestamp list` shows.", path);
  }
  const std::vector<StampedCheckpoint> stamp{{commit->end(), ledger.checkpoint(*commit), token}};
  if (const auto commits = contradicted_commits(ledger, stamp); !commits.empty())
    notice("warning: " + evidence::describe_contradiction(commits));
  if (!args.has("--tsa"))
    notice(
        "warning: who made this timestamp was not checked. `tieout timestamp list --tsa FILE` checks it "
        "against the authority's certificate.");
  writer.append(stream::kTimestamps, {encode(Timestamp{commit->end(), token.bytes()})});
  return commit_and_report(args, writer, "timestamp add",
                           fmt::format("The first {} events {}, says {}", grouped(commit->end()),
                                       evidence::existed_by(stamp[0]), token.tsa()));
}

Exit list_timestamps(const Args& args) {
  const TrustedLedger ledger(args);
  const TsaRoots roots = tsa_roots_of(args);
  const HeldTimestamps held = timestamps_of(ledger, ledger.size());
  Listing listing(format_of(args),
                  {numeric("events"), "existed_by", "authority", "trusted", "certificate_sha256"});
  for (const StampedCheckpoint& stamp : held.sound) {
    const std::string trusted = stamp.token.comes_from(roots) ? "yes" : "no";
    listing.add({std::to_string(stamp.size), evidence::utc_text(stamp.token.latest()), stamp.token.tsa(),
                 roots.empty() ? "not checked" : trusted, to_hex(stamp.token.certificate_hash().view())});
  }
  listing.finish("The ledger holds no timestamp. `tieout timestamp request` asks for one.");
  notices(held.faults);
  return Exit::done;
}

}  // namespace

Commands timestamp_commands() {
  return {{"timestamp request",
           "Write a request for an RFC 3161 timestamp on the checkpoint",
           "timestamp request --out head.tsq",
           {out_option("FILE.tsq"), as_of_option()},
           request_timestamp},
          {"timestamp add",
           "Record a timestamp authority's reply",
           "timestamp add head.tsr --tsa authority.pem",
           {{"REPLY", "", "The file that came back", Option::required}, tsa_option(), reason_option()},
           add_timestamp},
          {"timestamp list",
           "List by when the ledger's events existed",
           "timestamp list --tsa authority.pem",
           {tsa_option()},
           list_timestamps}};
}

}  // namespace tieout::cli
