#pragma once
// Inline SVG, laid out in exact arithmetic so that its bytes never vary.

#include <map>

#include "replay/core/calendar.h"
#include "replay/documents/html.h"

namespace tieout::documents {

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
