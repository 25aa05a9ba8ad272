#include "cli/explorer/held_periods.h"
#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

Questions findings_questions(const View& view) {
  return {view.pinned("findings", "findings")
              .options(view.address(), {"period", "party", "subject"})
              .flag("partial")};
}

Page render_findings(View& view) {
  Page page("Findings", view.address().get("period"),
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
  return {"/findings",
          "Findings",
          {},
          {"party", "subject", "period", "as-of"},
          findings_questions,
          render_findings,
          latest_period_to_settle};
}

}  // namespace tieout::explorer
