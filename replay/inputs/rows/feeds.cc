#include "replay/inputs/rows/feeds.h"

#include <algorithm>
#include <set>

#include "replay/inputs/rows/unsettled.h"

namespace tieout::inputs {
namespace {

constexpr int kLongSeconds = 600;
constexpr int kReachSeconds = 600;

using Rows = std::vector<ReadRow>;

class FeedReader {
 public:
  FeedReader(const ReadContext& context, const Calendar& calendar, const RowSink& sink)
      : context_(context),
        calendar_(calendar),
        sink_(sink),
        feed_(context.layout.feed),
        complete_(context.layout.options.has("complete")) {}

  Strings run() {
    Strings derivations =
        read_rows(context_, calendar_, [&](const ReadRow& row) { by_name_[row.key].push_back(row); });
    if (by_name_.empty() || !context_.diagnostics.clean()) return derivations;
    if (is_stamped_by_end(feed_) && !complete_) drop_overtaken_advisory_rows();
    for (auto& [name, rows] : by_name_) std::ranges::stable_sort(rows, {}, &ReadRow::start);
    if (is_stamped_by_end(feed_)) {
      intervals();
      return derivations;
    }
    if (!complete_) drop_unfinished_hours();
    for (auto& [name, rows] : by_name_) {
      if (feed_ == Feed::nyiso_flows) hold_samples(rows);
      for (const ReadRow& row : rows) sink_(row);
    }
    return derivations;
  }

 private:
  std::vector<Instant> all_stamps() const {
    std::set<Instant> stamps;
    for (const auto& [name, rows] : by_name_) {
      for (const ReadRow& row : rows) stamps.insert(stamps.end(), row.start);
    }
    return {stamps.begin(), stamps.end()};
  }

  /// Both ends are included.
  void drop(Instant first, Instant last) {
    for (auto& [name, rows] : by_name_)
      rows.erase(std::ranges::lower_bound(rows, first, {}, &ReadRow::start),
                 std::ranges::upper_bound(rows, last, {}, &ReadRow::start));
  }

  void drop_unfinished_hours() {
    for (const Hour hour : unfinished_hours(all_stamps(), feed_, calendar_)) {
      drop(hour.start(), (hour + 1).start() + -1);
      context_.notice(
          "unfinished",
          fmt::format("the day is unfinished, so its last hour, {}, was left out. --complete keeps it",
                      calendar_.format(hour)));
    }
  }

  /// Each sample holds until the next, and reaches back over what the one before leaves. None goes further
  /// from its stamp than kReachSeconds, or into another hour.
  void hold_samples(Rows& rows) {
    for (size_t i = 1; i < rows.size(); ++i) rows[i].start = std::max(rows[i].start, rows[i - 1].start + 1);
    for (size_t i = 0; i < rows.size(); ++i) {
      const Instant stamp = rows[i].start;
      const Hour hour = Hour::holding(stamp);
      const Instant from = i == 0 ? hour.start() : std::max(rows[i - 1].end, hour.start());
      const Instant to =
          i + 1 < rows.size() ? std::min(rows[i + 1].start, (hour + 1).start()) : (hour + 1).start();
      rows[i].start = std::max(from, stamp + -kReachSeconds);
      rows[i].end = std::min(to, stamp + kReachSeconds);

      if (rows[i].start != from || (rows[i].end != to && to == (hour + 1).start())) {
        context_.notice(
            "unsampled",
            fmt::format(
                "part of the hour {} is more than {} minutes from any sample of {}, and was left as a gap",
                calendar_.format(hour), kReachSeconds / 60, rows[i].key));
      }
    }
  }

  void note_advisory(std::span<const Instant> stamps, StampRun run) {
    if (!advisory_from_.insert(stamps[run.first]).second) return;
    context_.notice("advisory", fmt::format("the rows after {} are 15 minutes apart, so they are advisory "
                                            "and were left out. --complete keeps them",
                                            calendar_.format(stamps[run.first - 1])));
  }

  /// Where a later fetch of the same hours follows an earlier one, only the order of the rows shows the
  /// advisory ones.
  void drop_overtaken_advisory_rows() {
    constexpr size_t kRowsForEachFetch = 5;
    for (auto& [name, rows] : by_name_) {
      std::ranges::stable_sort(rows, {}, &ReadRow::line);
      std::vector<Instant> stamps;
      size_t steps_back = 0;
      for (const ReadRow& row : rows) {
        steps_back += !stamps.empty() && row.start < stamps.back() ? 1U : 0U;
        stamps.push_back(row.start);
      }
      if (steps_back == 0 || steps_back * kRowsForEachFetch > rows.size()) continue;
      for (const StampRun run : advisory_runs(stamps, feed_, calendar_)) {
        note_advisory(stamps, run);
        for (size_t i = run.first; i < run.last; ++i) rows[i].line = 0;
      }
      std::erase_if(rows, [](const ReadRow& row) { return row.line == 0; });
    }
  }

