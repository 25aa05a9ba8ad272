#include "replay/inputs/habits.h"

#include <algorithm>
#include <set>

#include "replay/inputs/stamps.h"

namespace tieout::inputs {
namespace {

/// The date with which NYISO starts a file's name.
std::optional<Day> day_in_name(const Document& document, const Layout& layout) {
  constexpr size_t kDigits = 8;
  const std::string_view digits = std::string_view(document.file_name).substr(0, kDigits);
  const auto time = layout.feed != Feed::own && digits.size() == kDigits && parse_count(digits)
                        ? parse_time(digits)
                        : std::nullopt;
  return time ? time->date(false) : std::nullopt;
}

class Surveyor {
 public:
  Surveyor(const Document& document, const Layout& layout, const Options& options)
      : document_(document), layout_(layout), options_(options), named_day_(day_in_name(document, layout)) {}

  void see(const Record& record) {
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      const ColumnKind kind = layout_.table->columns[i].kind;
      if (kind == ColumnKind::number) see_number(record, layout_.columns[i]);
      if (kind == ColumnKind::date) see_date(record, layout_.columns[i]);
    }
    const TimeFields& time = layout_.time;
    if (text_at(record, time.stamp) != last_stamp_ || text_at(record, time.date) != last_date_) {
      last_stamp_ = text_at(record, time.stamp);
      last_date_ = text_at(record, time.date);
      see_time(record);
    }
    if (hour_) ++hour_->first->rows[static_cast<size_t>(hour_->second)];
  }

  Habits conclude() {
    habits_.mark = decimal_mark();
    habits_.day_first = is_day_first();
    habits_.hours_ending = are_hours_ending();
    if (habits_.day_first) habits_.inferences["day first"] = "dates were read day first";
    if (!habits_.day_first && !shows_month_first_ && !two_way_date_.empty() && layout_.feed == Feed::own &&
        options_.get("dates").empty()) {
      habits_.inferences["month first"] =
          "its dates fit either order, and were read month first. --dates day-first reads them the other way";
    }
    if (habits_.hours_ending && !layout_.time.ending && layout_.table->grain == Grain::hour)
      habits_.inferences["hours"] = "each hour was read as named by its end, so that 1 begins at midnight";
    if (!short_year_.empty()) {
      habits_.inferences["short years"] = fmt::format("two-digit years, as in {}, were read as {} to {}",
                                                      short_year_, kFirstShortYear, kFirstShortYear + 99);
    }
    if (is_stamped_by_end(layout_.feed) && !has_seconds_ && off_grid_) {
      habits_.inferences["seconds"] =
          "its stamps have no seconds. If a spreadsheet dropped them, the "
          "intervals' lengths are inexact: use NYISO's own file";
    }
    const auto [ups, downs] = steps_[habits_.day_first ? 1 : 0];
    habits_.ascends = downs * 2 <= ups;
    for (const auto& [days, numbers] : hours_) {
      if (const auto day = habits_.day_first ? days.second : days.first) habits_.hour_numbers[*day] = numbers;
    }
    return habits_;
  }

 private:
  std::string place(const Record& record, Field field) const {
    return fmt::format("{}, row {}, column {}: {}", document_.shown, record.row,
                       layout_.header[field.value_or(0)], in_quotes(text_at(record, field)));
  }

  void see_number(const Record& record, Field field) {
    const std::string_view text = text_at(record, field);
    const MarkEvidence evidence =
        mark_evidence(is_statement(*layout_.table) ? split_side(text).number : text);
    if (evidence != MarkEvidence::none && !marks_.contains(evidence)) marks_[evidence] = place(record, field);
  }

