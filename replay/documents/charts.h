#pragma once
// Inline SVG, laid out in exact arithmetic so that its bytes never vary.

#include <map>

#include "replay/core/calendar.h"
#include "replay/documents/html.h"

namespace tieout::documents {

struct Bar {
  std::string label;
  std::map<std::string, Money> parts = {};
  std::string address = {};  ///< that a click opens; or empty
};
/// Stacked, with one colour for the parts of one name.
Html bar_chart(const std::vector<Bar>& bars, const std::string& title);
/// For a table's cell: a bar whose length is to the cell's as `value` is to `largest`, whatever their signs.
Html size_bar(const Decimal& value, const Decimal& largest);

/// A stacked bar for each day, or for each month of a long period. The amounts are by charge, then day.
Html amounts_chart(const std::map<std::string, std::map<Day, Money>>& amounts, Day first, Day last);

struct BandPoint {
  Hour hour;
  Decimal actual;
  Decimal desired;
  Decimal bottom;
  Decimal top;
  bool charged = false;
};

struct BandNames {
  std::string actual;
  std::string desired;
  std::string unit;
};

/// What happened against what was meant to, with the band in which that is free. Points are by hour.
Html band_chart(const std::vector<BandPoint>& points, const BandNames& names, const Calendar& calendar);

}  // namespace tieout::documents
