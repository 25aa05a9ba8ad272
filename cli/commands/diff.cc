#include "replay/billing/diff.h"
#include "cli/books/comparison.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "replay/billing/true_up.h"

namespace tieout::cli {
namespace {

using Summary = std::map<std::pair<uint64_t, std::string>, std::pair<uint64_t, Money>>;

void print_summary(const Summary& summary, Format format) {
  Listing listing(format, {numeric("lines"), in_dollars("change"), "cause"});
  for (const auto& [cause, total] : summary)
    listing.add({std::to_string(total.first), total.second.to_string(), cause.second});
  listing.finish("No line differs.");
}

Exit run_diff(const Args& args) {
  if (args.has("LATER")) refuse_beside(args, "a second invoice", {"--as-of"});
  if (args.has("--true-up")) refuse_beside(args, "--true-up", {"LATER", "--as-of"});
  const OpenBooks open(args);
  const billing::Register issued(open.ledger());
  const billing::Issue& issue = issued.find(args.get("ID"));
  const Comparison comparison =
      comparison_of(args, open.calendar(), issue,
                    args.has("LATER") ? &issued.find(args.get("LATER")) : nullptr, open.size());
  const billing::Scope& shown = comparison.scope;
  const Format format = format_of(args);
  const uint64_t limit = args.has("--summary") ? 0 : format == Format::table ? limit_of(args) : UINT64_MAX;
  Listing lines(format, format == Format::table ? Headings{"line", in_dollars("before"), in_dollars("after"),
                                                           in_dollars("change"), "cause"}
                                                : Headings{"line", "start", "charge", "subject", "payer",
                                                           "payee", "before", "after", "change", "cause"});
  const Strings charges = list_of_option(args, "--charge");
  open.books().catalog().require_charges(charges);
  Summary summary;
  uint64_t count = 0;
  Money total;
  const auto take = [&](const billing::LineChange& change) {
    if (!charges.empty() && !contains(charges, change.latest().id.charge)) return;
    for (const billing::Part& part : change.parts) {
      auto& [changed, amount] = summary[{part.order(), part.label()}];
      ++changed;
      amount += part.change(shown.party);
    }
    total += change.change(shown.party);
    if (++count > limit) return;
    const OwnedLine& line = change.latest();
    Strings row{line.id.to_string(open.calendar())};
    if (format != Format::table)
      row.insert(row.end(), {open.calendar().format(line.id.start), line.id.charge, line.id.subject,
                             line.payer, line.payee});
    row.insert(row.end(), {change.amount_before().to_string(), change.amount_after().to_string(),
                           change.change().to_string(), change.describe_causes()});
    lines.add(row);
  };
  if (args.has("--true-up")) {
    const billing::Scope asked = scope_of(args, open.calendar(), shown.period);
    true_up_changes(open.ledger(), issue, asked.party, threads_of(args),
                    [&](const billing::LineChange& change) {
                      if (asked.covers(change.latest())) take(change);
                    });
  } else {
    billing::Diff(open.ledger(), shown, comparison.from, comparison.to,
                  args.has("LATER") ? billing::Diff::Follow::rules : billing::Diff::Follow::charges)
        .run(threads_of(args), true, take);
  }
  if (format == Format::table || args.has("--summary")) print_summary(summary, format);
  if (format == Format::table && count > 0)
    say(fmt::format("In all, {} changed by {}.{}", count_of(count, "line"), total.pretty(),
                    limit > 0 ? "\n" : ""));
  if (!args.has("--summary")) lines.finish();
  if (format == Format::table && count > limit && limit > 0) say_how_many_more(count - limit, "more line");
  note_if_filtered_out(args, count, open.books(), shown.period);
  return Exit::done;
}

}  // namespace

Command diff_command() {
  return {"diff", "Show what changed since an invoice, and the cause of every cent",
          "diff 2010-11.v1 2010-11.v2",
          OptionList{{"ID", "", "An invoice", Option::required},
                     {"LATER", "", "A later one; by default, the ledger at present"},
                     {"--true-up", "", "What this invoice changed from all that was billed before it"},
                     {"--summary", "", "Only the money by cause"},
                     {"--limit", "N", "How many lines a table shows; 40 by default"},
                     period_option(Option::optional),
                     charge_option()} +
              filter_options(),
          run_diff};
}

}  // namespace tieout::cli