  std::optional<WrittenTime> see_date(const Record& record, Field field) {
    const auto time = field ? parse_time(text_at(record, field)) : std::nullopt;
    if (!time) return time;
    const bool is_row_time =
        field == layout_.time.stamp || field == layout_.time.date || field == layout_.time.end;
    if (time->short_year && short_year_.empty() && !(is_row_time && is_hourly(layout_.table->grain)))
      short_year_ = in_quotes(text_at(record, field));
    if (!time->swappable) {
      if (time->reach != WrittenTime::Reach::day) return time;
      has_late_plain_date_ = has_late_plain_date_ || time->day > 12;
      if (time->month != time->day && plain_date_.empty()) plain_date_ = place(record, field);
      return time;
    }
    // 24-03-04 may as well have its year first.
    const bool telling = time->separator != '-' || !time->short_year;
    shows_day_first_ = shows_day_first_ || (time->month > 12 && time->day <= 12 && telling);
    has_early_text_date_ = has_early_text_date_ || (time->month <= 12 && time->day <= 12);
    dotted_ = dotted_ || time->separator == '.';
    if (named_day_ && two_way_date_.empty() && time->month != time->day) {
      // A day's last interval ends on the next date.
      for (const bool day_first : {true, false}) {
        if (time->date(day_first) == named_day_ || time->date(day_first) == *named_day_ + 1)
          name_shows_day_first_ = day_first;
      }
    }
    shows_month_first_ = shows_month_first_ || time->day > 12;
    if (time->month != time->day && two_way_date_.empty()) two_way_date_ = place(record, field);
    if (field == layout_.time.stamp || field == layout_.time.date) slashed_.emplace(time->day, time->month);
    return time;
  }

  void see_time(const Record& record) {
    const auto date = see_date(record, layout_.time.date);
    const auto stamp = see_date(record, layout_.time.stamp);
    see_date(record, layout_.time.end);
    habits_.has_times = habits_.has_times || (stamp && stamp->second);
    const auto& dated = stamp && stamp->reach != WrittenTime::Reach::time_only ? stamp : date;
    const auto hour =
        date && layout_.table->grain == Grain::hour ? parse_hour_number(last_stamp_) : std::nullopt;
    const int before = hour_ ? hour_->second : -1;
    hour_.reset();
    if (!dated) return;
    if (stamp && stamp->second) {
      has_seconds_ = has_seconds_ || *stamp->second % 60 != 0;
      off_grid_ = off_grid_ || *stamp->second % 300 != 0;
      has_hour_0_ = has_hour_0_ || stamp->second == 0;
      has_hour_24_ = has_hour_24_ || stamp->second == kSecondsPerDay;
    }
    if (hour) {
      HourNumbers& numbers = hours_[{dated->date(false), dated->date(true)}];
      numbers.starred = numbers.starred || hour->starred;
      numbers.last_is_repeat = numbers.last_is_repeat || (before == 2 && hour->number == 25) ||
                               (before == 25 && hour->number == 3);
      hour_ = {&numbers, hour->number};
      says_ending_ = says_ending_ || hour->ending;
      if (!stamp && bare_hour_.empty()) bare_hour_ = place(record, layout_.time.stamp);
    }
    const int second = hour ? hour->number * kSecondsPerHour : (stamp ? stamp->second.value_or(0) : 0);
    for (size_t order = 0; order < 2; ++order) {
      const int64_t now = ClockTime{dated->date(order == 1).value_or(Day()), second}.as_seconds();
      if (previous_[order] && now != *previous_[order])
        ++(now > *previous_[order] ? steps_[order].first : steps_[order].second);
      previous_[order] = now;
    }
  }

  DecimalMark decimal_mark() const {
    if (const auto option = options_.get("decimal"); !option.empty())
      return option == "comma" ? DecimalMark::comma : DecimalMark::point;
    if (marks_.contains(MarkEvidence::point)) return DecimalMark::point;
    if (marks_.contains(MarkEvidence::comma)) return DecimalMark::comma;
    auto open = marks_.find(MarkEvidence::lone_comma);
    const bool looks_european = layout_.delimiter == ';' || (dotted_ && layout_.delimiter != ',');
    if (open == marks_.end() && looks_european) open = marks_.find(MarkEvidence::lone_point);
    if (open == marks_.end()) return DecimalMark::point;
    refuse(
        "{} can be read as thousands or as decimals, and no other number shows which. Give --decimal point "
        "or --decimal comma.",
        open->second);
  }

  /// Month first, the dates would be one day of each month; day first, they follow one another.
  bool runs_on_day_first() const {
    if (slashed_.size() < 2 || layout_.table->grain > Grain::day || is_statement(*layout_.table))
      return false;
    const auto [month, first] = *slashed_.begin();
    return *slashed_.rbegin() == std::pair(month, first + static_cast<int>(slashed_.size()) - 1);
  }

  /// A spreadsheet that opens a file of the other order swaps the dates that it can, and leaves the rest as
  /// text.
  bool is_half_converted() const {
    return !document_.sheet.empty() && !plain_date_.empty() && !has_late_plain_date_ &&
           !two_way_date_.empty() && !has_early_text_date_;
  }

