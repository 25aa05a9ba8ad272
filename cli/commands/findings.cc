#include "cli/books/open_books.h"
#include "cli/commands/all.h"
#include "cli/options/mistyped_names.h"

namespace tieout::cli {
namespace {

Exit run_findings(const Args& args) {
  const OpenBooks open(args);
  Settlement settlement(open.books(), query_of(args, open.calendar()));
  Listing listing(format_of(args), {"start", "finding", "subject", "message"});
  const Remarks remarks = settlement.run<std::vector<Finding>>(
      [&](Worker& worker, Hour hour, std::vector<Finding>& found, Remarks& said) {
        found = settlement.findings(worker, hour, said);
      },
      [&](Hour hour, std::vector<Finding>& found) {
        for (const Finding& finding : found)
          listing.add({open.calendar().format(hour), finding.name, finding.subject, finding.message});
      });
  settle_remarks(args, remarks, open.books());
  listing.finish("No findings.");
  notices(settlement.skipped(true));
  note_if_filtered_out(args, listing.size(), open.books(), settlement.query().period);
  return Exit::done;
}

}  // namespace

Command findings_command() {
  return {"findings", "List what the rules flag for an auditor's attention", "findings --period 2010-11",
          OptionList{period_option(), {"--partial", "", "Show what can be found despite missing inputs"}} +
              filter_options() + what_if_options(),
          run_findings};
}

}  // namespace tieout::cli
