#include "replay/inputs/habits.h"

#include <algorithm>
#include <set>

#include "replay/inputs/stamps.h"

namespace tieout::inputs {
namespace {

class Surveyor {
 public:
  Surveyor(const Document& document, const Layout& layout, const Options& options)
      : document_(document), layout_(layout), options_(options) {}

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
    const MarkEvidence evidence = mark_evidence(text_at(record, field));
    if (evidence != MarkEvidence::none && !marks_.contains(evidence)) marks_[evidence] = place(record, field);
  }

  std::optional<WrittenTime> see_date(const Record& record, Field field) {
    const auto time = field ? parse_time(text_at(record, field)) : std::nullopt;
    if (!time || !time->swappable) return time;
    shows_day_first_ = shows_day_first_ || (time->month > 12 && time->day <= 12);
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
    if (open == marks_.end() && layout_.delimiter == ';') open = marks_.find(MarkEvidence::lone_point);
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

  bool is_day_first() const {
    if (const auto option = options_.get("dates"); !option.empty()) return option == "day-first";
    if (shows_month_first_ || two_way_date_.empty()) return false;
    if (shows_day_first_) return true;
    const bool european = habits_.mark == DecimalMark::comma || (layout_.delimiter == ';' && marks_.empty());
    if (!european && !runs_on_day_first()) return false;
    refuse("{} can be read month first or day first, and {}. Give --dates month-first or --dates day-first.",
           two_way_date_,
           european ? "the file was saved with European settings"
                    : "its dates follow one another only if read day first");
  }

  bool are_hours_ending() const {
    if (const auto option = options_.get("hours"); !option.empty() && layout_.feed == Feed::own)
      return option == "ending";
    if (layout_.time.ending) return *layout_.time.ending;
    const auto seen = [&](size_t number) {
      return std::ranges::any_of(hours_, [&](const auto& day) { return day.second.rows[number] > 0; });
    };
    if (says_ending_) return true;
    if (seen(0)) return false;
    if (seen(24) || seen(25)) return true;
    if (bare_hour_.empty()) return false;
    refuse(
        "{} can name an hour by its beginning or its end, and the file has no hour 0 or 24 to show which. "
        "Give --hours beginning or --hours ending.",
        bare_hour_);
  }

  const Document& document_;
  const Layout& layout_;
  const Options& options_;
  Habits habits_;

  std::map<MarkEvidence, std::string> marks_;  ///< where each was first seen
  bool shows_day_first_ = false;
  bool shows_month_first_ = false;
  std::string two_way_date_;
  std::set<std::pair<int, int>> slashed_;  ///< second number, then first

  std::string last_stamp_;
  std::string last_date_;
  std::map<std::pair<std::optional<Day>, std::optional<Day>>, HourNumbers>
      hours_;  ///< by the day in either order
  std::optional<std::pair<HourNumbers*, int>> hour_;
  bool says_ending_ = false;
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
