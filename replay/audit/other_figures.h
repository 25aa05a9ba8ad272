#pragma once
// What our figure for a pairing was as of earlier commits, and what it is an hour earlier or later.
//
// A line can only have been different before the last event that it uses. So each hour of a pairing is
// computed again only as of just before that event, and so on back.

#include "replay/audit/pairing.h"
#include "replay/billing/past.h"

namespace tieout::audit {

struct OtherFigures {
  /// If the billed amount was once ours: the ends of the commits that have changed our figure since, in
  /// order.
  std::vector<uint64_t> changed_by;
  bool lacked_lines = false;  ///< some of today's lines did not yet exist then
  /// -1 or 1, if the billed amount is ours for the span that many hours later.
  int shift = 0;
  bool has_line = false;  ///< today, even if it is zero
  int empty_hours = 0;    ///< in which an hourly charge has no such line
};

/// One for each pairing. Under a what-if, no earlier commit is looked at.
std::vector<OtherFigures> find_other_figures(const billing::PastBooks& now, const Query& query,
                                             const std::vector<const Pairing*>& pairings);

}  // namespace tieout::audit
