#include "replay/first_reader/customs.h"

#include <set>

#include "replay/first_reader/values.h"

namespace tieout::first_reader {
namespace {

struct DateSigns {
  std::optional<Day> in_name;
  std::optional<bool> by_name;
  bool day_first = false;
  bool month_first = false;
  bool dotted = false;
  bool two_way = false;
  bool early_text = false;
  bool late_cell = false;
  bool telling_cell = false;
  std::set<std::pair<int, int>> of_rows;

  std::optional<Moment> see(std::string_view text, bool is_rows) {
    const auto date = text.empty() ? std::nullopt : moment_in(text);
    if (!date || date->reach != Moment::Reach::day) return date;
    if (date->separator == 0) {
      late_cell |= date->day > 12;
      telling_cell |= date->month != date->day;
      return date;
    }
    day_first |= date->month > 12 && date->day <= 12 && (date->separator != '-' || !date->short_year);
    month_first |= date->day > 12;
    early_text |= date->month <= 12 && date->day <= 12;
    dotted |= date->separator == '.';
    for (const bool order : {true, false}) {
      if (in_name && !two_way && date->month != date->day &&
          (date->date(order) == in_name || date->date(order) == *in_name + 1))
        by_name = order;
    }
    two_way |= date->month != date->day;
    if (is_rows) of_rows.emplace(date->day, date->month);
    return date;
  }
};

struct HourSigns {
  std::map<std::pair<std::optional<Day>, std::optional<Day>>, DayOfHours> days;
  DayOfHours* day = nullptr;
  int number = -1;
  bool says_ending = false;
  bool is_bare = false;
  bool has_0000 = false;
  bool has_2400 = false;
  std::array<std::optional<int64_t>, 2> last;
  std::array<int64_t, 2> balance{};  ///< steps forward, less twice those back

  void see(const std::optional<Moment>& dated, const std::optional<Moment>& stamp,
           std::optional<NumberedHour> hour) {
    const int before = std::exchange(number, dated && hour ? hour->number : -1);
    if (!dated) return;
    has_0000 |= stamp && stamp->second == 0;
    has_2400 |= stamp && stamp->second == kSecondsPerDay;
    int second = stamp ? stamp->second.value_or(0) : 0;
    if (hour) {
      day = &days[{dated->date(false), dated->date(true)}];
      day->starred |= hour->starred;
      day->last_is_repeat |= (before == 2 && number == 25) || (before == 25 && number == 3);
      says_ending |= hour->ending;
      is_bare |= !stamp;
      second = number * kSecondsPerHour;
    }
    for (const size_t order : {0U, 1U}) {
      const int64_t now = ClockTime{dated->date(order == 1).value_or(Day()), second}.as_seconds();
      const int64_t then = std::exchange(last[order], now).value_or(now);
      if (now != then) balance[order] += now > then ? 1 : -2;
    }
  }
  bool has(size_t hour) const {
    return std::ranges::any_of(days, [&](const auto& entry) { return entry.second.rows[hour] > 0; });
  }
};

bool has_decimal_comma(const Document& document, const Layout& layout, const std::set<Mark>& marks,
                       bool dotted) {
  if (!document.option("decimal").empty()) return document.option("decimal") == "comma";
  if (marks.contains(Mark::point) || marks.contains(Mark::comma)) return !marks.contains(Mark::point);
  const bool is_european = layout.delimiter == ';' || (dotted && layout.delimiter != ',');
  require(!marks.contains(Mark::lone_comma) && !(is_european && marks.contains(Mark::lone_point)));
  return false;
}

bool has_day_first(const Document& document, const Layout& layout, const DateSigns& dates, bool is_european) {
  if (dates.by_name) return *dates.by_name;
  if (!document.option("dates").empty()) return document.option("dates") == "day-first";
  require(document.sheet.empty() || !dates.telling_cell || dates.late_cell || !dates.two_way ||
          dates.early_text);
  if (dates.month_first || !dates.two_way) return false;
  if (dates.day_first || (dates.dotted && (is_european || layout.delimiter == ';'))) return true;
  const auto& seen = dates.of_rows;
  const bool runs_on = seen.size() >= 2 && layout.table->grain <= Grain::day &&
                       seen.begin()->first == seen.rbegin()->first &&
                       seen.rbegin()->second - seen.begin()->second + 1 == std::ssize(seen);
  require(!is_european && !dates.dotted && !runs_on);
  return false;
}

bool has_hours_ending(const Document& document, const Layout& layout, const HourSigns& hours) {
  if (layout.feed != Feed::own || layout.table->grain != Grain::hour) return false;
  if (const std::string option = document.option("hours"); !option.empty()) {
    require(layout.ending != (option != "ending"));
    return option == "ending";
  }
  if (layout.ending) return *layout.ending;
  if (hours.says_ending || hours.has(0)) return hours.says_ending;
  const bool is_ending = hours.has(24) || hours.has(25) || hours.has_2400;
  require(!(hours.has_0000 && hours.has_2400) && (is_ending || !hours.is_bare));
  return is_ending;
}

}  // namespace

Customs customs_of(const Document& document, const Layout& layout) {
  Customs customs;
  std::set<Mark> marks;
  DateSigns dates;
  HourSigns hours;
  if (const std::string digits = document.file_name.substr(0, 8);
      layout.feed != Feed::own && digits.size() == 8 && parse_count(digits)) {
    if (const auto named = moment_in(digits)) dates.in_name = named->date(false);
  }
  std::pair<std::string, std::string> texts;
  Records records(document, layout);
  for (Record record; records.next(record);) {
    for (size_t i = 0; i < layout.columns.size(); ++i) {
      const Field field = layout.columns[i];
      const ColumnKind kind = layout.table->columns[i].kind;
      if (kind == ColumnKind::number && !marks.contains(Mark::point))
        marks.insert(mark_shown(record.at(field)));
      if (kind == ColumnKind::date)
        dates.see(record.at(field), field == layout.stamp || field == layout.date);
    }
    if (record.at(layout.stamp) != texts.first || record.at(layout.date) != texts.second) {
      texts = {std::string(record.at(layout.stamp)), std::string(record.at(layout.date))};
      const auto date = dates.see(texts.second, true);
      const auto stamp = dates.see(texts.first, true);
      dates.see(record.at(layout.end), false);
      customs.has_times |= stamp && stamp->second;
      hours.see(stamp && stamp->reach != Moment::Reach::time_only ? stamp : date, stamp,
                date && layout.table->grain == Grain::hour ? hour_in(texts.first) : std::nullopt);
    }
    if (hours.number >= 0) ++hours.day->rows[static_cast<size_t>(hours.number)];
  }
  marks.erase(Mark::none);
  customs.has_comma = has_decimal_comma(document, layout, marks, dates.dotted);
  customs.day_first =
      has_day_first(document, layout, dates, customs.has_comma || (layout.delimiter == ';' && marks.empty()));
  customs.hours_ending = has_hours_ending(document, layout, hours);
  customs.ascends = hours.balance[customs.day_first ? 1 : 0] >= 0;
  for (const auto& [days, numbers] : hours.days) {
    if (const auto day = customs.day_first ? days.second : days.first) customs.days[*day] = numbers;
  }
  return customs;
}

}  // namespace tieout::first_reader
