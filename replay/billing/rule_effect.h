#pragma once
// What other rules would change in money.

#include "replay/billing/line_change.h"

namespace tieout::billing {

struct Uncompared {
  uint64_t lines = 0;  ///< that one side computes and the other cannot
  GapReport gaps;      ///< of both sides
};

/// Sends each line of the query that bills something else under `after`, in order.
void compare_rules(const Books& before, const Books& after, const Query& query, Uncompared& left_out,
                   const std::function<void(const LineChange&)>& take);

/// The months in which a table by the hour, day or month has rows.
std::vector<Period> months_with_inputs(const Books& books);

}  // namespace tieout::billing
