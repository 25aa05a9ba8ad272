#include "replay/engine/time_set.h"

namespace tieout {

void TimeSet::add(int32_t from, int32_t to) {
  auto next = ranges_.upper_bound(from);
  if (next != ranges_.begin() && std::prev(next)->second >= from - 1) --next;
  while (next != ranges_.end() && next->first <= to + 1) {
    from = std::min(from, next->first);
    to = std::max(to, next->second);
    next = ranges_.erase(next);
  }
  ranges_[from] = to;
}

void TimeSet::add(const TimeSet& more) {
  for (const auto& [from, to] : more.ranges_) add(from, to);
}

std::string TimeSet::describe(const Calendar& calendar, std::string_view noun) const {
  constexpr size_t kRangesShown = 6;
  const auto name = [&](int32_t time) { return engine::When{cadence_, time}.to_string(calendar); };
  Strings shown;
  uint64_t count = 0;
  for (const auto& [from, to] : ranges_) {
    if (shown.size() < kRangesShown) shown.push_back(from == to ? name(from) : name(from) + ".." + name(to));
    count += static_cast<uint64_t>(to - from + 1);
  }
  if (ranges_.size() > kRangesShown)
    shown.push_back(fmt::format("and {} more ranges", ranges_.size() - kRangesShown));
  return join(shown) +
         (count > 1
              ? fmt::format(" ({})", count_of(count, cadence_ == Cadence::day ? noun : name_of(cadence_)))
              : "");
}

}  // namespace tieout