  bool is_day_first() const {
    if (name_shows_day_first_) return *name_shows_day_first_;
    if (const auto option = options_.get("dates"); !option.empty()) return option == "day-first";
    if (is_half_converted()) {
      refuse(
          "{} is a date cell, and every date after the 12th is text, so the spreadsheet may have swapped day "
          "and month. Load the file that it opened; or, if the date cells are right, give --dates for the "
          "others.",
          plain_date_);
    }
    if (shows_month_first_ || two_way_date_.empty()) return false;
    if (shows_day_first_) return true;
    const bool european = habits_.mark == DecimalMark::comma || (layout_.delimiter == ';' && marks_.empty());
    if (dotted_ && (european || layout_.delimiter == ';')) return true;
    if (!european && !dotted_ && !runs_on_day_first()) return false;
    refuse("{} can be read month first or day first, and {}. Give --dates month-first or --dates day-first.",
           two_way_date_,
           european  ? "the file was saved with European settings"
           : dotted_ ? "both are written with dots"
                     : "its dates follow one another only if read day first");
  }

  bool are_hours_ending() const {
    if (layout_.feed != Feed::own || layout_.table->grain != Grain::hour) return false;
    const std::optional<bool> stated = layout_.time.ending;
    if (const auto option = options_.get("hours"); !option.empty()) {
      if (stated && *stated != (option == "ending")) {
        const std::string& heading = layout_.header[layout_.time.stamp.value_or(0)];
        refuse(
            "{}: the column {} disagrees with --hours {}. Load this file without that option; or, if the "
            "heading is wrong, add --column \"{}={}\".",
            document_.shown, in_quotes(heading), option, is_statement(*layout_.table) ? "start" : "hour",
            heading);
      }
      return option == "ending";
    }
    if (stated) return *stated;
    const auto seen = [&](size_t number) {
      return std::ranges::any_of(hours_, [&](const auto& day) { return day.second.rows[number] > 0; });
    };
    if (says_ending_) return true;
    if (seen(0)) return false;
    if (has_hour_24_ && has_hour_0_) {
      refuse(
          "{}: it has both 00:00 and 24:00, so its times can be the hours' beginnings or their ends. Give "
          "--hours beginning or --hours ending.",
          document_.shown);
    }
    if (seen(24) || seen(25) || has_hour_24_) return true;
    if (bare_hour_.empty()) return false;
    refuse(
        "{} can name an hour by its beginning or its end, and the file has no hour 0 or 24 to show which. "
        "Give --hours beginning or --hours ending.",
        bare_hour_);
  }

  const Document& document_;
  const Layout& layout_;
  const Options& options_;
  std::optional<Day> named_day_;
  Habits habits_;

  std::map<MarkEvidence, std::string> marks_;  ///< where each was first seen
  bool shows_day_first_ = false;
  bool shows_month_first_ = false;
  std::optional<bool> name_shows_day_first_;
  bool dotted_ = false;
  std::string two_way_date_;
  std::string plain_date_;  ///< the first that can be read only one way, and would change if swapped
  bool has_late_plain_date_ = false;
  bool has_early_text_date_ = false;
  std::string short_year_;
  std::set<std::pair<int, int>> slashed_;  ///< second number, then first

  std::string last_stamp_;
  std::string last_date_;
  std::map<std::pair<std::optional<Day>, std::optional<Day>>, HourNumbers>
      hours_;  ///< by the day in either order
  std::optional<std::pair<HourNumbers*, int>> hour_;
  bool says_ending_ = false;
  bool has_hour_0_ = false;
  bool has_hour_24_ = false;
  bool has_seconds_ = false;
  bool off_grid_ = false;
  std::string bare_hour_;
  std::array<std::optional<int64_t>, 2> previous_;
  std::array<std::pair<uint64_t, uint64_t>, 2> steps_;  ///< forward and back, in either order
};

}  // namespace

Habits survey(const Document& document, const Layout& layout, const Options& options) {
  Surveyor surveyor(document, layout, options);
  CsvReader reader(document.text, layout.delimiter, layout.body);
  for (Record record; reader.next(record);) surveyor.see(record);
  return surveyor.conclude();
}

}  // namespace tieout::inputs
