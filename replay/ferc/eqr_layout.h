#pragma once
// The files of the Electric Quarterly Report, as FERC's Data Dictionary 3.5 lays them out.

#include <span>

#include "replay/core/time.h"
#include "replay/inputs/text/numbers.h"

namespace tieout::ferc {

struct EqrColumn {
  enum class Form : uint8_t { text, state, choice, serial, filer, company, quarter, date, minute, number };

  std::string_view name;
  int field;  ///< its number in the dictionary; 0 if only published files have it
  bool is_required;
  Form form;
  size_t size = 0;                ///< a text's greatest length, 0 for any; or a number's decimals
  std::string_view choices = {};  ///< with | between them; or a serial number's letter
};

struct EqrTable {
  std::string_view name;
  std::vector<EqrColumn> columns;

  size_t index_of(std::string_view column) const;
  Strings headings() const;
};

const EqrTable& ident_table();
const EqrTable& contracts_table();
const EqrTable& transactions_table();
const EqrTable& index_publishers_table();

/// The columns of transactions_table(), in order.
namespace field {
enum Transaction : uint8_t {
  id,
  seller,
  customer,
  tariff,
  agreement,
  identifier,
  begin,
  end,
  trade_date,
  brokerage,
  type_of_rate,
  time_zone,
  balancing_authority,
  location,
  class_name,
  term,
  increment,
  peaking,
  product,
  quantity,
  price,
  rate_units,
  standard_quantity,
  standard_price,
  transmission_charge,
  total,
};
}  // namespace field

/// Rewrites a value as FERC spells it. Returns why it is not acceptable, with a remedy; or nothing.
std::string conform(const EqrColumn& column, std::string& value,
                    inputs::DecimalMark mark = inputs::DecimalMark::point);

/// YYYYMMDD and YYYYMMDDHHMM. Seconds are dropped.
std::string eqr_date(Day day);
std::string eqr_minute(ClockTime clock);
/// Takes either. 2400 is the next day's start.
std::optional<ClockTime> parse_eqr_time(std::string_view text);

}  // namespace tieout::ferc
