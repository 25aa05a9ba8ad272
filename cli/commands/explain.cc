#include "cli/explanation_output.h"
#include "cli/key_files.h"
#include "cli/open_books.h"
#include "replay/evidence/checked_bundle.h"

namespace tieout::cli {
namespace {

void show(const Args& args, const Books& books, const LineId& id, uint64_t size) {
  trace::Tracer tracer(books);
  print_explanation(explain(tracer.trace(id), tracer, args.has("--full")), format_of(args), books.calendar(),
                    size);
}

void explain_in_bundle(const Args& args) {
  refuse_beside(args, "a bundle, which holds only what its lines used",
                {"--set", "--draft", "--as-of", "--invoice"});
  const evidence::CheckedBundle bundle(read_file(args.get("--bundle"), evidence::kMaxBundleBytes));
  const Calendar& calendar = bundle.books().calendar();
  check_root(args, bundle.events().authority(), bundle.events().commits());
  if (trust_path(args).empty()) {
    notice("the bundle was checked only against its own keys. Give --trust ROOT.pub to check whose it is.");
  }
  const LineId id = LineId::parse(args.get("LINE"), calendar);
  if (std::ranges::count(bundle.lines(), id, &OwnedLine::id) == 0)
    refuse("the bundle does not hold that line. `tieout verify {}` lists its lines.", args.get("--bundle"));
  show(args, bundle.books(), id, bundle.as_of());
}

Exit run_explain(const Args& args) {
  if (args.has("--bundle")) {
    explain_in_bundle(args);
    return Exit::done;
  }
  const OpenBooks open(args);

  const LineId id = LineId::parse(args.get("LINE"), open.calendar());
  if (args.has("--invoice")) require_covered(open, id);
  show(args, open.books(), id, open.size());
  return Exit::done;
}

}  // namespace

Command explain_command() {
  return {"explain", "Trace a line through its formulas to each input's file, row and signer",
          "explain uts_pjm/Branchburg-Ramapo/2010-11-01T14:00-04:00",
          OptionList{{"LINE", "", "CHARGE/SUBJECT/START, as replay prints it", Option::required},
                     as_of_option(),
                     {"--invoice", "ID", "As it stood on this invoice"},
                     {"--bundle", "FILE", "From a bundle, with no ledger"},

                     {"--full", "", "Unfold long sums and carried values"}} +
              what_if_options(),
          run_explain};
}

}  // namespace tieout::cli
