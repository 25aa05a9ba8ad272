#pragma once
// The rows that NYISO posts during a day, unmarked, and later replaces. Daily files may have been joined, so
// each day is judged as if it stood alone.

#include <span>

#include "replay/core/calendar.h"
#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Rows further apart than this belong to separate stretches.
inline constexpr int kBreakSeconds = 2 * kSecondsPerHour;
inline constexpr int kAdvisorySeconds = 900;

/// The places of some stamps, from `first` up to but not including `last`.
struct StampRun {
  size_t first = 0;
  size_t last = 0;
};

/// Of intervals' ends, in the order in which they were posted.
std::vector<StampRun> advisory_runs(std::span<const Instant> stamps, Feed feed, const Calendar& calendar);
/// Of hourly prices' or flow samples' stamps, ascending and distinct.
std::vector<Hour> unfinished_hours(std::span<const Instant> stamps, Feed feed, const Calendar& calendar);

}  // namespace tieout::inputs
