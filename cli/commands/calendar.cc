#include "cli/books/committing.h"
#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/trust/key_files.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/catalog/changes.h"

namespace tieout::cli {
namespace {

Exit update(const Args& args) {
  TrustedWriter writer(args);
  const Catalog catalog(writer.ledger());
  const Calendar calendar = host_calendar();
  if (calendar == catalog.calendar()) {
    notice("the ledger's calendar is already this machine's, so nothing was written.");
    return Exit::done;
  }
  stage_calendar(writer, catalog, calendar);
  return commit_and_report(args, writer, "calendar", "Replaced the calendar");
}

Exit run_calendar(const Args& args) {
  if (args.has("--update")) {
    refuse_beside(args, "--update", {"--period", "--as-of"});
    return update(args);
  }
  refuse_beside(args, "listing the calendar", {"--reason"});
  const OpenBooks open(args);
  const Calendar& calendar = open.calendar();
  const Period period = args.has("--period")
                            ? Period::parse(args.get("--period"), calendar)
                            : Period::of_days(calendar.first_day(), calendar.last_day(), calendar);
  Listing listing(format_of(args), {"change", numeric("hours_in_day")});
  for (const Calendar::Change& change : calendar.changes()) {
    const Hour hour = Hour::holding(change.at);
    const Day day = calendar.day_of(hour);
    if (period.holds(hour))
      listing.add(
          {calendar.format(hour), std::to_string(calendar.start_of(day + 1) - calendar.start_of(day))});
  }
  listing.finish("No clock changes.");
  return Exit::done;
}

}  // namespace

Command calendar_command() {
  return {"calendar",
          "List the ledger's clock changes, or renew them after a change in the law",
          "calendar --period 2010-01..2010-12",
          {period_option(Option::optional),
           {"--update", "", "Sign this machine's tzdata as the new calendar"},
           reason_option(),
           as_of_option()},
          run_calendar};
}

}  // namespace tieout::cli
