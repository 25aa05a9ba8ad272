#include "cli/explorer/pages.h"
#include "cli/explorer/statement_parts.h"

namespace tieout::explorer {
namespace {

/// From the groups of `reconcile --summary`.
Html standing_of(const Answer* groups) {
  if (groups == nullptr) return "Not known yet";
  if (!groups->has_result()) return tag("span class=bad", join(groups->notices(), " "));
  uint64_t differing = 0;
  Decimal difference;
  uint64_t unchecked = 0;
  Decimal billed_unchecked;
  for (const Row& group : groups->rows()) {
    if (group["difference"].empty()) {
      unchecked += group.count("count");
      billed_unchecked = billed_unchecked + group.number("billed");
    } else {
      differing += group.count("count");
      difference = difference + group.number("difference");
    }
  }
  const Html found = differing > 0   ? tag("span class=bad", count_of(differing, "difference") + ", net " +
                                                                 documents::dollar_figure(difference))
                     : unchecked > 0 ? Html("No difference in what was checked")
                                     : tag("span class=good", "Agrees");
  return found +
         (unchecked > 0 ? fmt::format("; {} not checked, net ", count_of(unchecked, "amount")) +
                              documents::dollar_figure(billed_unchecked)
                        : Html()) +
         (is_partial(groups->outcome()) ? "; inputs are missing" : "");
}

Page render_statements(View& view) {
  Page page("Statements", "Bills that others made", {});
  page.add_section("Against our figures", statements_section(view));
  return page;
}

Questions statement_questions(const View& view) {
  return {view.pinned("codes", "statement show").argument(statement_in(view).id),
          filtered_reconciliation(view, "causes").flag("summary")};
}

/// The last notice of `reconcile`.
Html conclusion_of(const Answer& answer) { return tag("p", sentence(answer.notices().back())); }

Page render_statement(View& view) {
  const Statement& statement = statement_in(view);
  const Answer& causes = view.answer("causes");
  Rows groups = causes.rows();
  for (size_t i = 0; i < groups.size(); ++i) groups[i].cells.emplace_back("group", std::to_string(i + 1));
  // A group's number holds only at one point, and under the same filters.
  const auto members = [&](const Row& group) {
    return Address("/differences", view.address().parameters())
        .with("as-of", std::to_string(view.size()))
        .with("group", group["group"]);
  };
  List list{"causes",
            with_amounts({link_column("Lines", "lines", members), text_column("Cause", "cause"),
                          number_column("Count", "count")}),
            ""};
  list.columns.push_back(size_column(groups, "difference"));
  const bool is_narrowed = view.address().has("charge") || view.address().has("period");
  Page page(
      "Statement",
      fmt::format("{}, from {} to {}", statement.id, statement.issuer, statement.party.to_string()),
      tag("p class=verdict", (is_narrowed ? "Within these filters: " : "") + standing_of(&causes) + ".") +
          statement_links(view, statement));
  page.add_section("Differences by cause",
                   answered(view, "causes", causes, list.html(view, groups) + conclusion_of(causes)));
  page.add_section(is_narrowed ? "As it was billed, whatever the filters" : "As it was billed",
                   List{"codes",
                        {text_column("Their code", "code"), text_column("Our charge", "ours"),
                         number_column("Rows", "rows"), dollars_column("Amount", "amount")},
                        "It has no rows."}
                       .html(view));
  return page;
}

Page render_restatement(View& view) {
  const Statement& statement = statement_in(view);
  const auto one = [&](const Row& row) {
    return statement_address(view, "/difference", statement.id).with("line", row["line"]);
  };
  Page page("Statement", fmt::format("From {} to {}", view.address().get("before"), statement.id),
            statement_links(view, statement));
  page.add_section("What the issuer changed",
                   List{"changes",
                        {link_column("Line", "line", one), dollars_column("Before", "before"),
                         dollars_column("After", "after"), dollars_column("Change", "change"),
                         dollars_column("Computed", "computed"), text_column("Moved", "moved")},
                        ""}
                       .html(view));
  return page;
}

}  // namespace

Questions statements_questions(const View& view) {
  Questions questions{
      view.pinned("statements", "statement list").options(view.address(), {"party", "period"})};
  for (const Statement& statement : view.edition().catalog.statements().all())
    questions.push_back(reconciliation(view, "causes:" + statement.id, statement.id).flag("summary"));
  return questions;
}

Html statements_section(View& view) {
  return answered_if_quick(view, "statements", [&](const Answer& listed) {
    Rows rows = listed.rows();
    std::ranges::reverse(rows);
    const auto standing = [&](const Row& row) {
      const auto later =
          std::ranges::find_if(rows, [&](const Row& other) { return other["follows"] == row["statement"]; });
      return standing_of(view.answer_if_quick("causes:" + row["statement"])) +
             (row["follows"].empty() ? "" : fmt::format("; {} {}", row["how"], row["follows"])) +
             (later == rows.end() ? "" : "; followed by " + (*later)["statement"]);
    };
    return List{"statements",
                {link_column(
                     "Statement", "statement",
                     [&](const Row& row) { return statement_address(view, "/statement", row["statement"]); }),
                 text_column("From", "from"),
                 {"To",
                  [&](const Row& row) {
                    return Html(
                        view.edition().catalog.statements().named(row["statement"])->party.to_string());
                  }},
                 text_column("Period", "period"),
                 dollars_column("Billed", "amount"),
                 {"Standing", standing}},
                "No statements."}
               .html(view, rows) +
           (rows.empty() ? Html()
                         : tag("p class=note",
                               "Each statement's own page has the command and the CSV behind its standing."));
  });
}

PageKinds statement_pages() {
  return {{"/statements",
           "Statements",
           {},
           {"party", "period", "as-of"},
           statements_questions,
           render_statements},
          {"/statement",
           "Statements",
           {"statement"},
           {"charge", "period", "as-of"},
           statement_questions,
           render_statement},
          {"/restatement",
           "Statements",
           {"statement", "before"},
           {"as-of"},
           [](const View& view) {
             return Questions{view.pinned("changes", "statement diff")
                                  .argument(view.address().get("before"))
                                  .argument(view.address().get("statement"))};
           },
           render_restatement}};
}

}  // namespace tieout::explorer
