#pragma once
// Where to start, when an address names no period.

#include "cli/explorer/view.h"

namespace tieout::explorer {

/// The first days of the months in which the ledger holds hourly inputs; or with none, daily or monthly ones.
std::set<Day> held_months(const View& view);
/// The address's period; or else the days from the first to the last of those inputs, within the last twelve
/// months that they reach. Empty if there are none.
std::optional<Period> period_or_latest(const View& view);
/// The address's period; or else the last hour, day or months of a table that a page can list.
Period period_or_last_rows(const View& view, const Table& table);

}  // namespace tieout::explorer
