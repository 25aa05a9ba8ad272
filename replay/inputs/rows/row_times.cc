#include "replay/inputs/rows/row_times.h"

#include "replay/inputs/text/words.h"

#include <algorithm>
#include <utility>

namespace tieout::inputs {
namespace {

using Label = WrittenTime::Label;
using Reach = WrittenTime::Reach;

constexpr int kStandardOffset = -5 * kSecondsPerHour;

Occurrences only(Instant instant) { return {1, instant, instant}; }
int offset_of(Label label) { return kStandardOffset + (label == Label::daylight ? kSecondsPerHour : 0); }
bool is_day_number(std::string_view text) {
  const std::string_view whole = without_marker(text.substr(0, text.find_first_of(".,")));
  return whole.size() == 5 && parse_count(whole);
}
std::string show(ClockTime clock) {
  return fmt::format("{} {:02}:{:02}", clock.day.to_string(), clock.second / kSecondsPerHour,
                     clock.second / 60 % 60);
}

}  // namespace

RowTimes::RowTimes(const Layout& layout, const Calendar& calendar)
    : layout_(layout),
      notation_(layout.notation),
      hour_numbers_by_day_(notation_.hour_numbers),
      calendar_(calendar),
      timezone_(layout.is_users() ? layout.options.get("timezone") : ""),
      hour_numbers_(layout.options.get("hour-numbers")) {
  // If a day of 23 hours has 24 values across the page, one that is 0 stands for the hour that it lacks.
  const size_t first = notation_.stamps_are_ends ? 1 : 0;
  const std::array candidates{first + 2, size_t{2}, first + 23};
  for (auto& [day, numbers] : hour_numbers_by_day_) {
    const auto has = [&](size_t hour) { return numbers.rows[hour] > 0; };
    const auto* const filler = std::ranges::find_if(
        candidates, [&](size_t hour) { return numbers.zeros[hour] == numbers.rows[hour]; });
    if (calendar.start_of(day + 1) - calendar.start_of(day) < 24 && std::ranges::all_of(candidates, has) &&
        filler != candidates.end())
      numbers.rows[*filler] = 0;
  }
}

const HourNumbers& RowTimes::numbers_of(Day day) const {
  static const HourNumbers none;
  const auto found = hour_numbers_by_day_.find(day);
  return found == hour_numbers_by_day_.end() ? none : found->second;
}

WrittenTime RowTimes::parse(std::string_view text) const {
  if (text.empty()) bad_value("it is empty. Fill it in, or remove the row.");
  const auto time = parse_time(text);
  if (!time && is_day_number(text))
    bad_value("{} may be a spreadsheet's count of days. Format the column as a date, and save again.",
              in_quotes(text));
  if (!time)
    bad_value("{} is not a date or time. Write it as {}.", in_quotes(text),
              is_hourly(layout_.table->grain) ? "2010-11-07T01:00-05:00" : "2010-11-01");
  return *time;
}

Day RowTimes::date_of(const WrittenTime& time, std::string_view text) const {
  const auto day = time.reach == Reach::time_only ? std::nullopt : time.date(notation_.day_first);
  if (!day)
    bad_value("{} has no date that exists. Correct it{}.", in_quotes(text),
              time.swappable ? ", or give --dates" : "");
  if (is_hourly(layout_.table->grain) && !calendar_.covers(*day)) {
    bad_value("{} lies outside the ledger's calendar, {} to {}. Check the year.", in_quotes(text),
              calendar_.first_day().to_string(), calendar_.last_day().to_string());
  }
  return *day;
}

Day RowTimes::filing_date(std::string_view text) const {
  const Grain grain = layout_.table->grain;
  const WrittenTime time = parse(text);
  const Day day = date_of(time, text);
  const bool too_wide = time.reach == Reach::quarter
                            ? grain != Grain::quarter
                            : time.reach == Reach::month && grain != Grain::month && grain != Grain::quarter;
  if (too_wide || time.second.value_or(0) != 0)
    bad_value("{} is not a day. Write it as {}.", in_quotes(text), day.to_string());
  if (grain != Grain::effective && filing_day(grain, day) != day) {
    bad_value("{} is not the first day of a {}. Write {}{}.", in_quotes(text), name_of(grain),
              filing_day(grain, day).to_string(), time.swappable ? ", or give --dates" : "");
  }
  return day;
}

WrittenTime RowTimes::assemble(const Record& record, Field field, Field& blame) const {
  blame = field;
  WrittenTime time = parse(text_at(record, field));
  if (time.reach == Reach::time_only && layout_.time.date) {
    blame = layout_.time.date;
    const WrittenTime clock = time;
    time = parse(text_at(record, blame));
    date_of(time, text_at(record, blame));
    time.second = clock.second;
    time.offset = clock.offset;
    time.label = clock.label;
  }
  if (const std::string_view label = text_at(record, layout_.time.label); !label.empty() && !time.offset) {
    blame = layout_.time.label;
    if (!time.take_zone(label))
      bad_value("{} is not a time zone. Write EST, EDT, UTC or an offset such as -05:00.", in_quotes(label));
  }
  blame = field;
  const bool overruled = timezone_ == "eastern" && layout_.time.clock.starts_with('e');
  if (!time.offset && time.label == Label::none && !overruled) time.take_zone(layout_.time.clock);
  return time;
}

std::optional<int> RowTimes::fixed_offset(const WrittenTime& time) const {
  if (time.offset) return time.offset;
  if (time.label == Label::none && timezone_ == "utc" && layout_.time.clock != "et") return 0;
  if (timezone_ == "est") return offset_of(time.label);
  return std::nullopt;
}

Occurrences RowTimes::locate(const WrittenTime& time, ClockTime clock, bool is_end) const {
  if (const auto offset = fixed_offset(time)) return only({clock.as_seconds() - *offset});
  Occurrences occurrences = calendar_.read(clock);
  if (occurrences.count == 0 && is_end && clock.second % kSecondsPerHour == 0)
    return only({clock.as_seconds() - kStandardOffset});
  if (occurrences.count == 0) {
    throw NoSuchHour(fmt::format("{} does not exist: clocks went forward. Correct it, or give --timezone est "
                                 "or --timezone utc if the "
                                 "file keeps one of those all year.",
                                 show(clock)),
                     either("timezone", {"est", "utc"}));
  }
  if (time.label == Label::none || layout_.feed == Feed::nyiso_loads) return occurrences;
  const Instant labelled{clock.as_seconds() - offset_of(time.label)};
  if (labelled == occurrences.earlier || labelled == occurrences.later) return only(labelled);
  if (timezone_ == "eastern") return occurrences;
  if (is_end && calendar_.offset_at(labelled + -1) == offset_of(time.label)) return only(labelled);
  throw BadValue(
      fmt::format(
          "{} is labelled {}, which was not in force then. Give --timezone eastern to go by the clock, or "
          "--timezone est to go by the label.",
          show(clock), time.label == Label::standard ? "EST" : "EDT"),
      either("timezone", {"eastern", "est"}));
}

bool RowTimes::counts_hours(Day day, int hours_in_day, bool labelled) const {
  if (!hour_numbers_.empty()) return hour_numbers_ == "count";
  const HourNumbers& numbers = numbers_of(day);
  const auto rows = [&](size_t hour) { return numbers.rows[hour + (notation_.stamps_are_ends ? 1 : 0)]; };
  if (hours_in_day > 24) {
    if (numbers.starred || numbers.last_is_repeat || (rows(1) > rows(0) && rows(1) > rows(2))) return false;
    if (rows(24) > 0) return true;
    if (numbers.rows[25] > 0) return false;
  } else {
    if (rows(23) > 0) return false;
    if (rows(2) > 0 && (rows(1) > 0 || !notation_.stamps_are_ends)) return true;
  }
  if (labelled) return false;
  throw BadValue(
      fmt::format(
          "{} has {} hours, and its rows do not show whether they are numbered by the clock or counted. Give "
          "--hour-numbers clock or --hour-numbers count.",
          day.to_string(), hours_in_day),
      either("hour-numbers", {"clock", "count"}));
}

Occurrences RowTimes::numbered_hour(const WrittenTime& time, Day day, HourNumber hour) const {
  int index = hour.number - (notation_.stamps_are_ends ? 1 : 0);
  const Hour first = calendar_.start_of(day);
  const int hours_in_day = fixed_offset(time) ? 24 : calendar_.start_of(day + 1) - first;
  const bool counted =
      hours_in_day != 24 && index > 0 && counts_hours(day, hours_in_day, time.label != Label::none);
  const HourNumbers& numbers = numbers_of(day);
  if (!counted && hours_in_day > 24 && hour.number == 25) {
    index = 1;
    hour.starred = true;
  }
  // In UTC, PJM writes the hour that ends at midnight under the next date.
  const int least = layout_.time.joined && fixed_offset(time) ? -1 : 0;
  if (index < least || index >= (counted ? hours_in_day : 24)) {
    throw NoSuchHour(fmt::format("{} has no hour {} {}. Correct it{}.", day.to_string(),
                                 notation_.stamps_are_ends ? "ending" : "beginning", hour.number,
                                 layout_.across && layout_.across->is_of_hours ? ", or leave the cell empty"
                                 : notation_.stamps_are_ends                   ? ", or give --hours beginning"
                                                                               : ", or give --hours ending"));
  }
  if (counted) return only((first + index).start());
  // In spring the hour that begins at 01:00 ends at 03:00, and some files number it so.
  const bool skips_two =
      hours_in_day < 24 && notation_.stamps_are_ends && numbers.rows[2] == 0 && numbers.rows[3] > 0;
  if (skips_two && (hour.number == 2 || hour.number == 3)) index = hour.number == 3 ? 1 : 2;
  const Occurrences occurrences = locate(time, {day, index * kSecondsPerHour}, false);
  if (hour.starred && occurrences.count < 2 && time.label == Label::none)
    throw NoSuchHour(fmt::format("hour {} is marked as repeated, and was not on {}. Remove the {}.",
                                 hour.number, day.to_string(),
                                 layout_.across && layout_.across->is_of_hours ? "value" : "mark"));
  if (hour.starred) return only(occurrences.later);
  return numbers.starred || numbers.rows[25] > 0 ? only(occurrences.earlier) : occurrences;
}

void RowTimes::start_before(const WrittenTime& time, ClockTime end, RowTime& result) const {
  if (end.second == 0 && notation_.midnight_closes_day) end.second = kSecondsPerDay;
  const int length = notation_.row_seconds - notation_.ends_short_by;
  if (time.label != Label::none && timezone_ != "eastern") {
    result.start = only(locate(time, end, true).earlier + -length);
    return;
  }
  ClockTime start{end.day, end.second - length};
  const bool is_on_the_hour = (end.second + notation_.ends_short_by) % kSecondsPerHour == 0;
  if (!fixed_offset(time) && calendar_.read(start).count == 0 && is_on_the_hour)
    start.second -= kSecondsPerHour;
  result.start = locate(time, start, false);
  // The first pass through the repeated hour ends at 02:00, or at a second 01:00.
  if (const Occurrences again = calendar_.read({start.day, start.second + kSecondsPerHour});
      !fixed_offset(time) && end.second == kSecondsPerHour && again.count == 2)
    result.start_if_again = again;
}

RowTime RowTimes::days_ending(const WrittenTime& time, std::string_view text) const {
  const Strings words = words_of(layout_.heading(layout_.time.stamp));
  const Day last = date_of(time, text);
  const bool is_month = contains(words, "month") && last + 1 == (last + 1).month_start();
  if (time.reach == Reach::month || contains(words, "day")) return whole_days(time, text);
  if (!is_month && !contains(words, "week"))
    bad_value(
        "{} is the end of a period whose start is not known. Add a column start, or give --constant "
        "start=DAY.",
        in_quotes(text));
  const Period days = Period::of_days(is_month ? last.month_start() : last - 6, last, calendar_);
  return {last, only(days.start.start()), only(days.end.start()), {}};
}

RowTime RowTimes::whole_days(const WrittenTime& time, std::string_view text) const {
  if (!layout_.table->is_statement() || time.reach == Reach::quarter)
    bad_value("{} has no time of day. Add one, or a column with the hour.", in_quotes(text));
  const Day day = date_of(time, text);
  const Day next = time.reach == Reach::month ? day.plus_months(1) : day + 1;
  return {day, only(calendar_.start_of(day).start()), only(calendar_.start_of(next).start()), {}};
}

Occurrences RowTimes::statement_end(const Record& record, Field& blame) const {
  const std::string_view text = text_at(record, layout_.time.end);
  const WrittenTime end = assemble(record, layout_.time.end, blame);
  if (!end.second) return whole_days(end, text).end;
  ClockTime clock{date_of(end, text), *end.second};
  if (clock.second == 0 && parse(text).reach == Reach::time_only) ++clock.day;
  // 10:59 and 10:59:59 are the last minute and second of an hour.
  const int short_by = (kSecondsPerHour - clock.second % kSecondsPerHour) % kSecondsPerHour;
  if (short_by != 0 && short_by != 1 && short_by != 60)
    bad_value("{} is not on the hour, and a statement is compared by whole hours. Correct it.",
              in_quotes(text));
  const Occurrences at = locate(end, clock, short_by == 0);
  return {at.count, at.earlier + short_by, at.later + short_by};
}

RowTime RowTimes::read(const Record& record, Field& blame) const {
  RowTime time = read_start(record, blame);
  if (layout_.table->is_statement() && !text_at(record, layout_.time.end).empty())
    time.end =
        layout_.row_length().adds_up ? interval_end(record, time.day, blame) : statement_end(record, blame);
  return time;
}

RowTime RowTimes::read_start(const Record& record, Field& blame) const {
  const TimeFields& fields = layout_.time;
  const Grain grain = layout_.table->grain;
  const std::string_view text = text_at(record, fields.stamp);
  blame = fields.stamp;
  if (!is_hourly(grain)) return {filing_date(text), {}, {}, {}};

  if (text.empty() && fields.date && layout_.table->is_statement()) {
    const WrittenTime date = assemble(record, fields.date, blame);
    if (date.second.value_or(0) == 0) return whole_days(date, text_at(record, fields.date));
  }
  const bool takes_numbers = fields.date && notation_.row_seconds == kSecondsPerHour &&
                             (!fields.end || layout_.table->is_statement());
  if (const auto hour = takes_numbers ? parse_hour_number(text) : std::nullopt) {
    const WrittenTime time = assemble(record, fields.date, blame);
    const Day day = date_of(time, text_at(record, fields.date));
    if (time.reach != Reach::day || time.second.value_or(0) != 0)
      bad_value(
          "{} is not a day, and an hour stands beside it. Write it as 2010-11-07, or --ignore the hour's "
          "column.",
          in_quotes(text_at(record, fields.date)));
    blame = fields.stamp;
    const bool closes_day = hour->number == 0 && notation_.midnight_closes_day;
    return {day, numbered_hour(time, day, closes_day ? HourNumber{24} : *hour), {}, {}};
  }

  const WrittenTime time = assemble(record, fields.stamp, blame);
  const bool may_be_midnight =
      notation_.has_times && (!layout_.table->is_statement() || notation_.stamps_are_ends);
  if (!time.second && (!may_be_midnight || time.reach != Reach::day))
    return fields.ending == true && layout_.table->is_statement() ? days_ending(time, text)
                                                                  : whole_days(time, text);
  RowTime result{date_of(time, text), {}, {}, {}};
  const ClockTime clock{result.day, time.second.value_or(0)};
  if (notation_.stamps_are_ends) {
    start_before(time, clock, result);
  } else {
    result.start = locate(time, clock, is_stamped_by_end(layout_.feed));
  }
  if (time.label != Label::none) result.hinted_offset = offset_of(time.label);
  if (grain == Grain::hour && !layout_.row_length().adds_up &&
      result.start.earlier.seconds % kSecondsPerHour != 0) {
    bad_value("{} is not on the hour, and {} holds whole hours. Correct it, or check the table.",
              in_quotes(text), layout_.table->name);
  }
  if (fields.end && !layout_.table->is_statement()) result.end = interval_end(record, clock.day, blame);
  return result;
}

Occurrences RowTimes::interval_end(const Record& record, Day day, Field& blame) const {
  const std::string_view text = text_at(record, layout_.time.end);
  blame = layout_.time.end;
  WrittenTime end = parse(text);
  const bool is_time_only = end.reach == Reach::time_only;
  if (is_time_only && !layout_.time.date) {
    // It shares its date, and any clock, with its start.
    const WrittenTime clock = std::exchange(end, assemble(record, layout_.time.stamp, blame));
    end.second = clock.second;
  } else {
    end = assemble(record, layout_.time.end, blame);
  }
  blame = layout_.time.end;
  ClockTime clock{date_of(end, text), end.second.value_or(0)};
  if (clock.second == 0 && clock.day == day && is_time_only) ++clock.day;
  const Occurrences at = locate(end, clock, true);
  return {at.count, at.earlier + notation_.ends_short_by, at.later + notation_.ends_short_by};
}

}  // namespace tieout::inputs
