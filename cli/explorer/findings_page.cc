#include "cli/explorer/held_periods.h"
#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

std::string period_of_findings(const View& view) {
  const std::optional<Period> period = period_or_latest(view);
  if (!period) refuse("the ledger holds no inputs to look at. `tieout ingest FILE` loads some.");
  return period->to_string(view.calendar());
}

Questions findings_questions(const View& view) {
  return {view.pinned("findings", "findings")
              .option("period", period_of_findings(view))
              .options(view.address(), {"party", "subject"})
              .flag("partial")};
}

Page render_findings(View& view) {
  Page page("Findings", period_of_findings(view),
            tag("p", "What the rules flag for attention. A finding does not change a charge."));
  page.add_section(
      "By hour",
      List{"findings",
           {link_column("Hour", "start",
                        [&](const Row& row) { return view.to("/totals").with("period", row["start"]); }),
            text_column("Finding", "finding"), text_column("Subject", "subject"),
            text_column("Message", "message")},
           "No findings."}
          .html(view));
  return page;
}

}  // namespace

PageKind findings_page() {
  return {"/findings",        "Findings",     {}, {"party", "subject", "period", "as-of"},
          findings_questions, render_findings};
}

}  // namespace tieout::explorer
