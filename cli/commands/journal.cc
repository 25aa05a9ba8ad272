#include "cli/books/open_figures.h"
#include "cli/commands/all.h"
#include "cli/options/options.h"
#include "replay/evidence/journal_workbook.h"

namespace tieout::cli {
namespace {

void print_entries(const ferc::Journal& journal, Format format) {
  Listing listing(format, {"month", "account", "memo", in_dollars("debit"), in_dollars("credit")});
  for (const ferc::Posting& posting : journal.postings) {
    const bool is_debit = posting.debit > Money();
    listing.add({posting.month.booked.month_name(), posting.account, posting.memo,
                 is_debit ? posting.debit.to_string() : "", is_debit ? "" : (-posting.debit).to_string()});
  }
  listing.finish("Nothing to book.");
}

void print_form1(const ferc::Journal& journal, Format format) {
  Listing listing(format, {numeric("line"), "description", in_dollars("amount")});
  for (const ferc::Form1Line& line : journal.form1())
    listing.add({std::to_string(line.number), line.description, line.amount ? line.amount->to_string() : ""});
  listing.finish();
}

void print_netted_hours(const ferc::Journal& journal, const Calendar& calendar, Format format) {
  Listing listing(format, {"month", "hour", "market", numeric("bought_mwh"), numeric("sold_mwh"), "side",
                           in_dollars("amount"), true_or_false("reversed")});
  for (const ferc::BookedHour& hour : journal.hours) {
    const ferc::MarketHour& netted = hour.netted;
    listing.add({hour.month.booked.month_name(), calendar.format(hour.hour), hour.market,
                 netted.bought.shown().to_string(), netted.sold.shown().to_string(),
                 netted.is_purchase() ? "purchase" : "sale",
                 (hour.is_reversed ? -netted.paid : netted.paid).to_string(2),
                 hour.is_reversed ? "true" : "false"});
  }
  listing.finish("No energy.");
}

Exit run_journal(const Args& args) {
  if (args.has("--form1")) refuse_beside(args, "--form1", {"--hours"});
  if (args.has("--partial"))
    refuse_beside(args, "--partial, which is for our own lines", {"--invoice", "--statement"});
  OpenFigures open(args, journal_command(), "journal.xlsx");
  const ferc::Figures& figures = open.figures();
  const Books& books = figures.past.books;
  const Format format = format_of(args);
  const ferc::Journal journal = make_journal(figures, open.forms());
  if (!args.has("--partial"))
    require_complete(journal.remarks.gaps, books,
                     "Ingest them, or give --partial for an accrual of what can be computed without them.");

  Strings said = journal.notices;
  for (const Strings& more : {open.warnings(), journal.remarks.texts(books.calendar())})
    said.insert(said.end(), more.begin(), more.end());
  if (!journal.remarks.gaps.empty())
    said.push_back(
        "this accrual is partial. What needs these missing inputs is left out, and its hours are netted "
        "without it:\n  " +
        std::string(trim(journal.remarks.gaps.describe(books))));
  const Day first = figures.period.first_day(books.calendar());
  if (args.has("--form1") && (first.civil().month != 1 || first != first.month_start()))
    said.push_back(
        fmt::format("this is for {}. Page 397 is filed in whole dollars, for the year from January 1.",
                    figures.period.to_string(books.calendar())));
  if (args.has("--form1") && std::ranges::any_of(journal.postings, [](const ferc::Posting& posting) {
        return posting.month.booked.civil().year != posting.month.service.civil().year;
      }))
    said.emplace_back(
        "warning: this includes a true-up that is booked in a later year than its service. It belongs on "
        "that year's page.");
  if (args.has("--out"))
    write_out(args, ".xlsx", evidence::journal_workbook(journal, figures, said, open.reproduction()));

  if (args.get("--out") == kStandardOutput) {
    // The workbook stands in place of the listing.
  } else if (args.has("--form1")) {
    print_form1(journal, format);
  } else if (args.has("--hours")) {
    print_netted_hours(journal, books.calendar(), format);
  } else {
    print_entries(journal, format);
  }
  notices(said);
  open.note_unknown_names(journal.postings.size());
  for (const std::string& text : journal.unconfirmed) notice("unconfirmed: " + text);
  if (args.has("--out")) notice(fmt::format("wrote {}, with each hour's netting.", args.get("--out")));
  return Exit::done;
}

}  // namespace

Command journal_command() {
  return {"journal",
          "Net energy by the hour, and print monthly entries for a general ledger, or Form 1's page 397",
          "journal --period 2024-Q3 --party ACME --format csv",
          figures_options() +
              OptionList{{"--form1", "", "Print page 397 of FERC's Form 1"},
                         {"--hours", "", "Print each hour's netting"},
                         {"--partial", "",
                          "Accrue what can be computed despite missing inputs, and say what they are"},
                         {"--out", "FILE.xlsx", "Also write a workbook with all three"}},
          run_journal};
}

}  // namespace tieout::cli
