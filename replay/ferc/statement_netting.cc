#include "replay/ferc/statement_netting.h"

#include <algorithm>

#include "replay/ferc/stated_rows.h"

namespace tieout::ferc {
namespace {

class StatementNetter {
 public:
  StatementNetter(const Figures& figures, std::span<const Statement* const> statements, FormsRule& forms)
      : figures_(figures), forms_(forms) {
    Strings names;
    for (const Statement* statement : statements) {
      statements_.emplace_back(figures.past.books, *statement, figures.period, figures.threads);
      std::ranges::copy(statement->party.names(), std::back_inserter(names));
    }
    party_ = Party(names);
  }

  Netting net() {
    for (const StatedRows& stated : statements_) {
      for_each_hour<std::vector<StatedRow>>(
          stated.period(), figures_.threads,
          [&](Hour hour, std::vector<StatedRow>& rows) { rows = stated.read(hour); },
          [&](Hour, std::vector<StatedRow>& rows) {
            for (const StatedRow& row : rows) add(row);
          });
      std::ranges::move(stated.notices(energy_codes_), std::back_inserter(netting_.notices));
    }
    for (const Unplaced& energy : unplaced_) take_our_mwh(energy);
    for (const auto& [key, energy] : energy_) netting_.hours[{key.first, energy.market}].add_mwh(energy.mwh);
    for (const Unplaced& energy : unplaced_) {
      if (energy.row.span.hours() > 1) place_total(energy);
    }
    if (ours_)
      netting_.notices.push_back(
          fmt::format("not all of the energy billed has its MWh by the hour, starting with {}. There, our "
                      "own lines of that "
                      "charge decide whether an hour is a purchase or a sale. A total of several hours "
                      "stands in the first.",
                      unplaced_[0].row.where()));
    return std::move(netting_);
  }

 private:
  /// One charge's MWh in an hour.
  struct Energy {
    std::string market;
    MarketHour mwh = {};
  };
  /// A row of energy with no MWh for its hours.
  struct Unplaced {
    StatedRow row;
    std::string market;
  };

  const std::optional<Booking>& booking_of(const StatedRow& row, Day day) {
    const StatedCode& code = *row.code;
    if (const std::optional<Booking>& own = forms_.booking(code.written, day)) return own;
    const std::optional<Booking>& first = forms_.booking(code.charges[0], day);
    for (const std::string& charge : code.charges) {
      if (forms_.booking(charge, day) != first)
        refuse(
            "{}: {} stands for {}, which are booked differently. Give that code a row of its own in "
            "charge_accounts. {}",
            row.where(), code.written, join(code.charges), forms_.remedy("charge_accounts"));
    }
    return first;
  }

  void add(const StatedRow& row) {
    const Day day = figures_.calendar().day_of(row.span.start);
    const std::optional<Booking>& booking = booking_of(row, day);
    if (!booking || booking->market.empty() || row.span.hours() == 1)
      netting_.add(row.code->name(), booking, row.span.start, day, row.paid);
    if (!booking || booking->market.empty()) return;
    energy_codes_.insert(row.code->written);
    if (row.span.hours() == 1 && row.bought) {
      energy_.try_emplace({row.span.start, row.code->name()}, Energy{booking->market})
          .first->second.mwh.add_mwh(Fraction(*row.bought));
    } else if (!row.paid.is_zero()) {
      unplaced_.push_back({row, booking->market});
    }
  }

  const Netting& ours() {
    if (ours_) return *ours_;
    const Books& books = figures_.past.books;
    billing::Scope scope{unplaced_[0].row.span, {}, party_};
    for (const auto& [row, market] : unplaced_) {
      scope.period = scope.period.joined(row.span);
      for (const std::string& charge : row.code->charges) {
        const std::string rule(rule_of_charge(books, charge, books.calendar().day_of(row.span.start)));
        if (!rule.empty() && !contains(scope.rules, rule)) scope.rules.push_back(rule);
      }
    }
    ours_ = scope.rules.empty() ? Netting() : net_lines(figures_, scope, forms_);
    require_complete(ours_->remarks.gaps, books,
                     fmt::format("{} has no MWh by the hour, so ours are needed to net it. Ingest them.",
                                 unplaced_[0].row.where()));
    return *ours_;
  }

  /// The hours of a row for which its charge has MWh.
  std::vector<Hour> hours_with_mwh(const StatedRow& row) const {
    std::vector<Hour> hours;
    for (Hour hour = row.span.start; hour < row.span.end; ++hour) {
      if (energy_.contains({hour, row.code->name()})) hours.push_back(hour);
    }
    return hours;
  }

  void take_our_mwh(const Unplaced& energy) {
    const StatedRow& row = energy.row;
    if (row.adjusts && !hours_with_mwh(row).empty()) return;
    bool has_ours = false;
    for (Hour hour = row.span.start; hour < row.span.end; ++hour) {
      std::optional<Energy> found;
      for (const std::string& charge : row.code->charges) {
        const auto own = ours().charges_mwh.find({hour, charge});
        if (own == ours().charges_mwh.end()) continue;
        if (!found) found = {energy.market};
        found->mwh.add_mwh(own->second);
      }
      if (found) energy_.insert_or_assign({hour, row.code->name()}, *found);
      has_ours = has_ours || found.has_value();
    }
    if (!has_ours)
      refuse(
          "{}: this energy has no MWh by the hour, and we have no line of {} for it, so it cannot be netted. "
          "Ingest its inputs, or add the statement with hourly quantities.",
          row.where(), row.code->name());
  }

  /// A total over several hours can be placed only if they are all purchases, or all sales.
  void place_total(const Unplaced& energy) {
    std::map<bool, Hour> first_of_side;
    for (const Hour hour : hours_with_mwh(energy.row)) {
      const MarketHour& netted = netting_.hours[{hour, energy.market}];
      if (netted.bought != netted.sold) first_of_side.emplace(netted.is_purchase(), hour);
    }
    if (first_of_side.size() != 1)
      refuse(
          "{}: this is a total of {} hours' energy, of which {}, so it cannot be netted by the hour. Add the "
          "statement's hourly detail, or book our own lines with --period and --party.",
          energy.row.where(), energy.row.span.hours(),
          first_of_side.empty() ? "none has net MWh" : "some are net purchases and some net sales");
    MarketHour& netted = netting_.hours[{first_of_side.begin()->second, energy.market}];
    netted.paid = netted.paid + energy.row.paid;
  }

  const Figures& figures_;
  FormsRule& forms_;
  Party party_;
  std::deque<StatedRows> statements_;
  Netting netting_;
  std::optional<Netting> ours_;
  std::set<std::string> energy_codes_;
  std::map<std::pair<Hour, std::string>, Energy> energy_;  ///< by hour and charge
  std::vector<Unplaced> unplaced_;
};

}  // namespace

Netting net_statements(const Figures& figures, std::span<const Statement* const> statements,
                       FormsRule& forms) {
  return StatementNetter(figures, statements, forms).net();
}

}  // namespace tieout::ferc
