#include "replay/evidence/workpaper.h"
#include "cli/books/open_books.h"
#include "cli/books/out_file.h"
#include "cli/commands/all.h"

namespace tieout::cli {
namespace {

Exit run_workpaper(const Args& args) {
  const OpenBooks open(args);
  const evidence::Reproduction reproduction =
      reproduction_of(args, open.ledger(), workpaper_command(), "workpaper.xlsx");
  if (args.has("--invoice") && open.issue().position >= reproduction.size)
    refuse("invoice {} was not yet issued at --head {}.", args.get("--invoice"), reproduction.size);
  const uint64_t size = std::min(open.size(), reproduction.size);
  const billing::PastBooks past(open.ledger(), size);
  const std::vector<LineId> lines = lines_of(args, open, past.books, evidence::kMaxWorkpaperLines);
  const std::string basis =
      fmt::format("{}as of {}", args.has("--invoice") ? "invoice " + args.get("--invoice") + ", " : "",
                  count_of(size, "event"));
  const evidence::WrittenDocument workpaper =
      make_workpaper(past.books, lines, party_of(args), basis, reproduction);
  write_out(args, ".xlsx", workpaper.bytes);
  notices(workpaper.warnings);
  report_written(args, fmt::format("Wrote {}, with {}.", args.get("--out"), count_of(lines.size(), "line")),
                 {{"file", args.get("--out")}});
  return Exit::done;
}

}  // namespace

Command workpaper_command() {
  return {
      "workpaper",
      "Write lines as a workbook in which every step is a live formula",
      "workpaper da_tuc/T1/2010-11-07T01:00-05:00 --invoice 2010-11.v1 --out lines.xlsx",
      {{"LINE", "", "A line to include, or a selector such as 'da_energy/*/2010-11-07'", Option::one_or_more},
       {"--invoice", "ID", "As they stood on this invoice"},
       as_of_option(),
       party_option("Select only this party's lines, and refuse any other"),
       head_option(),
       out_option("FILE.xlsx")},
      run_workpaper};
}

}  // namespace tieout::cli
