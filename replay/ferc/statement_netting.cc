#include "replay/ferc/statement_netting.h"

#include <utility>

#include "replay/ferc/stated_rows.h"

namespace tieout::ferc {
namespace {

class StatementNetter {
 public:
  StatementNetter(const Figures& figures, const Statement& statement, FormsRule& forms)
      : figures_(figures),
        statement_(statement),
        forms_(forms),
        rows_(figures.past.books, statement, figures.period, figures.threads) {}

  Netting net() {
    for_each_hour<std::vector<StatedRow>>(
        rows_.period(), figures_.threads,
        [&](Hour hour, std::vector<StatedRow>& rows) { rows = rows_.read(hour); },
        [&](Hour, std::vector<StatedRow>& rows) {
          for (const StatedRow& row : rows) add(row);
        });
    for (const auto& [key, row] : without_mwh_) take_our_mwh(key, row);
    for (const auto& [market, row] : totals_) place_total(market, row);
    if (ours_)
      netting_.notices.push_back(
          fmt::format("statement {} does not give the MWh of every hour's energy. There, our own lines "
                      "decide whether the hour is a purchase or a sale.",
                      statement_.id));
    return std::move(netting_);
  }

 private:
  using HourKey = std::pair<Hour, std::string>;

  const std::optional<Booking>& booking_of(const StatedCode& code, Day day) {
    if (const std::optional<Booking>& own = forms_.booking(code.written, day)) return own;
    const std::optional<Booking>& first = forms_.booking(code.charges[0], day);
    for (const std::string& charge : code.charges) {
      if (forms_.booking(charge, day) != first)
        refuse(
            "statement {} bills {} as one, under {}, and they are booked differently. Give that code a row "
            "of its own in charge_accounts. {}",
            statement_.id, join(code.charges), code.written, forms_.remedy("charge_accounts"));
    }
    return first;
  }

  void add(const StatedRow& row) {
    const Day day = figures_.calendar().day_of(row.span.start);
    const std::optional<Booking>& booking = booking_of(*row.code, day);
    if (booking && !booking->market.empty() && row.span.hours() > 1) {
      if (!row.paid.is_zero()) totals_.emplace_back(booking->market, row);
      return;
    }
    MarketHour* netted = netting_.add(join(row.code->charges, "+"), booking, row.span.start, day, row.paid);
    if (netted == nullptr || !booking) return;
    const HourKey key{row.span.start, booking->market};
    if (row.bought) {
      netted->add_mwh(Fraction(*row.bought));
      with_mwh_.insert(key);
    } else if (!row.paid.is_zero() && !(row.adjusts && with_mwh_.contains(key))) {
      without_mwh_.emplace(key, row);
    }
  }

  const Netting& ours() {
    if (ours_) return *ours_;
    const Books& books = figures_.past.books;
    billing::Scope scope{rows_.period(), {}, figures_.party};
    for (const Day day :
         {scope.period.first_day(books.calendar()), scope.period.last_day(books.calendar())}) {
      for (const std::string& charge : books.catalog().charge_names()) {
        const std::string rule(rule_of_charge(books, charge, day));
        const std::optional<Booking>& booking = forms_.booking(charge, day);
        if (!rule.empty() && booking && !booking->market.empty() && !contains(scope.rules, rule))
          scope.rules.push_back(rule);
      }
    }
    ours_ = net_lines(figures_, scope, forms_);
    require_complete(ours_->remarks.gaps, books,
                     fmt::format("Statement {} does not give the MWh of every hour, so ours are needed to "
                                 "net its energy. Ingest them.",
                                 statement_.id));
    return *ours_;
  }

  void take_our_mwh(const HourKey& key, const StatedRow& row) {
    const auto found = ours().hours.find(key);
    if (found == ours().hours.end())
      refuse(
          "{}: this energy has no MWh, and we have no line in its hour, so the hour cannot be netted. Ingest "
          "that hour's inputs, or add the statement with its quantities.",
          row.where());
    MarketHour& netted = netting_.hours[key];
    netted = {found->second.bought, found->second.sold, netted.paid};
  }

  /// A total over several hours can be placed only if they are all purchases, or all sales.
  void place_total(const std::string& market, const StatedRow& row) {
    std::set<bool> sides;
    std::optional<std::pair<Hour, MarketHour>> first;
    const bool has_all_mwh = row.adjusts;
    for (const bool is_ours : {false, true}) {
      if (is_ours && has_all_mwh && first) break;
      const Netting& known = is_ours ? ours() : netting_;
      for (auto hour = known.hours.lower_bound({row.span.start, ""});
           hour != known.hours.end() && hour->first.first < row.span.end; ++hour) {
        const MarketHour& netted = hour->second;
        if (hour->first.second != market || netted.bought == netted.sold || (!is_ours && !has_all_mwh))
          continue;
        sides.insert(netted.is_purchase());
        if (!first) first = {hour->first.first, netted};
      }
    }
    if (!first || sides.size() > 1)
      refuse(
          "{}: this is a total of {} hours' energy, {}, so it cannot be netted by the hour. Add the "
          "statement's hourly detail, or book our own lines with --period and --party.",
          row.where(), row.span.hours(),
          first ? "of which some are net purchases and some net sales" : "and we have no lines for them");
    MarketHour& netted = netting_.hours[{first->first, market}];
    netted = {first->second.bought, first->second.sold, netted.paid + row.paid};
    if (!std::exchange(has_totals_, true))
      netting_.notices.push_back(
          fmt::format("statement {} has totals of several hours' energy, such as {}. Each one's hours are "
                      "all purchases or all sales, and it stands in the first of them.",
                      statement_.id, row.where()));
  }

  const Figures& figures_;
  const Statement& statement_;
  FormsRule& forms_;
  StatedRows rows_;
  Netting netting_;
  std::optional<Netting> ours_;
  std::set<HourKey> with_mwh_;
  std::map<HourKey, StatedRow> without_mwh_;
  std::vector<std::pair<std::string, StatedRow>> totals_;  ///< with their markets
  bool has_totals_ = false;
};

}  // namespace

Netting net_statement(const Figures& figures, const Statement& statement, FormsRule& forms) {
  return StatementNetter(figures, statement, forms).net();
}

}  // namespace tieout::ferc
