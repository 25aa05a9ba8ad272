#include "cli/explorer/pages.h"

namespace tieout::explorer {
namespace {

const billing::Issue& issue_in(const View& view) {
  const billing::Issue& issue = view.edition().invoices.find(view.address().get("invoice"));
  if (issue.position >= view.size())
    refuse("invoice {} was not yet issued as of {}.", issue.run.id, count_of(view.size(), "event"));
  return issue;
}

/// At the address's point; or null.
const billing::Issue* replacement_of(const View& view, const billing::Issue& issue) {
  const billing::Issue* later = view.edition().invoices.replacement(issue);
  return later != nullptr && later->position < view.size() ? later : nullptr;
}

Page render_invoices(View& view) {
  Page page("Invoices", "Bills that this ledger signed", {});
  page.add_section("Against the inputs and rules that came after them", invoices_section(view));
  return page;
}

Questions invoice_questions(const View& view) {
  const std::string& id = issue_in(view).run.id;
  return {Question("totals", "invoice").option("show", id).options(view.address(), {"party"}),
          Question("check", "replay")
              .option("invoice", id)
              .option("limit", "0")
              .giving(Question::Gives::notices)};
}

Html invoice_links(const View& view, const billing::Issue& issue) {
  const auto page = [&](const std::string& path) {
    return view.to(path).without("as-of").with("invoice", issue.run.id);
  };
  std::vector<std::pair<std::string, Address>> links{
      {"Its totals", view.to("/invoice").with("invoice", issue.run.id)},
      {"Its lines", page("/totals")},
      {"What has changed since", view.to("/changes").with("invoice", issue.run.id)}};
  if (!issue.run.supersedes.empty())
    links.emplace_back("What it changed, as a true-up", page("/changes").with("true-up", "yes"));
  if (const billing::Issue* later = replacement_of(view, issue))
    links.emplace_back("Against " + later->run.id, page("/changes").with("later", later->run.id));
  return choices(view, "This invoice", links);
}

Page render_invoice(View& view) {
  const billing::Issue& issue = issue_in(view);
  const billing::BillingRun& run = issue.run;
  const auto lines = [&](const Row& total) {
    return Address("/totals")
        .with("invoice", run.id)
        .with("party", total["payer"])
        .with("counterparty", total["payee"])
        .with("charge", total["charge"]);
  };
  List totals{
      "totals",
      {text_column("Payer", "payer"), text_column("Payee", "payee"), link_column("Charge", "charge", lines),
       text_column("Due", "due"), number_column("Lines", "lines"), dollars_column("Amount", "amount")},
      "It has no totals."};
  if (!run.supersedes.empty())
    totals.columns.insert(totals.columns.end(), {dollars_column("Billed before", "billed_before"),
                                                 dollars_column("Difference", "difference")});
  const Html signed_totals = totals.html(view);
  Html lead = documents::facts(
      {{"Period", run.scope.period.to_string(view.calendar())},
       {"Issued",
        fmt::format("{} by {}, as of {}{}", run.issued.to_string(),
                    provenance_of(view.ledger(), issue.position).signer, count_of(run.as_of, "event"),
                    run.supersedes.empty() ? "" : ", as a true-up of " + join(run.supersedes))},
       {"Covers", fmt::format("{}; {}{}", run.settled.empty() ? "no rules" : join(run.settled),
                              run.scope.party.empty() ? "all parties" : run.scope.party.to_string(),
                              run.scope.subject.empty() ? "" : "; " + run.scope.subject)}});
  if (const billing::Issue* later = replacement_of(view, issue))
    lead += tag("p class=warning", "Invoice " +
                                       link(view.address().with("invoice", later->run.id), later->run.id) +
                                       " has superseded this one.");
  Page page("Invoice", run.id, lead + invoice_links(view, issue));
  page.add_section("Computed again", answered_if_quick(view, "check", [](const Answer&) {
                     return tag("p class=\"verdict good\"", "Every total and every line is what was signed.");
                   }));
  page.add_section("Totals as signed", signed_totals);
  return page;
}

Questions changes_questions(const View& view) {
  const Address& address = view.address();
  const auto asked = [&](const std::string& name) {
    Question question = address.has("later") || address.has("true-up")
                            ? Question(name, "diff").options(address, {"as-of"})
                            : view.pinned(name, "diff");
    return question.argument(issue_in(view).run.id)
        .argument(address.get("later"))
        .flag("true-up", address.has("true-up"))
        .options(address, {"party", "charge", "subject", "period"});
  };
  return {asked("causes").flag("summary"), asked("lines")};
}

Page render_changes(View& view) {
  constexpr uint64_t kMostLinesAtOnce = 100'000;
  const Address& address = view.address();
  const billing::Issue& issue = issue_in(view);
  const bool is_true_up = address.has("true-up");
  const Answer& answer = view.answer("causes");
  const Rows causes = answer.rows();
  Decimal total;
  uint64_t parts = 0;
  for (const Row& cause : causes) {
    total = total + cause.number("change");
    parts += cause.count("lines");
  }
  Page page("Invoice " + issue.run.id,
            is_true_up             ? "What it changed"
            : address.has("later") ? "From it to " + address.get("later")
                                   : "What has changed since",
            invoice_links(view, issue));
  const List by_cause{"causes",
                      {text_column("Cause", "cause"), number_column("Lines", "lines"),
                       dollars_column(address.has("party") ? "Change in what it pays" : "Change", "change"),
                       size_column(causes, "change")},
                      "No line differs.",
                      {},
                      {"In all", "", documents::figure(total), ""}};
  page.add_section("By cause", answered(view, "causes", answer, by_cause.html(view, causes)));
  if (causes.empty()) return page;
  if (parts > kMostLinesAtOnce) {
    page.add_section("Lines",
                     tag("p", "There are too many to list. Choose a party, a charge or a period above.") +
                         view.credit("lines"));
    return page;
  }
  const Address before = Address("/line").with("invoice", issue.run.id);
  const Address after = is_true_up ? before : view.to("/line").with("invoice", address.get("later"));
  // A line of zero may not be there at all.
  const auto amount = [](const std::string& column, const std::optional<Address>& line) {
    return [=](const Row& row) {
      const Html figure = documents::figure(row.number(column));
      return line && !row.number(column).is_zero() ? link(line->with("line", row["line"]), figure) : figure;
    };
  };
  page.add_section(
      "Lines",
      List{"lines",
           {{"Line", [](const Row& row) { return broken_at_slashes(row["line"]); }},
            {numeric("Before, $"), amount("before", is_true_up ? std::nullopt : std::optional(before))},
            {numeric("After, $"), amount("after", after)},
            dollars_column("Change", "change"),
            text_column("Cause", "cause")},
           ""}
          .html(view));
  return page;
}

}  // namespace

Html invoices_section(View& view) {
  return answered_if_quick(view, "invoice", [&](const Answer& status) {
    Rows rows = status.rows();
    std::ranges::reverse(rows);
    const auto standing = [&](const Row& row) {
      const std::string& state = row["state"];
      if (!state.starts_with("changed"))
        return state == "unchanged" ? tag("span class=good", state) : Html(state);
      return link(view.to("/changes").with("invoice", row["name"]), state.substr(0, state.rfind("; see ")));
    };
    return List{
        "invoices",
        {link_column("Invoice", "name",
                     [&](const Row& row) { return view.to("/invoice").with("invoice", row["name"]); }),
         text_column("Period", "period"),
         {"Standing", standing}},
        "No invoices."}
        .html(view, rows);
  });
}

PageKinds invoice_pages() {
  return {{"/invoices",
           "Invoices",
           {},
           {"party", "period", "as-of"},
           [](const View& view) { return Questions{status_question(view, "invoice")}; },
           render_invoices},
          {"/invoice", "Invoices", {"invoice"}, {"party", "as-of"}, invoice_questions, render_invoice},
          {"/changes",
           "Invoices",
           {"invoice"},
           {"party", "charge", "subject", "period", "as-of", "later", "true-up"},
           changes_questions,
           render_changes}};
}

}  // namespace tieout::explorer
