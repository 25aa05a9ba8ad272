#include "replay/inputs/rows/unsettled.h"

namespace tieout::inputs {

std::vector<StampRun> advisory_runs(std::span<const Instant> stamps, Feed feed, const Calendar& calendar) {
  constexpr size_t kTellingRun = 3;
  const auto step = [&](size_t i) {
    return i > 0 && stamps[i].seconds % kAdvisorySeconds == 0 ? stamps[i] - stamps[i - 1] : 0;
  };
  const auto ends_a_fetch = [&](size_t next) {
    if (next == stamps.size() || stamps[next] < stamps[next - 1] ||
        stamps[next] - stamps[next - 1] > kBreakSeconds)
      return true;
    return feed != Feed::nyiso_report && calendar.day_of(Hour::holding(stamps[next] + -1)) !=
                                             calendar.day_of(Hour::holding(stamps[next - 1] + -1));
  };
  std::vector<StampRun> runs;
  for (size_t first = 1; first < stamps.size(); ++first) {
    size_t last = first;
    while (last < stamps.size() && step(last) == kAdvisorySeconds) ++last;
    if (last == first) continue;
    // The step from the last dispatch to the first advisory row may be of another length.
    const bool has_odd_step =
        step(first - 1) > kDispatchSeconds && step(first - 1) < 2 * int64_t{kAdvisorySeconds};
    if (ends_a_fetch(last) || last - first >= kTellingRun)
      runs.push_back({first - (has_odd_step ? 1 : 0), last});
    first = last;
  }
  return runs;
}

std::vector<Hour> unfinished_hours(std::span<const Instant> stamps, Feed feed, const Calendar& calendar) {
  constexpr int kOpeningSeconds = 600;
  std::vector<Hour> hours;
  for (auto first = stamps.begin(), end = first; first != stamps.end(); first = end) {
    const Day day = calendar.day_of(Hour::holding(*first));
    end = std::lower_bound(first, stamps.end(), calendar.start_of(day + 1).start());
    const Instant last = *std::prev(end);
    const Hour next = Hour::holding(last) + 1;
    const bool is_whole_so_far = end - first > 24 && calendar.clock_at(*first).second < kOpeningSeconds;
    if (calendar.day_of(next) == day &&
        (feed != Feed::nyiso_flows || (is_whole_so_far && next.start() - last > kDispatchSeconds)))
      hours.push_back(next - 1);
  }
  return hours;
}

}  // namespace tieout::inputs
