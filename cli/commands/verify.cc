#include "replay/evidence/verify.h"
#include "cli/anchors.h"
#include "cli/options.h"
#include "cli/output/line_listing.h"
#include "cli/trusted_ledger.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/manifest.h"

namespace tieout::cli {
namespace {

/// A table before the verdict; beside CSV or JSON, notices.
void describe_rereading(const ingest::Rereading& reread, Format format, Strings& said) {
  constexpr size_t kShown = 200;
  said.push_back(fmt::format("The kept files were read again, and give exactly the {}.",
                             count_of(reread.confirmed, "input event")));
  if (reread.compared > 0)
    said.push_back(
        fmt::format("Their recorders say that another release read {} more, which could only be compared "
                    "with today's reading.",
                    grouped(reread.compared)));
  Listing listing(Format::table,
                  {"table", "time", "key", "column", ">recorded", ">read today", "file", ">row"});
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
    said.push_back("Today's reader would not load this as it was loaded: " + refusal);
  if (reread.differing > 0)
    said.push_back(fmt::format("Today's reader reads {} differently.", count_of(reread.differing, "value")));
  if (reread.differing > 0 || !reread.refusals.empty())
    said.emplace_back(
        "That is no damage, but consider corrections: `tieout source FILE --out FILE` gives a file back for "
        "`tieout ingest FILE "
        "--correct REASON`, and `tieout retract` withdraws a value that it no longer gives.");
}

Exit verify_ledger(const Args& args) {
  const evidence::Verified verified =
      evidence::verify_ledger(ledger_path(args), args.has("--deep"), threads_of(args));
  const Ledger& ledger = *verified.ledger;
  Strings said{fmt::format("{} is sound: {} in {}, and {}. Every hash, signature and right was checked.",
                           ledger.origin(), count_of(verified.size, "event"),
                           count_of(verified.commits, "commit"), count_of(verified.files, "kept file"))};
  if (args.has("--deep")) describe_rereading(verified.reread, format_of(args), said);
  check_anchors(args, ledger, said);
  if (!args.has("--checkpoint"))
    said.emplace_back(
        "A ledger cut short would pass too. Only --checkpoint, with one that you kept earlier, rules that "
        "out.");
  if (verified.unsigned_records > 0)
    said.push_back(fmt::format(
        "{} beyond the head, as an interrupted command leaves them, belong to no commit. Nothing reads them.",
        count_of(verified.unsigned_records, "unsigned record")));
  for (const std::string& flag : verified.compromised) said.push_back("WARNING: " + flag);
  if (format_of(args) == Format::table) {
    for (const std::string& text : said) say(text);
  } else {
    notices(said);
    print_record(format_of(args), "",
                 {{"origin", ledger.origin()},
                  {"events", std::to_string(verified.size)},
                  {"commits", std::to_string(verified.commits)},
                  {"files", std::to_string(verified.files)},
                  {"?trusted", trust_path(args).empty() ? "false" : "true"},
                  {"compromised_commits", std::to_string(verified.compromised.size())},
                  {"read_differently", args.has("--deep") ? std::to_string(verified.reread.differing +
                                                                           verified.reread.refusals.size())
                                                          : ""}});
  }
  return Exit::done;
}

/// A table under the lines; beside CSV or JSON, notices.
void show_pairings(const evidence::CheckedBundle& bundle, Format format) {
  constexpr size_t kRowsNamed = 2;
  Listing listing(Format::table, {"their rows", "$billed", ">lines", "$computed", "$difference", "source"});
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

Exit verify_bundle(const Args& args) {
  const evidence::CheckedBundle bundle(read_file(args.get("BUNDLE"), evidence::kMaxBundleBytes));
  const CheckedExcerpt& events = bundle.events();
  const std::string& voucher = bundle.voucher().name;
  Strings said{fmt::format(
      "Proved: these lines follow from signed inputs and rules in {} as of {} events, and {}.",
      events.checkpoint().origin, bundle.as_of(),
      bundle.invoice().empty() ? voucher + " signed for them, on no invoice"
                               : fmt::format("{} signed them in invoice {}", voucher, bundle.invoice()))};
  if (const Statement* statement = bundle.statement()) {
    said.push_back(
        fmt::format("Proved: {} recorded these rows in statement {}, from {} to {}. Its amounts are positive "
                    "where that party pays.",
                    provenance_of(events, statement->position).signer, statement->id, statement->issuer,
                    statement->party.to_string()));
    said.push_back(
        fmt::format("Not proved: that the rows are what {} sent, or that each has all the lines and other "
                    "rows that belong with it. The last rests on the word of {}.",
                    statement->issuer, voucher));
  }
  check_anchors(args, events, said);
  said.push_back(
      fmt::format("Not proved: that no input, correction, rule version or need for approval was left out, "
                  "which rests on the word of {}, or that no key was revoked or lost a right. Only the whole "
                  "ledger proves these.",
                  voucher));
  if (const Strings files = bundle.files_signed_by_parties(); !files.empty())
    said.push_back(fmt::format(
        "Not proved: that the rows are what these signed files say, as a bundle holds no file: {}.",
        join(files)));
  if (const Strings others = bundle.other_rows().list(); !others.empty())
    said.push_back("Other rows that the formulas need: " + join(others, "; "));
  for (const std::string& flag : bundle.compromised()) said.push_back("WARNING: " + flag);
  LineListing listing(format_of(args), bundle.books().calendar(), SIZE_MAX);
  for (const OwnedLine& line : bundle.lines()) listing.add(line);
  listing.finish();
  show_pairings(bundle, format_of(args));
  notices(said);
  return Exit::done;
}

Exit verify_filing(const Args& args) {
  const evidence::CheckedFiling filing = evidence::check_filing(args.get("BUNDLE"));
  const auto [noun, unproved] = std::array{std::pair("filing", "the page and the workbook"),
                                           std::pair("audit", "the page, the listings and the workbook"),
                                           std::pair("quarterly report", "its transactions and its page")}
                                    .at(static_cast<size_t>(filing.kind));
  Strings said{fmt::format(
      "The {} is whole: its {} are those that {} signed for, and its {} {} {}{}.", noun,
      count_of(filing.files, "file"), filing.signer, count_of(filing.bundles, "bundle"),
      filing.bundles == 1 ? "gives" : "give", count_of(filing.lines, "line"),
      filing.statement_rows == 0 ? "" : " beside " + count_of(filing.statement_rows, "statement row"))};
  check_anchors(args, *filing.ledger, said);
  if (filing.compromised)
    said.emplace_back("WARNING: a bundle rests on a compromised key. Verify each one to see which.");
  said.push_back(fmt::format(
      "Not proved: that {} follow from the ledger. Running the command on the page "
      "proves that. Nor, without the ledger, that no input or revocation was left out of the bundles.",
      unproved));
  print_record(format_of(args), join(said, "\n"),
               {{"signer", filing.signer},
                {"files", std::to_string(filing.files)},
                {"lines", std::to_string(filing.lines)},
                {"?trusted", trust_path(args).empty() ? "false" : "true"}});
  if (format_of(args) != Format::table) notices(said);
  return Exit::done;
}

Exit run_verify(const Args& args) {
  if (!args.has("BUNDLE")) return verify_ledger(args);
  if (args.has("--deep")) refuse("--deep reads a ledger's kept files, and a bundle has none. Leave it out.");
  std::error_code ignored;
  return std::filesystem::is_directory(args.get("BUNDLE"), ignored) ? verify_filing(args)
                                                                    : verify_bundle(args);
}

}  // namespace

Command verify_command() {
  return {"verify",
          "Check every hash and signature of the ledger, a bundle, an audit or a filing",
          "verify --trust auditor.key.pub --checkpoint 2010-12-01.checkpoint",
          {{"BUNDLE", "", "A bundle, or an audit's or filing's folder, to check with no ledger"},

           {"--checkpoint", "FILE", "An earlier checkpoint that it must extend", Option::repeated},
           {"--witness", "FILE.pub", "A key that must have cosigned that checkpoint", Option::repeated},
           {"--deep", "", "Also read the kept files again, and list what this release reads differently"}},
          run_verify};
}

}  // namespace tieout::cli
