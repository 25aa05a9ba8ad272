#include "replay/inputs/feeds.h"

#include <algorithm>
#include <set>

namespace tieout::inputs {
namespace {

constexpr int kDispatchSeconds = 300;
constexpr int kAdvisorySeconds = 900;
constexpr int kLongSeconds = 600;
constexpr int kReachSeconds = 600;
/// Rows further apart than this belong to separate stretches.
constexpr int kBreakSeconds = 2 * kSecondsPerHour;

using Rows = std::vector<Row>;

class FeedReader {
 public:
  FeedReader(const Reading& reading, SampleReach reach, const RowSink& sink)
      : reading_(reading),
        calendar_(reading.calendar),
        sink_(sink),
        reach_(reach == SampleReach::ten_minutes ? kReachSeconds : kSecondsPerHour),
        complete_(!reading.options.get("complete").empty()) {
    read_rows(reading, [&](const Row& row) {
      by_name_[row.key].push_back(row);
      stamps_.insert(row.start);
    });
    for (auto& [name, rows] : by_name_) std::ranges::stable_sort(rows, {}, &Row::start);
  }

  bool cut_short() const { return cut_short_; }

  void run() {
    if (stamps_.empty() || !reading_.diagnostics.clean()) return;
    const Feed feed = reading_.layout.feed;
    if (is_stamped_by_end(feed)) {
      intervals();
    } else {
      drop_unfinished_hour(feed);
      for (auto& [name, rows] : by_name_) {
        if (feed == Feed::nyiso_flows) hold_samples(rows);
        for (const Row& row : rows) sink_(row);
      }
    }
  }

 private:
  void drop_from(Instant first) {
    for (auto& [name, rows] : by_name_)
      std::erase_if(rows, [&](const Row& row) { return row.start >= first; });
  }

  void drop_unfinished_hour(Feed feed) {
    const Hour last = Hour::holding(*stamps_.rbegin());
    if (complete_ || calendar_.day_of(last + 1) != calendar_.day_of(last)) return;
    const bool whole_day_so_far =
        stamps_.size() > 24 && calendar_.clock_at(*stamps_.begin()).second < kLongSeconds;
    if (feed == Feed::nyiso_flows &&
        (!whole_day_so_far || (last + 1).start() - *stamps_.rbegin() <= kDispatchSeconds))
      return;
    drop_from(last.start());
    reading_.notice(
        "unfinished",
        fmt::format("the day is unfinished, so its last hour, {}, was left out. --complete keeps it",
                    calendar_.format(last)));
  }

  /// Each sample holds until the next, and reaches back over what the one before leaves. None goes further
  /// from its stamp than reach_, or into another hour.
  void hold_samples(Rows& rows) {
    for (size_t i = 1; i < rows.size(); ++i) rows[i].start = std::max(rows[i].start, rows[i - 1].start + 1);
    for (size_t i = 0; i < rows.size(); ++i) {
      const Instant stamp = rows[i].start;
      const Hour hour = Hour::holding(stamp);
      const Instant from = i == 0 ? hour.start() : std::max(rows[i - 1].end, hour.start());
      const Instant to =
          i + 1 < rows.size() ? std::min(rows[i + 1].start, (hour + 1).start()) : (hour + 1).start();
      rows[i].start = std::max(from, stamp + -reach_);
      rows[i].end = std::min(to, stamp + reach_);
      cut_short_ = cut_short_ || rows[i].start != from || rows[i].end != to;
      if (rows[i].start != from || (rows[i].end != to && to == (hour + 1).start())) {
        reading_.notice(
            "unsampled",
            fmt::format(
                "part of the hour {} is more than {} minutes from any sample of {}, and was left as a gap",
                calendar_.format(hour), reach_ / 60, rows[i].key));
      }
    }
  }

  void drop_advisory_rows() {
    const std::vector<Instant> stamps(stamps_.begin(), stamps_.end());
    const auto step = [&](size_t i) {
      return i > 0 && stamps[i].seconds % kAdvisorySeconds == 0 ? stamps[i] - stamps[i - 1] : 0;
    };
    size_t last = stamps.size() - 1;
    while (step(last) == kAdvisorySeconds) --last;
    if (last == stamps.size() - 1) return;
    if (step(last) > kDispatchSeconds && step(last) < 2 * int64_t{kAdvisorySeconds}) --last;
    drop_from(stamps[last] + 1);
    reading_.notice("advisory", fmt::format("the rows after {} are 15 minutes apart, so they are advisory "
                                            "and were left out. --complete keeps them",
                                            calendar_.format(stamps[last])));
  }

