#include "replay/evidence/bundle.h"
#include "cli/books/open_books.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"
#include "cli/trust/key_files.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/paired_lines.h"

namespace tieout::cli {
namespace {

constexpr size_t kMostBundled = 50'000;

void add_statement_rows(const Args& args, const OpenBooks& open, evidence::BundleRequest& request) {
  refuse_beside(args, "--statement", {"--party"});
  const Statement& statement = open.statement(request.statement = args.get("--statement"));
  const std::vector<Selector> selectors = selectors_of(args, open.calendar());
  std::vector<LineId> named;
  for (const Selector& selector : selectors) {
    if (const auto id = selector.line()) named.push_back(*id);
  }
  const std::vector<audit::Examined> examined = examine_or_refuse(args, open, selectors, kMostBundled);
  request.pairings =
      evidence::rows_and_lines(open.books(), statement, examined, named, {kMostBundled, kMostBundled});
  if (std::ranges::count(request.pairings, false, &evidence::RowsAndLines::is_whole) > 0)
    notice(
        "some of the rows are unchecked, or cover more lines than a bundle holds, so it proves no difference "
        "for them");
}

Exit run_bundle(const Args& args) {
  const OpenBooks open(args);
  const auto maker = args.has("--invoice") ? std::nullopt : std::optional(signing_key_of(args));
  evidence::BundleRequest request{
      {}, maker ? nullptr : &open.issue(), maker ? &*maker : nullptr, open.size(), open.ledger().size()};
  request.with_history = args.has("--history");
  if (args.has("--statement")) {
    add_statement_rows(args, open, request);
  } else {
    request.lines = lines_of(args, open, open.books(), kMostBundled);
  }
  for (const std::string& path : args.all("--checkpoint")) {
    const Checkpoint held = read_checkpoint(path).claim;
    open.ledger().check_extends(held);
    request.checkpoints.insert(held.tree.size);
  }
  const Bytes bytes = make_bundle(open.ledger(), request);
  const evidence::CheckedBundle checked(bytes);
  write_out(args, ".bundle", bytes);
  if (const Strings others = checked.other_rows().list(); !others.empty())
    notice("other rows that it holds, as the formulas need them: " + join(others, "; "));
  if (const Strings openings = checked.openings(); !openings.empty())
    notice(
        fmt::format("it starts from {} that {} signed in the invoice, and lacks the periods before: {}. "
                    "--history puts those in.",
                    openings.size() == 1 ? "a carried value" : "carried values", checked.line_signer().name,
                    join_first(openings, 3)));
  const std::string out = args.get("--out");
  report_written(
      args,
      fmt::format(
          "Wrote {0}: {1} in {2}. The other side checks it with `tieout verify {0} --trust ROOT.pub`.", out,
          count_of(checked.lines().size(), "line") +
              (checked.statement() == nullptr ? "" : ", with the statement's rows,"),
          count_of(bytes.size(), "byte")),
      {{"file", out},
       {"lines", std::to_string(checked.lines().size())},
       {"bytes", std::to_string(bytes.size())}});
  return Exit::done;
}

}  // namespace

Command bundle_command() {
  return {
      "bundle",
      "Pack lines with their inputs, rules and proofs, for checking without the ledger",
      "bundle da_tuc/T1/2010-11-07T01:00-05:00 --invoice 2010-11.v1 --out hour.bundle",
      {{"LINE", "", "A line to include, or a selector such as 'da_energy/*/2010-11-07'", Option::one_or_more},
       {"--invoice", "ID", "The invoice that they are on; with none, your key signs for them"},
       {"--statement", "ID", "With this statement's rows for them, and all the lines that those cover"},
       party_option("Select only this party's lines"),
       as_of_option(),
       {"--checkpoint", "FILE", "An old checkpoint that the other side holds, to prove against",
        Option::repeated},
       {"--history", "", "Hold all the periods behind a carried value, however large that makes it"},
       out_option("FILE")},
      run_bundle};
}

}  // namespace tieout::cli
