#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

Html disputed_lines(const View& view, const Row& dispute) {
  const Address differences =
      view.to("/differences").with("statement", dispute["statement"]).with("cause", dispute["cause"]);
  if (dispute["line_ids"].empty())
    return link(differences, dispute["cause"].empty() ? "All differences"
                                                      : "Differences with the cause " + dispute["cause"]);
  Html html;
  for (const std::string_view name : split(dispute["line_ids"], '\n')) {
    const Selector selector = Selector::parse(name, view.calendar());
    Address ours =
        selector.line() ? view.to("/line").with("line", std::string(name)) : totals_of(view, selector);
    if (!dispute["invoice"].empty()) ours = ours.without("as-of").with("invoice", dispute["invoice"]);
    html += tag(
        "div", link(dispute["statement"].empty() ? ours : differences.with("line", std::string(name)), name));
  }
  return html;
}

Html course_of(const Row& dispute) {
  Html html = tag("div", fmt::format("Opened by {} on {}: {}", dispute["opened_by"], dispute["opened"],
                                     dispute["reason"]));
  if (!dispute["deadline"].empty()) html += tag("div", "Deadline: " + dispute["deadline"]);
  if (!dispute["standing"].empty()) html += tag("div", dispute["standing"]);
  if (!dispute["resolved"].empty())
    html +=
        tag("div", fmt::format("Resolved by {} on {} at {}: {}", dispute["resolved_by"], dispute["resolved"],
                               pretty_dollars(dispute.number("resolved_amount")), dispute["resolution"]));
  return html;
}

Page render_disputes(View& view) {
  const auto bill = [&](const Row& dispute) {
    const std::string kind = dispute["statement"].empty() ? "invoice" : "statement";
    return dispute[kind].empty() ? Html()
                                 : link(view.to("/" + kind).with(kind, dispute[kind]), dispute[kind]);
  };
  Page page("Disputes", "What is or was in dispute", {});
  page.add_section(
      "In the order of their opening",
      List{"disputes",
           {text_column(numeric("No."), "dispute"),
            text_column("State", "state"),
            {"Bill", bill},
            {"Lines and reasons", [&](const Row& row) { return disputed_lines(view, row) + course_of(row); }},
            dollars_column("Amount", "amount")},
           "No disputes."}
          .html(view));
  return page;
}

}  // namespace

PageKind disputes_page() {
  return {"/disputes",
          "Disputes",
          {},
          {"as-of"},
          [](const View& view) { return Questions{view.pinned("disputes", "dispute list")}; },
          render_disputes};
}

}  // namespace tieout::explorer
