#include "replay/evidence/verify.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "cli/output/line_listing.h"
#include "cli/trust/anchors.h"
#include "cli/trust/time_anchors.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/manifest.h"

namespace tieout::cli {
namespace {

/// A table before the verdict; beside CSV or JSON, notices.
void describe_reread(const ingest::RereadReport& reread, Format format, Verdict& verdict) {
  constexpr size_t kShown = 200;
  verdict.note(fmt::format("The kept files were read again, and give exactly the {}.",
                           count_of(reread.confirmed, "input event")));
  if (reread.compared > 0)
    verdict.doubt(
        fmt::format("Their recorders say that another release read {} more, which could only be compared "
                    "with what today's reader finds.",
                    grouped(reread.compared)));
  Listing listing(Format::table, {"table", "time", "key", "column", numeric("recorded"),
                                  numeric("read today"), "file", numeric("row")});
  for (const auto& [file, row, change] : reread.differences) {
    if (format != Format::table)
      notice(fmt::format("{}, row {}: today's reader would change {}", file, row, change.describe()));
    if (format == Format::table && listing.size() < kShown)
      listing.add({change.table, change.time, change.key, change.column, change.before, change.after, file,
                   std::to_string(row)});
  }
  listing.finish();
  if (listing.size() > 0)
    say(reread.differing > kShown
            ? fmt::format("... and {} more. --format csv lists them.\n", grouped(reread.differing - kShown))
            : "");
  for (const std::string& refusal : reread.refusals)
    verdict.doubt("Today's reader would not load this as it was loaded: " + refusal);
  if (reread.differing > 0)
    verdict.doubt(fmt::format("Today's reader reads {} differently.", count_of(reread.differing, "value")));
  if (reread.differing > 0 || !reread.refusals.empty())
    verdict.note(
        "That is no damage, but consider corrections: `tieout source FILE --out FILE` gives a file back for "
        "`tieout ingest FILE "
        "--correct REASON`, and `tieout retract` withdraws a value that it no longer gives.");
}

void check_ledger_anchors(const Args& args, const Ledger& ledger, Verdict& verdict) {
  check_anchors(args, ledger, verdict);
  if (!args.has("--checkpoint"))
    verdict.doubt(
        "A ledger cut short would pass too. Only --checkpoint, with one that you kept earlier, rules that "
        "out.");
}

std::vector<StampedCheckpoint> weigh_ledger_timestamps(const Args& args, const evidence::Verified& verified,
                                                       Verdict& verdict) {
  std::vector<StampedCheckpoint> stamps = given_timestamps(args, verified.ledger.get());
  stamps.insert(stamps.end(), verified.timestamps.sound.begin(), verified.timestamps.sound.end());
  stamps = weigh_timestamps(args, stamps, verified.size, verdict);
  for (const std::string& fault : verified.timestamps.faults) verdict.doubt("WARNING: " + fault);
  if (const auto commits = contradicted_commits(*verified.ledger, stamps); !commits.empty())
    verdict.doubt("WARNING: " + evidence::describe_contradiction(commits));
  return stamps;
}

void verify_ledger(const Args& args, Verdict& verdict) {
  const evidence::Verified verified =
      evidence::verify_ledger(ledger_path(args), args.has("--deep"), threads_of(args));
  const Ledger& ledger = *verified.ledger;
  verdict.note(fmt::format("{} is sound: {} in {}, and {}. Every hash, signature and right was checked.",
                           ledger.origin(), count_of(verified.size, "event"),
                           count_of(verified.commits, "commit"), count_of(verified.files, "kept file")));
  if (args.has("--deep")) describe_reread(verified.reread, format_of(args), verdict);
  check_ledger_anchors(args, ledger, verdict);
  const std::vector<StampedCheckpoint> stamps = weigh_ledger_timestamps(args, verified, verdict);
  // A program would not see the notice that nobody knows whose they are.
  const StampedCheckpoint* const last =
      !args.has("--tsa")
          ? nullptr
          : earliest_covering(stamps, std::ranges::max(stamps, {}, &StampedCheckpoint::size).size);
  if (verified.unsigned_records > 0)
    verdict.note(fmt::format(
        "{} beyond the head, as an interrupted command leaves them, belong to no commit. Nothing reads them.",
        count_of(verified.unsigned_records, "unsigned record")));
  for (const std::string& flag : verified.compromised) verdict.doubt("WARNING: " + flag);
  if (format_of(args) == Format::table) {
    for (const std::string& text : verdict.sentences()) say(text);
  } else {
    notices(verdict.sentences());
    print_record(format_of(args), "",
                 {{"origin", ledger.origin()},
                  {"events", std::to_string(verified.size)},
                  {"commits", std::to_string(verified.commits)},
                  {"files", std::to_string(verified.files)},
                  {true_or_false("trusted"), trust_path(args).empty() ? "false" : "true"},
                  {"compromised_commits", std::to_string(verified.compromised.size())},
                  {"read_differently", args.has("--deep") ? std::to_string(verified.reread.differing +
                                                                           verified.reread.refusals.size())
                                                          : ""},
                  {"stamped_events", last == nullptr ? "" : std::to_string(last->size)},
                  {"existed_by", last == nullptr ? "" : evidence::utc_text(last->token.latest())}});
  }
}

/// A table under the lines; beside CSV or JSON, notices.
void show_pairings(const evidence::CheckedBundle& bundle, Format format) {
  constexpr size_t kRowsNamed = 2;
  Listing listing(Format::table, {"their rows", in_dollars("billed"), numeric("lines"),
                                  in_dollars("computed"), in_dollars("difference"), "source"});
  for (const evidence::CheckedPairing& pairing : bundle.pairings()) {
    const Strings row{pairing.name.to_string(bundle.books().calendar()),
                      pairing.billed.to_string(2),
                      std::to_string(pairing.lines),
                      pairing.is_whole ? pairing.computed.to_string() : "",
                      pairing.is_whole ? (pairing.billed - pairing.computed.dollars()).to_string(2) : "",
                      pairing.rows.empty() ? "no row" : join_first(pairing.rows, kRowsNamed)};
    if (format == Format::table) {
      listing.add(row);
    } else {
      notice(
          fmt::format("{} ({}): billed {}{}", row[0], row[5], row[1],
                      pairing.is_whole ? fmt::format(", computed {}, difference {}", row[3], row[4]) : ""));
    }
  }
  if (listing.size() > 0) say("");
  listing.finish();
}

void say_what_needs_ledger(const evidence::CheckedBundle& bundle, Verdict& verdict) {
  const std::string& line_signer = bundle.line_signer().name;
  if (const Strings openings = bundle.openings(); !openings.empty())
    verdict.doubt(
        fmt::format("Not proved: the carried values that the lines start from, which {} signed in the "
                    "invoice: {}. A bundle made with --history proves them from the periods before.",
                    line_signer, join_first(openings, 10)));
  verdict.doubt(
      fmt::format("Not proved: that no input, correction, rule version or need for approval was left out, "
                  "which rests on the word of {}, or that no key was revoked or lost a right. Only the whole "
                  "ledger proves these.",
                  line_signer));
  if (const Strings files = bundle.files_signed_by_parties(); !files.empty())
    verdict.doubt(fmt::format(
        "Not proved: that the rows are what these signed files say, as a bundle holds no file: {}.",
        join(files)));
}

void check_with_ledger(const Args& args, const evidence::CheckedBundle& bundle, Verdict& verdict) {
  const evidence::Verified verified = evidence::verify_ledger(ledger_path(args), false, threads_of(args));
  check_ledger_anchors(args, *verified.ledger, verdict);
  bundle.check_against(*verified.ledger);
  verdict.note(
      fmt::format("Proved: the whole ledger in {} is sound, and as of {} events gives the same lines, so the "
                  "bundle leaves out nothing that decided them then.",
                  ledger_path(args).string(), bundle.as_of()));
  if (const Strings changes = bundle.changed_since(*verified.ledger); !changes.empty())
    verdict.doubt(fmt::format("WARNING: later events of the ledger have changed {}: {}.",
                              count_of(changes.size(), "line"), join_first(changes, 3)));
  weigh_ledger_timestamps(args, verified, verdict);
  for (const std::string& flag : verified.compromised) verdict.doubt("WARNING: in the ledger, " + flag);
}

void verify_bundle(const Args& args, Verdict& verdict) {
  const evidence::CheckedBundle bundle(read_file(args.get("BUNDLE"), evidence::kMaxBundleBytes));
  const CheckedExcerpt& events = bundle.events();
  const std::string& line_signer = bundle.line_signer().name;
  verdict.note(fmt::format(
      "Proved: these lines follow from signed inputs and rules in {} as of {} events, and {}.",
      events.checkpoint().origin, bundle.as_of(),
      bundle.invoice().empty() ? line_signer + " signed for them, on no invoice"
                               : fmt::format("{} signed them in invoice {}", line_signer, bundle.invoice())));
  if (const Statement* statement = bundle.statement()) {
    verdict.note(
        fmt::format("Proved: {} recorded these rows in statement {}, from {} to {}. Its amounts are positive "
                    "where that party pays.",
                    provenance_of(events, statement->position).signer, statement->id, statement->issuer,
                    statement->party.to_string()));
    verdict.doubt(
        fmt::format("Not proved: that the rows are what {} sent, or that each has all the lines and other "
                    "rows that belong with it. The last rests on the word of {}.",
                    statement->issuer, line_signer));
  }
  if (args.has("--with-ledger")) {
    check_with_ledger(args, bundle, verdict);
  } else {
    check_anchors(args, events, verdict);
    if (!weigh_timestamps(args, given_timestamps(args, nullptr), events.checkpoint().tree.size, verdict)
             .empty())
      verdict.note("That dates the ledger's events, and not the making of this bundle.");
    say_what_needs_ledger(bundle, verdict);
  }
  if (const Strings others = bundle.other_rows().list(); !others.empty())
    verdict.note("Other rows that the formulas need: " + join(others, "; "));
  for (const std::string& flag : bundle.compromised()) verdict.doubt("WARNING: " + flag);
  LineListing listing(format_of(args), bundle.books().calendar(), SIZE_MAX);
  for (const OwnedLine& line : bundle.lines()) listing.add(line);
  listing.finish();
  show_pairings(bundle, format_of(args));
  notices(verdict.sentences());
}

void verify_filing(const Args& args, Verdict& verdict) {
  const evidence::CheckedFiling filing = evidence::check_filing(args.get("BUNDLE"));
  const auto [noun, unproved] = std::array{std::pair("filing", "the page and the workbook"),
                                           std::pair("audit", "the page, the listings and the workbook"),
                                           std::pair("quarterly report", "its transactions and its page")}
                                    .at(static_cast<size_t>(filing.kind));
  verdict.note(fmt::format(
      "The {} is whole: its {} are those that {} signed for, and its {} {} {}{}.", noun,
      count_of(filing.files, "file"), filing.signer, count_of(filing.bundles, "bundle"),
      filing.bundles == 1 ? "gives" : "give", count_of(filing.lines, "line"),
      filing.statement_rows == 0 ? "" : " beside " + count_of(filing.statement_rows, "statement row")));
  check_anchors(args, *filing.ledger, verdict);
  std::vector<StampedCheckpoint> stamps = given_timestamps(args, nullptr);
  stamps.insert(stamps.end(), filing.timestamps.begin(), filing.timestamps.end());
  if (!weigh_timestamps(args, stamps, filing.ledger->checkpoint().tree.size, verdict).empty())
    verdict.note("That dates the ledger's events, and not the making of this folder.");
  if (filing.bundles_with_openings > 0)
    verdict.doubt(fmt::format(
        "Not proved: the carried values, signed in an invoice, that start {}. Verify each one to see them.",
        count_of(filing.bundles_with_openings, "bundle")));
  if (filing.compromised)
    verdict.doubt("WARNING: a bundle rests on a compromised key. Verify each one to see which.");
  verdict.doubt(fmt::format(
      "Not proved: that {} follow from the ledger. Running the command on the page "
      "proves that. Nor, without the ledger, that no input or revocation was left out of the bundles.",
      unproved));
  print_record(format_of(args), join(verdict.sentences(), "\n"),
               {{"signer", filing.signer},
                {"files", std::to_string(filing.files)},
                {"lines", std::to_string(filing.lines)},
                {true_or_false("trusted"), trust_path(args).empty() ? "false" : "true"}});
  if (format_of(args) != Format::table) notices(verdict.sentences());
}

Exit run_verify(const Args& args) {
  std::error_code ignored;
  const bool is_folder = args.has("BUNDLE") && std::filesystem::is_directory(args.get("BUNDLE"), ignored);
  if (args.has("BUNDLE") && args.has("--deep"))
    refuse("--deep reads a ledger's kept files, and a bundle has none. Leave it out.");
  if (args.has("--with-ledger") && (is_folder || !args.has("BUNDLE")))
    refuse("--with-ledger is for one bundle. Name its file, or leave the option out.");
  Verdict verdict;
  if (is_folder) {
    verify_filing(args, verdict);
  } else if (args.has("BUNDLE")) {
    verify_bundle(args, verdict);
  } else {
    verify_ledger(args, verdict);
  }
  if (!args.has("--strict") || verdict.doubts().empty()) return Exit::done;
  notice(fmt::format("--strict fails it, for {} flagged or not proved:\n- {}",
                     count_of(verdict.doubts().size(), "point"), join(verdict.doubts(), "\n- ")));
  return Exit::check_failed;
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Check every hash and signature of the ledger, a bundle, an audit or a filing",
          "verify --trust auditor.key.pub --checkpoint 2010-12-01.checkpoint",
          {{"BUNDLE", "", "A bundle, or an audit's or filing's folder, to check with no ledger"},

           {"--checkpoint", "FILE", "An earlier checkpoint that it must extend", Option::repeated},
           {"--witness", "FILE.pub", "A key that must have cosigned that checkpoint", Option::repeated},
           {"--deep", "", "Also read the kept files again, and list what this release reads differently"},
           tsa_option(),
           {"--timestamp", "FILE", "A timestamp on a checkpoint that you kept outside the ledger",
            Option::repeated},
           {"--with-ledger", "",
            "Also check the bundle against the whole ledger, which proves that nothing is left out"},
           {"--strict", "", "Exit with 1 if anything is flagged or not proved"}},
          run_verify};
}

}  // namespace tieout::cli
