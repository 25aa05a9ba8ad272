#pragma once
// A bundle's lines are computed from its events alone. Where a rule picks rows by what they hold, one line's
// inputs can mislead another: a row that a later one has replaced, or a subject whose group is not shown.

#include <set>

#include "replay/engine/line.h"

namespace tieout::evidence {

struct SoughtRow {
  uint64_t event = 0;
  uint32_t source = 0;

  auto operator<=>(const SoughtRow&) const = default;
};

/// Computes `lines` from `part`. For each key and time that this looks at, gives the events that decide it in
/// `whole`.
std::set<SoughtRow> deciding_rows(const Books& part, const Books& whole, const std::vector<LineId>& lines);

}  // namespace tieout::evidence
