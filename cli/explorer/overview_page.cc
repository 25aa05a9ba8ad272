#include "cli/explorer/held_periods.h"
#include "cli/explorer/pages.h"
#include "cli/trust/key_files.h"

namespace tieout::explorer {
namespace {

/// Empty too where the ledger is too damaged to tell, which the verdict then says.
std::optional<Period> period_of_gaps(const View& view) {
  try {
    return view.address().has("period") ? view.period() : latest_period(view);
  } catch (const CheckFailure&) {
    return std::nullopt;
  }
}

Questions overview_questions(const View& view) {
  Questions questions = statements_questions(view);
  questions.insert(questions.end(),
                   {verify_question(), status_question(view, "table"), status_question(view, "invoice"),
                    view.pinned("pending", "status").option("section", "pending")});
  if (const std::optional<Period> period = period_of_gaps(view))
    questions.push_back(view.pinned("gaps", "status")
                            .option("period", period->to_string(view.calendar()))
                            .options(view.address(), {"party"})
                            .option("section", "gap")
                            .option("section", "unbilled"));
  return questions;
}

Html verdict(View& view) {
  const Answer* verified = view.answer_if_quick("verify");
  const std::string root = view.ledger().authority().genesis().key.fingerprint();
  const std::string trusted = cli::trust_path(view.args());
  if (verified == nullptr)
    return tag("p class=verdict role=status",
               fmt::format("Not known yet whether it verifies. Its root key is {}.", root));
  if (!verified->has_result())
    return tag("p class=\"verdict bad\"", verified->outcome().exit == cli::Exit::check_failed
                                              ? "This ledger does not verify."
                                              : "This ledger could not be checked.") +
           tag("p class=warning", documents::with_commands(join(verified->notices(), "\n"))) +
           view.credit("verify");
  const Row found = verified->rows().at(0);
  const bool is_flagged = found.count("compromised_commits") > 0;
  const Html conclusion =
      tag(trusted.empty() || is_flagged ? "p class=verdict" : "p class=\"verdict good\"",
          (trusted.empty()
               ? fmt::format(
                     "It verifies under its own root key, {}. Whose key that is has not been checked.", root)
               : fmt::format("It verifies under the root key {}, from {}.",
                             cli::read_public_key(trusted).fingerprint(), trusted)) +
              (is_flagged ? " Some of it was signed by a compromised key." : ""));
  return conclusion +
         documents::tiles({{"Events", grouped(found.count("events"))},
                           {"Commits", link(view.to("/log"), grouped(found.count("commits")))},
                           {"Kept files", link(view.to("/inputs"), grouped(found.count("files")))}}) +
         answered(view, "verify", *verified, {});
}

Html months_held(const View& view) {
  std::vector<std::pair<std::string, Address>> months;
  for (const Day month : held_months(view))
    months.emplace_back(month.month_name(), view.to("/totals").with("period", month.month_name()));
  return months.empty() ? Html() : tag("h3", "Totals by month") + choices(view, "Months", months);
}

Rows status_rows(const Answer& status, std::string_view section) {
  Rows rows = status.rows();
  std::erase_if(rows, [&](const Row& row) { return row["section"] != section; });
  return rows;
}

Html gaps(View& view, Period period) {
  const List missing{"missing",
                     {text_column("Missing input", "name"), text_column("When", "period"),
                      text_column("First needed by", "state")},
                     ""};
  const List unbilled{
      "unbilled",
      {text_column("Not charged", "name"), text_column("When", "period"), text_column("Table", "state")},
      ""};
  return answered_if_quick(view, "gaps", [&](const Answer& status) {
    const Html found =
        missing.html(view, status_rows(status, "gap")) + unbilled.html(view, status_rows(status, "unbilled"));
    const std::set<Day> months = held_months(view);
    const bool has_others =
        !months.empty() && (*months.begin() < period.first_day(view.calendar()).month_start() ||
                            *months.rbegin() > period.last_day(view.calendar()));
    return found + (has_others ? tag("p class=note",
                                     "Other months were not looked at. Choose a period above to see theirs.")
                               : Html());
  });
}

Html pending(View& view) {
  const auto matter = [&](const Row& row) {
    return view.to(row["name"].starts_with("dispute ") ? "/disputes" : "/rules");
  };
  return answered_if_quick(view, "pending", [&](const Answer& status) {
    return List{
        "pending",
        {link_column("Matter", "name", matter), text_column("Bill", "period"), text_column("State", "state")},
        "No dispute is open, and no change waits for approval."}
        .html(view, status.rows());
  });
}

Page render_overview(View& view) {
  // The quickest are asked first, since what follows a slow one waits for it.
  const Html tables = tables_section(view);
  const Html matters = pending(view);
  view.answer_if_quick("statements");
  Page page("Ledger", view.ledger().origin(), verdict(view));
  if (!view.known_damage().empty()) return page;
  page.add_section("Statements", statements_section(view));
  page.add_section("Invoices", invoices_section(view));
  const bool is_narrowed = view.address().has("party") || view.address().has("period");
  page.add_section(is_narrowed ? "Pending, whatever the filters" : "Pending", matters);
  const std::optional<Period> period = period_of_gaps(view);
  if (period) page.add_section("Gaps in " + period->to_string(view.calendar()), gaps(view, *period));
  page.add_section("What it holds", (period ? months_held(view) : Html()) + tables);
  return page;
}

}  // namespace

Question verify_question() { return {"verify", "verify"}; }

Question status_question(const View& view, const std::string& section) {
  return view.pinned(section, "status")
      .option("section", section)
      .options(view.address(), {"period", "party"});
}

PageKind overview_page() {
  return {"/", "Overview", {}, {"party", "period", "as-of"}, overview_questions, render_overview};
}

}  // namespace tieout::explorer
