#include "replay/billing/diff.h"
#include "cli/comparison.h"
#include "cli/open_books.h"

namespace tieout::cli {
namespace {

using Summary = std::map<std::pair<uint64_t, std::string>, std::pair<uint64_t, Money>>;

void print_summary(const Summary& summary, Format format) {
  Listing listing(format, {">lines", "$change", "cause"});
  for (const auto& [cause, total] : summary)
    listing.add({std::to_string(total.first), total.second.to_string(), cause.second});
  listing.finish("No line differs.");
}

Exit run(const Args& args) {
  if (args.has("LATER")) refuse_beside(args, "a second invoice", {"--as-of"});
  const OpenBooks open(args);
  const billing::Register issued(open.ledger());
  const Comparison comparison =
      comparison_of(args, open.calendar(), issued.find(args.get("ID")),
                    args.has("LATER") ? &issued.find(args.get("LATER")) : nullptr, open.size());
  const Format format = format_of(args);
  const uint64_t limit = args.has("--summary") ? 0 : format == Format::table ? limit_of(args) : UINT64_MAX;
  Listing lines(format, format == Format::table ? Strings{"line", "$before", "$after", "$change", "cause"}
                                                : Strings{"line", "start", "charge", "subject", "payer",
                                                          "payee", "before", "after", "change", "cause"});
  Summary summary;
  uint64_t count = 0;
  Money total;
  billing::Diff(open.ledger(), comparison.scope, comparison.from, comparison.to)
      .run(threads_of(args), true, [&](const billing::LineChange& change) {
        for (const billing::Part& part : change.parts) {
          auto& [changed, amount] = summary[{part.causes.back()->first, part.label()}];
          ++changed;
          amount += part.change;
        }
        total += change.change();
        if (++count > limit) return;
        const OwnedLine& line = change.latest();
        Strings row{line.id.to_string(open.calendar())};
        if (format != Format::table)
          row.insert(row.end(), {open.calendar().format(line.id.start), line.id.charge, line.id.subject,
                                 line.payer, line.payee});
        row.insert(row.end(), {change.amount_before().to_string(), change.amount_after().to_string(),
                               change.change().to_string(), change.describe_causes()});
        lines.add(row);
      });
  if (format == Format::table || args.has("--summary")) print_summary(summary, format);
  if (format == Format::table && count > 0)
    say(fmt::format("In all, {} changed by {}.{}", count_of(count, "line"), total.pretty(),
                    limit > 0 ? "\n" : ""));
  if (!args.has("--summary")) lines.finish();
  if (format == Format::table && count > limit && limit > 0) say_how_many_more(count - limit, "more line");
  note_if_filtered_out(args, count);
  return Exit::done;
}

}  // namespace

Command diff_command() {
  return {"diff", "Show what changed since an invoice, and the cause of every cent",
          "diff 2010-11.v1 2010-11.v2",
          OptionList{{"ID", "", "An invoice", Option::required},
                     {"LATER", "", "A later one; by default, the ledger at present"},
                     {"--summary", "", "Only the money by cause"},
                     {"--limit", "N", "How many lines a table shows; 40 by default"},
                     period_option(Option::optional)} +
              filter_options(),
          run};
}

}  // namespace tieout::cli
