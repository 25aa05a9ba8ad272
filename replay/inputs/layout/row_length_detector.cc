#include "replay/inputs/layout/row_length_detector.h"

#include "replay/inputs/layout/stated_units.h"
#include "replay/inputs/text/words.h"

#include <algorithm>
#include <utility>

namespace tieout::inputs {
namespace {

int short_of_five_minutes(int second) {
  return (kDispatchSeconds - second % kDispatchSeconds) % kDispatchSeconds;
}

}  // namespace

void RowLengthDetector::see(const Record& record, const WrittenTimes& times) {
  const Layout& layout = context_.layout;
  if (!times.stamp || !times.stamp->second) return;
  const int second = *times.stamp->second;
  // A date cell shows its seconds even if the file that it came from had none.
  has_seconds_ =
      has_seconds_ || second % 60 != 0 || (times.stamp->has_seconds && context_.document.sheet.empty());
  stamps_.insert(second % kSecondsPerDay);
  if (times.end && times.end->second) {
    ends_short_by_.insert(short_of_five_minutes(second) == 0 ? short_of_five_minutes(*times.end->second)
                                                             : -1);
    if (const int length = *times.end->second - second; length > 0)
      shortest_ = std::min(shortest_.value_or(length), length);
  } else if (layout.time.ending == true) {
    ends_short_by_.insert(short_of_five_minutes(second));
  }
  if (off_the_hour_.empty() &&
      (second % kSecondsPerHour != 0 || shortest_.value_or(kSecondsPerHour) < kSecondsPerHour - 60)) {
    const Field field = second % kSecondsPerHour != 0 ? layout.time.stamp : layout.time.end;
    off_the_hour_ =
        fmt::format("{}: {}", context_.place(record.row, field), in_quotes(text_at(record, field)));
  }
}

int RowLengthDetector::smallest_step() const {
  int least = 0;
  int before = stamps_.size() < 2 ? 0 : *stamps_.rbegin() - kSecondsPerDay;
  for (const int second : stamps_.size() < 2 ? std::set<int>() : stamps_) {
    const int step = second - std::exchange(before, second);
    least = least == 0 ? step : std::min(least, step);
  }
  return least;
}

void RowLengthDetector::refuse_short_rows(int seconds) const {
  const Layout& layout = context_.layout;
  const Table& table = *layout.table;
  const std::string said =
      fmt::format("{} is not on the hour. Its rows are {} apart, and {} holds whole hours.", off_the_hour_,
                  count_of(static_cast<uint64_t>(seconds / 60), "minute"), table.name);
  if (table.name == "pjm_prices") refuse("{} Download PJM's hourly prices, rt_hrl_lmps.", said);
  if (market_of(table.name) != Market::unsaid) {
    Strings settings{"table=rt_prices"};
    if (layout.feed == Feed::own && !layout.time.end)
      settings.push_back(fmt::format("minutes={}", seconds / 60));
    ask({settings}, "{} Prices by interval belong in rt_prices: give --table rt_prices{}.", said,
        settings.size() > 1 ? fmt::format(" --minutes {}", seconds / 60) : "");
  }
  if (layout.feed != Feed::own || std::ranges::none_of(table.columns, [&](const Column& column) {
        return target_unit(table, column).has_value();
      }))
    refuse("{} Choose another table, or a file of hours.", said);
  ask({{"add-up=yes"}}, "{} If they are intervals to be summed into hours, give --add-up.", said);
}

void RowLengthDetector::require_length_of_intervals(Layout& layout) const {
  if (layout.options.has("minutes") || layout.time.end || layout.feed != Feed::own) return;
  const int step =
      layout.across && layout.across->is_of_hours && stamps_.empty() ? kSecondsPerHour : smallest_step();
  const std::string minutes = step > 0 && step % 60 == 0 ? std::to_string(step / 60) : "N";
  ask({{"minutes=" + minutes}},
      "{}, row {}: {} needs the column {} too. Add it, map another with --column, or give each row's length "
      "with --minutes {}.",
      context_.document.shown, layout.header_row, layout.table->name,
      layout.time.ending == true ? "start" : "end", minutes);
}

void RowLengthDetector::conclude(Layout& layout) const {
  Notation& notation = layout.notation;
  const Grain grain = layout.table->grain;
  if (is_stamped_by_end(layout.feed) && !has_seconds_ &&
      std::ranges::any_of(stamps_, short_of_five_minutes)) {
    context_.notice("seconds",
                    "its stamps have no seconds. If a spreadsheet dropped them, the intervals' lengths are "
                    "inexact: use NYISO's own file");
  }
  if (layout.feed == Feed::own && ends_short_by_.size() == 1 &&
      (ends_short_by_.contains(1) || ends_short_by_.contains(60)) &&
      (!layout.table->is_statement() || !layout.time.end || layout.row_length().adds_up)) {
    notation.ends_short_by = *ends_short_by_.begin();
    context_.notice("short ends",
                    fmt::format("each row's end was read as its last {}, so that :59 ends the hour",
                                notation.ends_short_by == 1 ? "second" : "minute"));
  }
  const int given = layout.feed == Feed::own
                        ? static_cast<int>(parse_count(layout.options.get("minutes")).value_or(0)) * 60
                        : 0;
  if (grain == Grain::interval) require_length_of_intervals(layout);
  if (grain == Grain::interval && given != 0) notation.row_seconds = given;
  if (grain != Grain::hour) return;
  const int step = shortest_ ? *shortest_ + notation.ends_short_by : smallest_step();
  if (!layout.row_length().adds_up || layout.feed != Feed::own) {
    const auto off = std::ranges::count_if(stamps_, [](int second) { return second % kSecondsPerHour != 0; });
    if (step >= 60 && step < kSecondsPerHour && (shortest_ || 3 * off >= std::ssize(stamps_)) &&
        kSecondsPerHour % step == 0 && !off_the_hour_.empty())
      refuse_short_rows(step);
    if (given != 0 && given != kSecondsPerHour && !layout.time.end)
      ask({{"add-up=yes"}},
          "{}: {} holds whole hours, and --minutes is {}. Give --add-up too, or leave it out.",
          context_.document.shown, layout.table->name, given / 60);
    return;
  }
  if (layout.time.end) return;
  const bool has_only_hours = off_the_hour_.empty() && stamps_.size() != 1;
  notation.row_seconds = given != 0 ? given : has_only_hours ? kSecondsPerHour : step;
  if (notation.row_seconds == 0 || notation.row_seconds % 60 != 0 ||
      kSecondsPerHour % notation.row_seconds != 0)
    ask({{"minutes=N"}}, "{}: {}. Give --minutes with a length that divides the hour.",
        context_.document.shown,
        given != 0 ? fmt::format("an hour cannot be made of intervals of {} minutes", given / 60)
                   : "its stamps do not show how long an interval is");
  if (given == 0)
    context_.notice(
        "minutes",
        fmt::format("each interval was taken as {} minutes long, the smallest step between its stamps",
                    notation.row_seconds / 60));
  layout.note(fmt::format("minutes={}", notation.row_seconds / 60));
}

}  // namespace tieout::inputs
