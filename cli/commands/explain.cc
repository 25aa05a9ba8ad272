#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/output/explanation_output.h"
#include "cli/trust/key_files.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/paired_lines.h"
#include "replay/trace/summary.h"

namespace tieout::cli {
namespace {

constexpr size_t kMostExplained = 100;

Explained explained(const Args& args, const Books& books, const LineId& id, uint64_t size,
                    const audit::Examined* theirs = nullptr) {
  const bool is_full = args.has("--full");
  trace::Tracer tracer(books, is_full ? trace::kPeriodsInFullTree : 1);
  const trace::TracedLine traced = tracer.trace(id);
  trace::Explanation ours = explain(traced, tracer);
  if (format_of(args) != Format::table) ours.inputs = inputs_of(traced, tracer);
  if (format_of(args) == Format::json || (is_full && format_of(args) == Format::table))
    ours.tree = tree_of(traced, tracer, is_full);
  std::vector<trace::OutlineLine> text;
  if (format_of(args) != Format::csv)
    text = is_full && format_of(args) == Format::table ? outline(ours, books.calendar(), size)
                                                       : summary(traced, ours, tracer, size);
  return {std::move(ours), theirs, std::move(text)};
}

void show_lines(const Args& args, const Books& books, const std::vector<LineId>& lines, uint64_t size) {
  std::vector<Explained> all;
  all.reserve(lines.size());
  for (const LineId& id : lines) all.push_back(explained(args, books, id, size));
  print_explained(all, !Selector::parse(args.get("LINE"), books.calendar()).line(), format_of(args),
                  books.calendar(), size, nullptr);
}

/// A row that covers many lines is shown alone, unless one of them was named.
void explain_beside_statement(const Args& args, const OpenBooks& open) {
  constexpr size_t kFewLines = 4;
  refuse_beside(args, "--statement", {"--party"});
  const Selector selector = Selector::parse(args.get("LINE"), open.calendar());
  const Statement& statement = open.statement(args.get("--statement"));
  const std::optional<LineId> named = selector.line();
  const std::vector<audit::Examined> examined = examine_or_refuse(args, open, {selector}, kMostExplained);
  std::vector<Explained> all;
  for (const audit::Examined& one : examined) {
    const auto held =
        evidence::rows_and_lines(open.books(), statement, {one},
                                 named ? std::vector{*named} : std::vector<LineId>(), {kFewLines, kFewLines});
    std::vector<LineId> lines = held.empty() ? std::vector<LineId>() : held[0].lines;
    if (named && std::ranges::count(lines, *named) > 0) lines = {*named};
    if (lines.empty()) all.push_back({std::nullopt, &one});
    for (const LineId& id : lines) all.push_back(explained(args, open.books(), id, open.size(), &one));
    if (lines.empty() && one.pairing.ours.lines > 0 && examined.size() == 1)
      notice("name one of the lines that it covers to see its trace; `tieout replay` lists them");
  }
  print_explained(all, !named, format_of(args), open.calendar(), open.size(), &open.past());
}

void explain_in_bundle(const Args& args) {
  refuse_beside(args, "a bundle, which holds only what its lines used",
                {"--set", "--draft", "--as-of", "--invoice", "--statement", "--party"});
  const evidence::CheckedBundle bundle(read_file(args.get("--bundle"), evidence::kMaxBundleBytes));
  const Calendar& calendar = bundle.books().calendar();
  check_root(args, bundle.events().authority(), bundle.events().commits());
  if (trust_path(args).empty()) {
    notice("the bundle was checked only against its own keys. Give --trust ROOT.pub to check whose it is.");
  }
  const Selector selector = Selector::parse(args.get("LINE"), calendar);
  std::vector<LineId> lines;
  for (const OwnedLine& line : bundle.lines()) {
    if (selector.takes(line.id)) lines.push_back(line.id);
  }
  if (lines.size() > kMostExplained)
    refuse("that selects more than the limit of {} lines. Name a charge, a subject or a shorter period.",
           kMostExplained);
  if (lines.empty())
    refuse("the bundle does not hold that line. `tieout verify {}` lists its lines.", args.get("--bundle"));
  show_lines(args, bundle.books(), lines, bundle.as_of());
}

Exit run_explain(const Args& args) {
  if (args.has("--bundle")) {
    explain_in_bundle(args);
    return Exit::done;
  }
  const OpenBooks open(args);

  if (args.has("--statement")) {
    explain_beside_statement(args, open);
  } else {
    show_lines(args, open.books(), lines_of(args, open, open.books(), kMostExplained), open.size());
  }
  return Exit::done;
}

}  // namespace

Command explain_command() {
  return {
      "explain", "Show a line's arithmetic, why it applies, and each input's file, row and signer",
      "explain uts_pjm/Branchburg-Ramapo/2010-11-01T14:00-04:00",
      OptionList{{"LINE", "", "CHARGE/SUBJECT/START, as replay prints it; or a selector", Option::required},
                 as_of_option(),
                 {"--invoice", "ID", "As it stood on this invoice"},
                 {"--statement", "ID", "Beside this statement's rows for it"},
                 party_option("Select only this party's lines"),
                 {"--bundle", "FILE", "From a bundle, with no ledger"},

                 {"--full", "", "Every step, as a tree; and 200 periods of a carried value"}} +
          what_if_options(),
      run_explain};
}

}  // namespace tieout::cli
