#include "cli/explorer/held_periods.h"
#include "cli/explorer/pages.h"
#include "replay/documents/charts.h"

namespace tieout::explorer {
namespace {

/// A longer period is listed line by line only if its address asks for that.
constexpr uint64_t kMostLinesOffered = 100'000;

std::optional<Cadence> cadence_named(std::string_view name) {
  for (const Cadence cadence : {Cadence::hour, Cadence::day, Cadence::month}) {
    if (name_of(cadence) == name) return cadence;
  }
  return std::nullopt;
}

std::string capitalised(std::string word) { return word.replace(0, 1, upper_case(word.substr(0, 1))); }

Period invoices_period(const View& view) {
  return view.edition().invoices.find(view.address().get("invoice")).run.scope.period;
}

class Totals {
 public:
  explicit Totals(const View& view) : address_(view.address()), calendar_(view.calendar()) {
    if (address_.has("invoice")) billed_ = invoices_period(view);
    period_ = view.period().value();
    if (billed_ && billed_->overlaps(period_)) period_ = period_.within(*billed_);
    by_ = address_.has("by") ? address_.get("by") : next_step();
    if (!cadence_named(by_) && !contains({"party", "subject", "line"}, by_))
      refuse("totals are by month, day, hour, party, subject or line, and not by \"{}\".", by_);
  }

  Questions questions(const View& view) const {
    const auto asked = [&](const std::string& name, std::string_view command) {
      return view.pinned_or_invoiced(name, command)
          .option("period", period_.to_string(calendar_))
          .options(address_, {"party", "counterparty", "charge", "subject"})
          .flag("partial", !billed_);
    };
    return {asked("totals", "totals")
                .option("by", cadence_named(by_) ? by_ + ",charge"
                              : by_ == "line"    ? "charge"
                                                 : by_),
            asked("lines", "replay").flag("all", address_.has("zero"))};
  }

  Page render(View& view) const {
    if (by_ == "line") view.start("lines");
    const Answer& answer = view.answer("totals");
    const Rows rows = answer.rows();
    const Row all = sum_of(rows);
    Page page(billed_ ? "Invoice " + address_.get("invoice") : "Totals", title(), trail(view));
    Html content = by_ == "party" ? Html() : headline(all, is_partial(answer.outcome()));
    content += tabs(view, all.count("lines"));
    if (const std::optional<Cadence> cadence = cadence_named(by_)) content += over_time(view, rows, *cadence);
    content += by_name(view, rows, by_ == "party" || by_ == "subject" ? by_ : "charge");
    page.add_section(fmt::format("By {}", by_ == "line" ? "charge" : by_),
                     answered(view, "totals", answer, content));
    if (by_ == "line") page.add_section("Lines", lines(view));
    return page;
  }

 private:
  /// What a click on this period leads to.
  std::string next_step() const {
    if (period_.hours() == 1) return "line";
    if (Period::around(period_.start, Cadence::day, calendar_).holds(period_)) return "hour";
    return Period::around(period_.start, Cadence::month, calendar_).holds(period_) ? "day" : "month";
  }

  Address of(Period period) const {
    return address_.without("by").with("period", period.to_string(calendar_));
  }

  Address narrowed(const std::string& name, const std::string& value) const {
    return of(period_).with(name, value);
  }

  std::string title() const {
    std::string title = period_.to_string(calendar_);
    if (address_.has("party")) title += " for " + Party(address_.all("party")).to_string();
    return address_.has("charge") ? title + ": " + join(address_.all("charge")) : title;
  }

  Html trail(const View& view) const {
    std::vector<std::pair<std::string, Address>> steps;
    if (billed_)
      steps.emplace_back("The invoice", Address("/invoice").with("invoice", address_.get("invoice")));
    steps.emplace_back(billed_ ? "All of its period" : "The latest months",
                       address_.without("by").without("period"));
    for (const Cadence cadence : {Cadence::month, Cadence::day, Cadence::hour}) {
      const Period around = Period::around(period_.start, cadence, calendar_);
      if (around.holds(period_)) steps.emplace_back(around.to_string(calendar_), of(around));
      if (around != period_) continue;
      for (const auto& [label, hour] :
           {std::pair("← Before", period_.start - 1), std::pair("After →", period_.end)}) {
        if (billed_ ? billed_->holds(hour) : calendar_.covers(calendar_.day_of(hour)))
          steps.emplace_back(label,
                             of(Period::around(hour, cadence, calendar_)).with("by", address_.get("by")));
      }
    }
    return choices(view, "Period", steps, period_.to_string(calendar_));
  }

  static Row sum_of(const Rows& rows) {
    Decimal amount;
    uint64_t lines = 0;
    for (const Row& row : rows) {
      amount = amount + row.number("amount");
      lines += row.count("lines");
    }
    return {{{"lines", std::to_string(lines)}, {"amount", amount.to_string(2)}}};
  }

  /// One row for each text in `column`, in the order of their first rows.
  static Rows sums_by(const Rows& rows, const std::string& column) {
    std::map<std::string, Rows> groups;
    Strings order;
    for (const Row& row : rows) {
      if (!groups.contains(row[column])) order.push_back(row[column]);
      groups[row[column]].push_back(row);
    }
    Rows sums;
    for (const std::string& name : order)
      sums.emplace_back(sum_of(groups[name])).cells.emplace_back(column, name);
    return sums;
  }

