#pragma once
// One version of a party's bill, with its energy netted hour by hour as FERC's Order 668 asks.

#include "replay/ferc/figures.h"
#include "replay/ferc/forms_rule.h"

namespace tieout::ferc {

/// One market's energy in one hour.
struct MarketHour {
  Fraction bought;  ///< in MWh, as is the next
  Fraction sold;
  Decimal paid;

  void add_mwh(const Fraction& taken) { taken < Fraction() ? sold = sold - taken : bought = bought + taken; }
  void add_mwh(const MarketHour& more) { *this = {bought + more.bought, sold + more.sold, paid}; }
  /// Net MWh decide. Where there are none, the dollars do.
  bool is_purchase() const { return bought == sold ? paid > Decimal() : bought > sold; }
  bool operator==(const MarketHour&) const = default;
};

struct Netting {
  struct OtherCharge {
    Day month;
    std::string charge;
    Booking booking;

    auto operator<=>(const OtherCharge&) const = default;
  };

  std::map<std::pair<Hour, std::string>, MarketHour> hours;        ///< by hour and market
  std::map<std::pair<Hour, std::string>, MarketHour> charges_mwh;  ///< of lines, by hour and charge
  std::map<OtherCharge, Decimal> others;                           ///< what the party pays
  std::set<std::string> unmapped;                                  ///< charges with an amount and no booking
  Remarks remarks;
  Strings notices;

  /// Returns the market's hour if the charge is energy, for the caller to add its MWh; else null.
  MarketHour* add(const std::string& charge, const std::optional<Booking>& booking, Hour hour, Day day,
                  const Decimal& paid);
};

/// Of our own lines in `scope`.
Netting net_lines(const Figures& figures, const billing::Scope& scope, FormsRule& forms);
/// Of the party's lines in `period` that stand on the invoices before `position`, whichever billed them.
Netting net_invoiced(const Figures& figures, Period period, uint64_t position, FormsRule& forms);

}  // namespace tieout::ferc
