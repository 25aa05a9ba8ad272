#include "cli/explorer/explanation_parts.h"
#include "cli/explorer/pages.h"
#include "replay/audit/difference.h"
#include "replay/documents/charts.h"

namespace tieout::explorer {
namespace {

Question reconciliation(const View& view, const std::string& name, const std::string& id) {
  return view.pinned(name, "reconcile").option("statement", id).flag("partial");
}

const Statement& statement_in(const View& view) {
  const std::string id = view.address().get("statement");
  // One that was withdrawn later may have stood at the address's point, so that is left to the command.
  const Statement* found = view.edition().catalog.statements().named(id);
  return found != nullptr ? *found : view.edition().catalog.statements().find(id);
}

Address statement_address(const View& view, const std::string& path, const std::string& id) {
  return view.to(path).with("statement", id);
}

std::string cause_word(const Row& row) { return row["cause"].substr(0, row["cause"].find(':')); }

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

/// With the address's period and charges.
Question filtered_reconciliation(const View& view, const std::string& name) {
  const Address& address = view.address();
  Question question = reconciliation(view, name, address.get("statement"))
                          .options(address, {"period", "cause", "group", "line"});
  if (address.has("line") && address.has("charge")) refuse("choose a charge or some lines, and not both.");
  view.edition().catalog.require_charges(address.all("charge"));
  for (const std::string& charge : address.all("charge"))
    question.option(
        "line",
        Selector{charge, std::string(Selector::kAny), statement_in(view).period}.to_string(view.calendar()));
  return question;
}

Questions statement_questions(const View& view) {
  return {view.pinned("codes", "statement show").argument(statement_in(view).id),
          filtered_reconciliation(view, "causes").flag("summary")};
}

std::vector<Shown> with_amounts(std::vector<Shown> columns) {
  columns.insert(columns.end(), {dollars_column("Billed", "billed"), dollars_column("Computed", "computed"),
                                 dollars_column("Difference", "difference")});
  return columns;
}

/// The last notice of `reconcile`.
Html conclusion_of(const Answer& answer) { return tag("p", sentence(answer.notices().back())); }

Html statement_links(const View& view, const Statement& statement) {
  const Address& address = view.address();
  const std::string period = view.period().value_or(statement.period).to_string(view.calendar());
  const auto filtered = [&](const Address& other) { return other.with("charge", address.all("charge")); };
  std::vector<std::pair<std::string, Address>> links{
      {"By cause",
       filtered(statement_address(view, "/statement", statement.id)).with("period", address.get("period"))},
      {"Every difference",
       filtered(statement_address(view, "/differences", statement.id)).with("period", address.get("period"))},
      {"Our lines", filtered(view.to("/totals"))
                        .with("party", statement.party.names())
                        .with("counterparty", statement.issuer)
                        .with("period", period)},
      {"Its rows",
       view.to("/history").with("table", statement.table_name()).with("period", address.get("period"))}};
  if (!statement.follows.empty())
    links.emplace_back(
        "What changed from " + statement.follows,
        statement_address(view, "/restatement", statement.id).with("before", statement.follows));
  for (const Statement* later : view.edition().catalog.statements().later_versions(statement)) {
    if (later->position < view.size())
      links.emplace_back("Later version " + later->id, statement_address(view, "/statement", later->id));
  }
  return choices(view, "This statement", links);
}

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

Html differences_chart(const View& view, const Rows& rows, Period period) {
  constexpr int kMostDays = 400;
  const Calendar& calendar = view.calendar();
  const Day first = period.first_day(calendar);
  const Day last = period.last_day(calendar);
  if (rows.size() < 2 || first == last || last - first > kMostDays) return {};
  std::vector<documents::Bar> bars;
  for (Day day = first; day <= last; ++day)
    bars.push_back(
        {day.to_string().substr(5),
         {},
         view.address().has("group") ? "" : view.address().with("period", day.to_string()).text()});
  bool has_any = false;
  for (const Row& row : rows) {
    if (row["difference"].empty()) continue;
    const Day day = calendar.day_of(parse_hour(row["start"], calendar));
    // A longer row has no place among the days.
    if (day < first || day > last || day != calendar.day_of(parse_hour(row["end"], calendar) - 1)) return {};
    bars[static_cast<size_t>(day - first)].parts[cause_word(row)] +=
        Money::round(Fraction(row.number("difference")));
    has_any = true;
  }
  return has_any ? documents::bar_chart(bars, "Billed less computed, by day and cause") : Html();
}

Html total_of(const Rows& rows, const char* column) {
  std::optional<Decimal> total;
  for (const Row& row : rows) {
    if (!row[column].empty()) total = total.value_or(Decimal()) + row.number(column);
  }
  return total ? documents::figure(*total) : Html();
}

Page render_differences(View& view) {
  const Address& address = view.address();
  const Statement& statement = statement_in(view);
  const auto one = [&](const Row& row) {
    return statement_address(view, "/difference", statement.id).with("line", row["line"]);
  };
  List list{"differences", with_amounts({link_column("Line", "line", one)}), "No difference."};
  list.columns.push_back(text_column("Cause", "cause"));
  constexpr size_t kMostAddedUp = 20'000;
  const Answer& answer = view.answer("differences");
  const Rows rows = answer.size() <= kMostAddedUp ? answer.rows() : Rows();
  if (rows.size() > 1)
    list.total = {"Total", total_of(rows, "billed"), total_of(rows, "computed"), total_of(rows, "difference"),
                  ""};
  std::string heading = "Billed less computed";
  for (const auto& [name, words] : {std::pair("line", ", in "), std::pair("cause", ", with the cause "),
                                    std::pair("group", ", in group ")})
    heading += address.has(name) ? words + address.get(name) : "";
  Page page("Statement", "Differences in " + statement.id, statement_links(view, statement));
  page.add_section(heading,
                   differences_chart(view, rows, view.period().value_or(statement.period)) + list.html(view));
  return page;
}

Html pairing_html(View& view, const Json& theirs, size_t number) {
  const Row pairing = row_of(theirs);
  const Statement& statement = statement_in(view);
  const auto amount = [&](const char* name) {
    return pairing[name].empty() ? Html("not checked") : documents::dollar_figure(pairing.number(name));
  };
  Html html = documents::tiles({{"Billed", amount("billed")},
                                {"Computed", amount("computed")},
                                {"Difference", amount("difference")}}) +
              tag("p class=verdict",
                  pairing["cause"].empty() ? "They agree." : sentence("The cause is " + pairing["cause"]));
  html +=
      List{fmt::format("rows{}", number),
           {text_column("Statement", "statement"), text_column("Code and subject", "key"),
            text_column("Time", "time"), number_column("Quantity", "quantity"), number_column("Rate", "rate"),
            dollars_column("Amount", "amount"), source_column(), signer_column()},
           "The statement has no row for it."}
          .html(view, rows_of(theirs.at("rows")));
  const Strings charges = theirs.at("our_charges");
  Strings subjects = theirs.at("our_subjects");
  if (charges.empty()) return html;
  if (subjects.empty()) subjects.emplace_back();
  const Period span{parse_hour(pairing["start"], view.calendar()),
                    parse_hour(pairing["end"], view.calendar())};
  std::vector<std::pair<std::string, Address>> links;
  for (const std::string& subject : subjects) {
    const Address ours = totals_of(view, {join(charges, "+"), subject, span})
                             .with("party", statement.party.names())
                             .with("counterparty", statement.issuer);
    const std::string name = subjects.size() > 1 ? "Our lines for " + subject : "Our lines";
    links.emplace_back(name, ours);
    if (theirs.contains("agreed_as_of"))
      links.emplace_back(name + " as of " + pairing["agreed_as_of"] + " events",
                         ours.with("as-of", pairing["agreed_as_of"]));
  }
  return html + choices(view, "Our lines", links);
}

Page render_difference(View& view) {
  const Answer& answer = view.answer("inputs");
  const Json explained = Json::parse(answer.text());
  Page page("Statement " + statement_in(view).id, view.address().get("line"),
            statement_links(view, statement_in(view)));
  Html html;
  std::string shown;
  size_t pairings = 0;
  for (const Json& one : explained.is_array() ? explained : Json::array({explained})) {
    if (const std::string name = one.at("statement").at("line"); std::exchange(shown, name) != name)
      html += (name == view.address().get("line") ? Html() : tag("h3", name)) +
              pairing_html(view, one.at("statement"), ++pairings);
    if (one.contains("summary"))
      html +=
          formulas_of(one) + tag("p", link(view.to("/line").with("line", one.at("line").get<std::string>()),
                                           "This line's inputs, steps and workpaper"));
  }
  page.add_section("Their rows and our lines",
                   answered(view, "inputs", answer, html) +
                       tag("p class=note", "That CSV has the inputs, and this one the amounts that differ.") +
                       view.credit("differences"));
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
          {"/differences",
           "Statements",
           {"statement"},
           {"charge", "period", "as-of", "cause", "group", "line"},
           [](const View& view) { return Questions{filtered_reconciliation(view, "differences")}; },
           render_differences},
          {"/difference",
           "Statements",
           {"statement", "line"},
           {"as-of"},
           [](const View& view) {
             return Questions{view.pinned("inputs", "explain")
                                  .argument(view.address().get("line"))
                                  .options(view.address(), {"statement"}),
                              filtered_reconciliation(view, "differences")};
           },
           render_difference},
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