  /// False if rows with one stamp differ and the user has not chosen.
  bool remove_equal_stamps(Rows& rows) const {
    const std::string_view choice = reading_.options.get("duplicates");
    Rows kept;
    for (Row& row : rows) {
      if (kept.empty() || kept.back().start != row.start) {
        kept.push_back(std::move(row));
      } else if (kept.back().cells != row.cells && choice.empty()) {
        reading_.problem(
            row.line, reading_.layout.time.stamp,
            fmt::format("{} has other prices for {} in row {}. If a spreadsheet dropped the seconds, use "
                        "NYISO's own file; or give --duplicates first or --duplicates last.",
                        row.key, calendar_.format(row.start), kept.back().line));
        return false;
      } else if (kept.back().cells != row.cells) {
        if (choice == "last") kept.back() = std::move(row);
        reading_.notice("equal stamps",
                        fmt::format("row {} was kept, of the differing rows for {} at {}", kept.back().line,
                                    kept.back().key, calendar_.format(kept.back().start)));
      }
    }
    rows = std::move(kept);
    return true;
  }

  /// Where a stretch's first interval starts, if that is known.
  std::optional<Instant> opening(Instant first_end) const {
    const Instant top = Hour::holding(first_end + -1).start();
    const bool opens_day =
        reading_.layout.feed == Feed::nyiso_intervals && calendar_.clock_at(top).second == 0;
    return first_end - top <= (opens_day ? kAdvisorySeconds : kDispatchSeconds) ? std::optional(top)
                                                                                : std::nullopt;
  }

  void emit_stretch(std::span<Row> rows) {
    const auto known = opening(rows.front().end);
    const Instant from = known.value_or((Hour::holding(rows.front().end + -1) + 1).start());
    const Instant to = complete_ ? rows.back().end : Hour::holding(rows.back().end).start();
    if (!known) partial_hours_.insert(Hour::holding(from) - 1);
    if (to != rows.back().end) partial_hours_.insert(Hour::holding(to));
    Instant start = known.value_or(rows.front().end);
    for (Row& row : rows) {
      const Instant end = row.end;
      row.start = std::max(start, from);
      row.end = std::min(end, to);
      if (row.start < row.end) sink_(row);
      if (row.start < row.end && end - start >= kLongSeconds)
        long_.try_emplace({start - end, end}, Row{row.line, row.key, start, end, {}, {}});
      start = end;
    }
  }

  void intervals() {
    if (stamps_.size() > 1 &&
        std::ranges::all_of(stamps_, [](Instant stamp) { return stamp.seconds % kSecondsPerHour == 0; })) {
      refuse(
          "{}: every stamp is on the hour, so these are not interval prices. Give --table da_prices or "
          "--table rt_hourly_prices.",
          reading_.document.shown);
    }
    if (!complete_) drop_advisory_rows();
    for (auto& [name, rows] : by_name_) {
      if (!remove_equal_stamps(rows)) return;
      for (size_t from = 0, to = 1; from < rows.size(); ++to) {
        if (to < rows.size() && rows[to].end - rows[to - 1].end <= kBreakSeconds) continue;
        emit_stretch(std::span(rows).subspan(from, to - from));
        from = to;
      }
    }
    for (const Hour hour : partial_hours_) {
      reading_.notice(
          "partial " + calendar_.format(hour),
          fmt::format("it holds only part of the hour {}, which was left out", calendar_.format(hour)));
    }
    for (const auto& [order, row] : long_) {
      reading_.notice(
          "long interval",
          fmt::format("row {} ends an interval of {} minutes for {} at {}. A row before it may be lost",
                      row.line, (row.end - row.start) / 60, row.key, calendar_.format(row.end)));
    }
  }

  const Reading& reading_;
  const Calendar& calendar_;
  const RowSink& sink_;
  int reach_;
  bool cut_short_ = false;
  bool complete_;
  std::map<std::string, Rows> by_name_;
  std::set<Instant> stamps_;
  std::set<Hour> partial_hours_;
  std::map<std::pair<int64_t, Instant>, Row> long_;  ///< longest first
};

}  // namespace

bool read_settled_rows(const Reading& reading, SampleReach reach, const RowSink& sink) {
  const Feed feed = reading.layout.feed;
  if (!is_stamped_by_end(feed) && feed != Feed::nyiso_hourly && feed != Feed::nyiso_flows) {
    read_rows(reading, sink);
    return false;
  }
  FeedReader reader(reading, reach, sink);
  reader.run();
  return reader.cut_short();
}

}  // namespace tieout::inputs
