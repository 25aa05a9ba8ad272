#include <set>

#include "replay/first_reader/rows.h"

namespace tieout::first_reader {
namespace {

using Series = std::vector<ReadRow>;

/// The start of a last hour that the day leaves unfinished.
std::optional<Instant> unfinished_from(const std::set<Instant>& stamps, Feed feed, const Calendar& calendar) {
  const Hour last = Hour::holding(*stamps.rbegin());
  const bool looks_live =
      feed != Feed::flows || (stamps.size() > 24 && calendar.clock_at(*stamps.begin()).second < 600 &&
                              (last + 1).start() - *stamps.rbegin() > 300);
  return looks_live && calendar.day_of(last + 1) == calendar.day_of(last) ? std::optional(last.start())
                                                                          : std::nullopt;
}

std::optional<Instant> advisory_from(const std::set<Instant>& stamps) {
  auto last = std::prev(stamps.end());
  const auto step = [&] {
    return last != stamps.begin() && last->seconds % 900 == 0 ? *last - *std::prev(last) : 0;
  };
  if (step() != 900) return std::nullopt;
  while (step() == 900) --last;
  if (step() > 300 && step() < 1800) --last;
  return *last + 1;
}

void stretch_samples(Series& rows) {
  for (size_t i = 1; i < rows.size(); ++i) rows[i].start = std::max(rows[i].start, rows[i - 1].start + 1);
  for (size_t i = 0; i < rows.size(); ++i) {
    const Hour hour = Hour::holding(rows[i].start);
    if (i == 0 || rows[i - 1].end <= hour.start()) rows[i].start = hour.start();
    rows[i].end = std::min(i + 1 < rows.size() ? rows[i + 1].start : Instant{INT64_MAX}, (hour + 1).start());
  }
}

Series one_for_each_stamp(Series& rows, const std::string& choice) {
  Series kept;
  for (ReadRow& row : rows) {
    const bool is_new = kept.empty() || kept.back().start != row.start;
    if (!is_new && kept.back().cells == row.cells) continue;
    require(is_new || !choice.empty());
    if (!is_new && choice == "last") kept.pop_back();
    if (is_new || choice == "last") kept.push_back(std::move(row));
  }
  return kept;
}

void send_stretch(std::span<ReadRow> rows, Feed feed, bool is_complete, const Calendar& calendar,
                  const RowSink& sink) {
  const Instant top = Hour::holding(rows.front().end + -1).start();
  const bool opens_day = feed == Feed::intervals && calendar.clock_at(top).second == 0;
  Instant start = rows.front().end - top <= (opens_day ? 900 : 300) ? top : top + kSecondsPerHour;
  const Instant last = is_complete ? rows.back().end : Hour::holding(rows.back().end).start();
  for (ReadRow& row : rows) {
    row.start = std::exchange(start, std::max(start, row.end));
    row.end = std::min(row.end, last);
    if (row.start < row.end) sink(row);
  }
}

}  // namespace

void read_settled(const Document& document, const Layout& layout, const Calendar& calendar,
                  const RowSink& sink) {
  const Feed feed = layout.feed;
  const bool is_by_end = feed == Feed::intervals || feed == Feed::report;
  if (!is_by_end && feed != Feed::hourly && feed != Feed::flows) {
    read_rows(document, layout, calendar, sink);
    return;
  }
  std::map<std::string, Series> by_name;
  std::set<Instant> stamps;
  read_rows(document, layout, calendar, [&](const ReadRow& row) {
    by_name[row.key].push_back(row);
    stamps.insert(row.start);
  });
  if (stamps.empty()) return;
  require(!is_by_end || stamps.size() == 1 ||
          std::ranges::any_of(stamps, [](Instant stamp) { return stamp.seconds % kSecondsPerHour != 0; }));
  const bool is_complete = !document.option("complete").empty();
  const auto unsettled = is_by_end ? advisory_from(stamps) : unfinished_from(stamps, feed, calendar);
  for (auto& [name, rows] : by_name) {
    std::ranges::stable_sort(rows, {}, &ReadRow::start);
    if (unsettled && !is_complete)
      rows.erase(std::ranges::lower_bound(rows, *unsettled, {}, &ReadRow::start), rows.end());
    if (feed == Feed::flows) stretch_samples(rows);
    if (!is_by_end) {
      std::ranges::for_each(rows, sink);
      continue;
    }
    rows = one_for_each_stamp(rows, document.option("duplicates"));
    for (auto from = rows.begin(), to = from; from != rows.end(); from = to) {
      to = std::adjacent_find(from, rows.end(),
                              [](const ReadRow& a, const ReadRow& b) { return b.end - a.end > 7200; });
      if (to != rows.end()) ++to;
      send_stretch({from, to}, feed, is_complete, calendar, sink);
    }
  }
}

}  // namespace tieout::first_reader
