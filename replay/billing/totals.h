#pragma once
// Sums of lines, grouped by time and by name.

#include "replay/engine/settlement.h"

namespace tieout::billing {

/// The groupings that need no rule: hour, day, week, month, quarter, year, rule, charge and so on.
const Strings& standard_groupings();
bool is_time_grouping(std::string_view name);

struct Sum {
  Strings names;  ///< one for each grouping
  uint64_t lines = 0;
  Money amount = {};
};

/// By a key that sorts as the groupings do. A time's part of it counts from the period's start, so the first
/// days of two periods have the same key.
using Sums = std::map<std::string, Sum>;

/// For the query's party the amounts are net, as they are for each name under the grouping `party`. Refuses a
/// grouping that is neither a standard one nor a key of some charge.
Sums sum_lines(Settlement& settlement, const Strings& groupings, Remarks& remarks);

/// Adds an empty sum for each key that only `other` has. A time takes its name in `period`, if that has it.
void add_keys(Sums& sums, const Sums& other, const Strings& groupings, Period period,
              const Calendar& calendar);

}  // namespace tieout::billing
