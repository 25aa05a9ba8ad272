#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"
#include "cli/output/line_listing.h"
#include "replay/billing/invoicing.h"
#include "replay/billing/warnings.h"

namespace tieout::cli {
namespace {

Period shown_period(const Args& args, const OpenBooks& open) {
  return args.has("--period") ? Period::parse(args.get("--period"), open.calendar())
                              : open.issue().run.scope.period;
}

void replay_invoice(const Args& args, const OpenBooks& open, LineListing& listing) {
  for (const char* option : {"--set", "--draft", "--all", "--partial"}) {
    if (args.has(option))
      refuse(
          "an invoice replays just as it was signed, with no {}. Use --period and --as-of {} in place of "
          "--invoice.",
          option, open.size());
  }
  const billing::Scope shown = scope_of(args, open.calendar(), open.issue().run.scope.period);
  const Query filters = with_line_filters(args, {Period::of(shown.period.start), shown.rules, shown.party});
  const Settlement known_names(open.books(), filters);
  const Remarks remarks = billing::replay_invoices(
      open.ledger(), open.issue(), threads_of(args), [&](Hour, std::span<const OwnedLine> lines) {
        for (const OwnedLine& line : lines) {
          if (shown.covers(line) && filters.takes_charge_and_counterparty(line)) listing.add(line);
        }
      });
  listing.finish();
  notices(warnings_of(open.ledger(), open.issue(), remarks, {}, open.ledger().size(), threads_of(args)));
  if (trust_path(args).empty())
    notice(fmt::format(
        "whose ledger this is was not checked: its root key is {}, and --trust ROOT.pub checks that.",
        open.ledger().authority().genesis().key.fingerprint()));
  notice(fmt::format("invoice {}, recomputed as of {} events, is identical to what was signed.",
                     open.issue().run.id, open.size()));
}

void replay_period(const Args& args, const OpenBooks& open, LineListing& listing) {
  Settlement settlement(open.books(), with_line_filters(args, query_of(args, open.calendar())));
  const Period period = settlement.query().period;
  const Remarks remarks = settlement.run<LineListing::Batch>(
      [&](Worker& worker, Hour hour, LineListing::Batch& batch, Remarks& said) {
        settlement.make_lines(worker, hour, said, listing.prepare(hour, batch));
      },
      [&](Hour hour, LineListing::Batch& batch) {
        listing.add(batch);
        show_progress("replaying", static_cast<uint64_t>(hour - period.start),
                      static_cast<uint64_t>(period.end - period.start));
      });
  if (!args.has("--partial")) settle_remarks(args, {remarks.gaps, {}}, open.books());
  listing.finish();
  notices(settlement.skipped(false));
  settle_remarks(args, remarks, open.books());
}

Exit run_replay(const Args& args) {
  if (!args.has("--period") && !args.has("--invoice"))
    refuse("say what to replay: --period 2010-11, or --invoice ID.");
  const OpenBooks open(args);
  LineListing listing(format_of(args), open.calendar(), limit_of(args), party_of(args));
  (args.has("--invoice") ? replay_invoice : replay_period)(args, open, listing);
  note_if_filtered_out(args, listing.size(), open.books(), shown_period(args, open));
  return Exit::done;
}

}  // namespace

Command replay_command() {
  return {"replay", "Compute a period's lines, or check an invoice by computing it again",
          "replay --period 2010-11 --rule uts --format csv",
          OptionList{period_option(Option::optional),
                     {"--invoice", "ID", "Recompute this invoice; exit 1 unless it is identical"},
                     {"--all", "", "Show zero lines too"},
                     {"--partial", "", "Show what can be computed despite missing inputs"},
                     {"--limit", "N", "How many lines a table shows under its totals; 40 by default"}} +
              line_filter_options() + filter_options() + what_if_options(),
          run_replay};
}

}  // namespace tieout::cli
