#include <utility>

#include "cli/explorer/explanation_parts.h"
#include "cli/explorer/pages.h"
#include "cli/explorer/statement_parts.h"
#include "replay/documents/charts.h"

namespace tieout::explorer {
namespace {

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

}  // namespace

PageKinds difference_pages() {
  return {{"/differences",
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
           render_difference}};
}

}  // namespace tieout::explorer
