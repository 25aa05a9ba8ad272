#pragma once
// Where to start, when an address names no period.

#include "cli/explorer/view.h"

namespace tieout::explorer {

/// The first days of the months in which the ledger holds hourly inputs, or others that give lines.
std::set<Day> held_months(const View& view);
/// The days from the first to the last of those inputs, within the last twelve months that they reach. Empty
/// if there are none.
std::optional<Period> latest_period(const View& view);
/// The same, or a refusal.
Period latest_period_to_settle(const View& view);
/// All of a table's times; or of a large hourly one, its last day or hour.
Period latest_rows(const View& view, const Table& table);

}  // namespace tieout::explorer