  Html headline(const Row& all, bool is_partial) const {
    const Party party(address_.all("party"));
    const std::string name =
        party.empty() ? "In all, whoever pays" : "Net, " + party.with_verb("pays", "pay");
    return documents::tiles(
        {{name + (is_partial ? " (partial)" : ""), documents::dollar_figure(all.number("amount"))},
         {"Lines", grouped(all.count("lines"))}});
  }

  Html tabs(const View& view, uint64_t lines) const {
    std::vector<std::pair<std::string, Address>> links;
    for (const std::string& by : Strings{next_step(), "party", "subject"})
      links.emplace_back("By " + by, narrowed("by", by));
    if (next_step() != "line" && (by_ == "line" || lines <= kMostLinesOffered))
      links.emplace_back("By line", narrowed("by", "line"));
    return choices(view, "Grouping", links, "By " + by_);
  }

  Html sums_table(const View& view, const Rows& sums, const std::string& column,
                  std::function<Address(const Row&)> target) const {
    const bool is_net = column == "party" || address_.has("party");
    List list{column,
              {link_column(capitalised(column), column, std::move(target)), number_column("Lines", "lines"),
               dollars_column(is_net ? "It pays, net" : "Amount", "amount"), size_column(sums, "amount")},
              "No line has an amount."};
    const Row all = sum_of(sums);
    if (column != "party" && sums.size() > 1)
      list.total = {"Total", grouped(all.count("lines")), documents::figure(all.number("amount")), ""};
    return list.html(view, sums);
  }

  Html over_time(const View& view, const Rows& rows, Cadence cadence) const {
    constexpr size_t kMostBars = 800;
    if (rows.empty()) return {};
    std::vector<documents::Bar> bars;
    std::map<std::string, size_t> places;
    for (Hour hour = period_.start; hour < period_.end && bars.size() <= kMostBars;) {
      const Period whole = Period::around(hour, cadence, calendar_);
      const std::string name = whole.to_string(calendar_);
      places[name] = bars.size();
      bars.push_back({cadence == Cadence::month ? name
                      : cadence == Cadence::day ? name.substr(5)
                                                : name.substr(11, 5),
                      {},
                      of(whole.within(period_)).text()});
      hour = whole.end;
    }
    Html chart;
    if (bars.size() <= kMostBars) {
      for (const Row& row : rows)
        bars[places.at(row[by_])].parts[row["charge"]] = Money::round(Fraction(row.number("amount")));
      chart = documents::bar_chart(bars, fmt::format("Amounts by {} and charge", by_));
    }
    return chart +
           sums_table(
               view, sums_by(rows, by_), by_,
               [&](const Row& row) { return of(Period::parse(row[by_], calendar_).within(period_)); }) +
           tag("h3", "By charge");
  }

  Html by_name(const View& view, const Rows& rows, const std::string& column) const {
    Rows sums = sums_by(rows, column);
    std::ranges::stable_sort(sums, std::greater<>(),
                             [](const Row& row) { return row.number("amount").abs(); });
    return sums_table(view, sums, column, [&](const Row& row) { return narrowed(column, row[column]); });
  }

  Html lines(View& view) const {
    const Address line = view.to("/line").with("invoice", address_.get("invoice"));
    List list{
        "lines",
        {link_column("Charge", "charge", [&](const Row& row) { return line.with("line", row["line"]); }),
         text_column("Subject", "subject"), text_column("Payer", "payer"), text_column("Payee", "payee"),
         number_column("Quantity", "quantity"), number_column("Rate", "rate"),
         dollars_column("Amount", "amount")},
        "No line has an amount."};
    if (period_.hours() > 1) list.columns.insert(list.columns.begin(), text_column("Start", "start"));
    const Html zero = billed_ ? Html()
                      : address_.has("zero")
                          ? link(address_.without("zero"), "Hide the lines of zero") + "."
                          : link(address_.with("zero", "yes"), "Show the lines of zero too") + ".";
    return tag("p class=note", "A line's amount is what its payer pays its payee. " + zero) + list.html(view);
  }

  const Address& address_;
  const Calendar& calendar_;
  std::optional<Period> billed_;  ///< the period of the invoice, if the lines are an invoice's
  Period period_;
  std::string by_;
};

}  // namespace

Address totals_of(const View& view, const Selector& selector) {
  Strings charges;
  for (const std::string_view charge : split(selector.charge, '+'))
    charges.emplace_back(charge == Selector::kAny ? "" : charge);
  return view.to("/totals")
      .with("charge", charges)
      .with("subject", selector.subject == Selector::kAny ? "" : selector.subject)
      .with("period", selector.period.to_string(view.calendar()));
}

PageKind totals_page() {
  return {"/totals",
          "Totals",
          {},
          {"party", "counterparty", "charge", "subject", "period", "as-of", "invoice", "by", "zero"},
          [](const View& view) { return Totals(view).questions(view); },
          [](View& view) { return Totals(view).render(view); },
          [](const View& view) {
            return view.address().has("invoice") ? invoices_period(view) : latest_period_to_settle(view);
          }};
}

}  // namespace tieout::explorer