  /// Whether a row's interval starts where the row before it ends.
  bool follows_on(Instant before, Instant end) const {
    const auto advisory = advisory_from_.upper_bound(before);
    // A frame says when each interval starts, though wrongly where NYISO left out a stamp.
    if (end - before <= kLongSeconds) return true;
    return end - before <= (feed_ == Feed::frame_intervals ? kAdvisorySeconds : kBreakSeconds) &&
           (advisory == advisory_from_.end() || *advisory >= end);
  }

  /// False if rows with one stamp differ and the user has not chosen.
  bool remove_equal_stamps(Rows& rows) const {
    const std::string_view choice = context_.layout.options.get("duplicates");
    Rows kept;
    for (ReadRow& row : rows) {
      if (kept.empty() || kept.back().start != row.start) {
        kept.push_back(std::move(row));
      } else if (kept.back().cells != row.cells && choice.empty()) {
        context_.problem(
            row.line, context_.layout.time.stamp,
            fmt::format("{} has other prices for {} in row {}. If a spreadsheet dropped the seconds, use "
                        "NYISO's own file; or give --duplicates first or --duplicates last.",
                        row.key, calendar_.format(row.start), kept.back().line),
            either("duplicates", {"first", "last"}));
        return false;
      } else if (kept.back().cells != row.cells) {
        if (choice == "last") kept.back() = std::move(row);
        context_.notice("equal stamps",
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
    if (feed_ == Feed::frame_intervals) return std::max(top, first_end + -kDispatchSeconds);
    const bool opens_day = feed_ == Feed::nyiso_intervals && calendar_.clock_at(top).second == 0;
    return first_end - top <= (opens_day ? kAdvisorySeconds : kDispatchSeconds) ? std::optional(top)
                                                                                : std::nullopt;
  }

  void emit_stretch(std::span<ReadRow> rows) {
    const auto known = opening(rows.front().end);
    const Instant from = known.value_or((Hour::holding(rows.front().end + -1) + 1).start());
    const Instant to = complete_ || feed_ == Feed::frame_intervals ? rows.back().end
                                                                   : Hour::holding(rows.back().end).start();
    if (!known) partial_hours_.insert(Hour::holding(from) - 1);
    if (to != rows.back().end) partial_hours_.insert(Hour::holding(to));
    Instant start = known.value_or(rows.front().end);
    for (ReadRow& row : rows) {
      const Instant end = row.end;
      row.start = std::max(start, from);
      row.end = std::min(end, to);
      if (row.start < row.end) sink_(row);
      if (row.start < row.end && end - start >= kLongSeconds)
        long_.try_emplace({start - end, end}, ReadRow{row.line, row.key, start, end, {}, {}});
      start = end;
    }
  }

  void intervals() {
    const std::vector<Instant> stamps = all_stamps();
    if (stamps.size() > 1 &&
        std::ranges::all_of(stamps, [](Instant stamp) { return stamp.seconds % kSecondsPerHour == 0; })) {
      ask(either("table", {"da_prices", "rt_hourly_prices"}),
          "{}: every stamp is on the hour, so these are not interval prices. Give --table da_prices or "
          "--table rt_hourly_prices.",
          context_.document.shown);
    }
    for (const StampRun run : complete_ ? std::vector<StampRun>() : advisory_runs(stamps, feed_, calendar_)) {
      note_advisory(stamps, run);
      drop(stamps[run.first], stamps[run.last - 1]);
    }
    for (auto& [name, rows] : by_name_) {
      if (!remove_equal_stamps(rows)) return;
      for (size_t from = 0, to = 1; from < rows.size(); ++to) {
        if (to < rows.size() && follows_on(rows[to - 1].end, rows[to].end)) continue;
        emit_stretch(std::span(rows).subspan(from, to - from));
        from = to;
      }
    }
    for (const Hour hour : partial_hours_) {
      context_.notice(
          "partial " + calendar_.format(hour),
          fmt::format("it holds only part of the hour {}, which was left out", calendar_.format(hour)));
    }
    for (const auto& [order, row] : long_) {
      context_.notice(
          "long interval",
          fmt::format("row {} ends an interval of {} minutes for {} at {}. A row before it may be lost",
                      row.line, (row.end - row.start) / 60, row.key, calendar_.format(row.end)));
    }
  }

  const ReadContext& context_;
  const Calendar& calendar_;
  const RowSink& sink_;
  Feed feed_;
  bool complete_;
  std::map<std::string, Rows> by_name_;
  std::set<Instant> advisory_from_;  ///< the first stamp of each run that was left out
  std::set<Hour> partial_hours_;
  std::map<std::pair<int64_t, Instant>, ReadRow> long_;  ///< longest first
};

}  // namespace

Strings read_settled_rows(const ReadContext& context, const Calendar& calendar, const RowSink& sink) {
  const Feed feed = context.layout.feed;
  if (!is_stamped_by_end(feed) && feed != Feed::nyiso_hourly && feed != Feed::nyiso_flows)
    return read_rows(context, calendar, sink);
  return FeedReader(context, calendar, sink).run();
}

}  // namespace tieout::inputs
