#include "replay/first_reader/customs.h"

namespace tieout::first_reader {
namespace {

Occurrences exactly(int64_t seconds) { return {1, {seconds}, {seconds}}; }

}  // namespace

Timer::Timer(const Document& document, const Layout& layout, const Customs& customs, const Calendar& calendar)
    : layout_(layout),
      customs_(customs),
      calendar_(calendar),
      timezone_(layout.feed == Feed::own ? document.option("timezone") : ""),
      numbering_(document.option("hour-numbers")) {}

Day Timer::day_of(const Moment& moment) const {
  const Day day = required(moment.date(customs_.day_first));
  require(moment.reach != Moment::Reach::time_only &&
          (!is_hourly(layout_.table->grain) || calendar_.covers(day)));
  return day;
}

Day Timer::filed_under(std::string_view text) const {
  const Grain grain = layout_.table->grain;
  const Moment moment = required(moment_in(text));
  const Day day = day_of(moment);
  require(moment.reach == Moment::Reach::day || grain == Grain::quarter ||
          (moment.reach == Moment::Reach::month && grain == Grain::month));
  require(moment.second.value_or(0) == 0 && filing_day(grain, day) == day);
  return day;
}

Moment Timer::assemble(const Record& record, Field field) const {
  Moment moment = required(moment_in(record.at(field)));
  if (moment.reach == Moment::Reach::time_only && layout_.date) {
    const Moment clock = std::exchange(moment, required(moment_in(record.at(layout_.date))));
    day_of(moment);
    std::tie(moment.second, moment.offset, moment.label) = std::tie(clock.second, clock.offset, clock.label);
  }
  require(moment.offset || moment.take_zone(record.at(layout_.label)));
  if (!moment.offset && !moment.label && !(timezone_ == "eastern" && layout_.clock.starts_with('e')))
    moment.take_zone(layout_.clock);
  return moment;
}

std::optional<int> Timer::fixed_offset(const Moment& moment) const {
  if (moment.offset) return moment.offset;
  if (timezone_ == "est") return moment.label.value_or(kEst);
  return !moment.label && timezone_ == "utc" && layout_.clock != "et" ? std::optional(0) : std::nullopt;
}

Occurrences Timer::locate(const Moment& moment, ClockTime clock, bool is_end) const {
  if (const auto offset = fixed_offset(moment)) return exactly(clock.as_seconds() - *offset);
  const Occurrences readings = calendar_.read(clock);
  if (readings.count == 0) {
    require(is_end && clock.second % kSecondsPerHour == 0);
    return exactly(clock.as_seconds() - kEst);
  }
  if (!moment.label || layout_.feed == Feed::loads) return readings;
  const Instant labelled{clock.as_seconds() - *moment.label};
  if (labelled != readings.earlier && labelled != readings.later) {
    if (timezone_ == "eastern") return readings;
    require(is_end && calendar_.offset_at(labelled + -1) == *moment.label);
  }
  return exactly(labelled.seconds);
}

bool Timer::is_counted(const DayOfHours& numbers, bool is_long, bool is_labelled) const {
  if (!numbering_.empty()) return numbering_ == "count";
  const auto rows = std::span(numbers.rows).subspan(customs_.hours_ending ? 1 : 0);
  if (is_long ? numbers.starred || numbers.last_is_repeat || rows[1] > std::max(rows[0], rows[2])
              : rows[23] > 0)
    return false;
  if (is_long ? rows[24] > 0 : rows[2] > 0 && (rows[1] > 0 || !customs_.hours_ending)) return true;
  require(is_labelled || (is_long && numbers.rows[25] > 0));
  return false;
}

Occurrences Timer::numbered(const Moment& moment, Day day, NumberedHour hour) const {
  const DayOfHours& numbers = customs_.days.at(day);
  const Hour first = calendar_.start_of(day);
  const int length = fixed_offset(moment) ? 24 : calendar_.start_of(day + 1) - first;
  int index = customs_.hours_ending ? hour.number - 1 : hour.number;
  if (length != 24 && index > 0 && is_counted(numbers, length > 24, moment.label.has_value())) {
    require(index < length);
    return exactly((first + index).start().seconds);
  }
  const bool is_extra = length > 24 && hour.number == 25;
  if (is_extra || (length < 24 && customs_.hours_ending && hour.number == 3 && numbers.rows[2] == 0))
    index = 1;
  require(index >= 0 && index < 24);
  const Occurrences readings = locate(moment, {day, index * kSecondsPerHour}, false);
  if (hour.starred || is_extra) {
    require(readings.count == 2 || moment.label);
    return exactly(readings.later.seconds);
  }
  return numbers.starred || numbers.rows[25] > 0 ? exactly(readings.earlier.seconds) : readings;
}

Occurrences Timer::ending_at(const Moment& moment, ClockTime clock) const {
  if (moment.label && timezone_ != "eastern")
    return exactly(locate(moment, clock, true).earlier.seconds - kSecondsPerHour);
  const bool is_skipped =
      !fixed_offset(moment) && calendar_.read({clock.day, clock.second - kSecondsPerHour}).count == 0;
  return locate(moment, {clock.day, clock.second - (is_skipped ? 2 : 1) * kSecondsPerHour}, false);
}

Timing Timer::read(const Record& record) const {
  const Grain grain = layout_.table->grain;
  if (!is_hourly(grain)) return {filed_under(record.at(layout_.stamp))};
  if (const auto hour =
          layout_.date && grain == Grain::hour ? hour_in(record.at(layout_.stamp)) : std::nullopt) {
    const Moment date = assemble(record, layout_.date);
    require(date.reach == Moment::Reach::day && date.second.value_or(0) == 0);
    return {day_of(date), numbered(date, day_of(date), *hour)};
  }
  const Moment moment = assemble(record, layout_.stamp);
  require(moment.second || (customs_.has_times && moment.reach == Moment::Reach::day));
  const ClockTime clock{day_of(moment), moment.second.value_or(0)};
  const bool is_end = layout_.feed == Feed::intervals || layout_.feed == Feed::report;
  Timing timing{clock.day,
                customs_.hours_ending ? ending_at(moment, clock) : locate(moment, clock, is_end),
                {},
                moment.label};
  require(grain != Grain::hour || timing.start.earlier.seconds % kSecondsPerHour == 0);
  if (!layout_.end) return timing;
  const Moment end = assemble(record, layout_.end);
  const bool is_next_midnight = end.second.value_or(0) == 0 && day_of(end) == clock.day &&
                                required(moment_in(record.at(layout_.end))).reach == Moment::Reach::time_only;
  timing.end = locate(end, {day_of(end) + (is_next_midnight ? 1 : 0), end.second.value_or(0)}, true);
  return timing;
}

}  // namespace tieout::first_reader
