#include "replay/inputs/layout/hour_label_detector.h"

#include <algorithm>
#include <utility>

namespace tieout::inputs {

void HourLabelDetector::see_time(const Record& record, const WrittenTimes& times, bool has_value) {
  const auto& [stamp, date, end] = times;
  has_times_ = has_times_ || (stamp && stamp->second);
  const auto& dated = stamp && stamp->reach != WrittenTime::Reach::time_only ? stamp : date;
  day_ = nullptr;
  if (!dated || !has_value) return;
  has_clockless_times_ =
      has_clockless_times_ || !stamp || (!stamp->offset && stamp->label == WrittenTime::Label::none);
  const auto hour = date && is_hourly(layout_.table->grain)
                        ? parse_hour_number(text_at(record, layout_.time.stamp))
                        : std::nullopt;
  const int before = std::exchange(number_, hour ? hour->number : -1);
  has_0000_ = has_0000_ || (stamp && stamp->second == 0);
  has_2400_ = has_2400_ || (stamp && stamp->second == kSecondsPerDay);
  if (hour) {
    day_ = &days_[{dated->date(false), dated->date(true)}];
    day_->starred = day_->starred || hour->starred;
    day_->last_is_repeat =
        day_->last_is_repeat || (before == 2 && number_ == 25) || (before == 25 && number_ == 3);
    says_ending_ = says_ending_ || hour->ending;
    if (!stamp && bare_hour_.empty())
      bare_hour_ = fmt::format("{}: {}", context_.place(record.row, layout_.time.stamp),
                               in_quotes(text_at(record, layout_.time.stamp)));
  }
  see_order(*dated, hour ? hour->number * kSecondsPerHour : stamp.value_or(WrittenTime()).second.value_or(0));
}

void HourLabelDetector::see_order(const WrittenTime& dated, int second) {
  for (size_t order = 0; order < 2; ++order) {
    const ClockTime now{dated.date(order == 1).value_or(Day()), second};
    const std::optional<ClockTime> before = std::exchange(previous_[order], now);
    if (before && now.as_seconds() != before->as_seconds())
      ++(now.as_seconds() > before->as_seconds() ? steps_on_ : steps_back_)[order];
    if (order == 1 || (before && before->as_seconds() == now.as_seconds())) continue;
    const bool is_same_date = before && before->day == now.day;
    // Where 00:00 closes a day, nothing opens with it; in a file by meter and then time, each meter does.
    if (second == 0)
      ++(is_same_date && before->second >= 23 * kSecondsPerHour ? closing_midnights_ : opening_midnights_);
  }
}

void HourLabelDetector::count_row(bool is_zero_across) {
  if (day_ != nullptr) ++day_->rows[static_cast<size_t>(number_)];
  if (day_ != nullptr && is_zero_across) ++day_->zeros[static_cast<size_t>(number_)];
}

bool HourLabelDetector::has_number(size_t number) const {
  return layout_.notation.row_seconds == kSecondsPerHour &&
         std::ranges::any_of(days_, [&](const auto& day) { return day.second.rows[number] > 0; });
}

bool HourLabelDetector::are_stamps_ends() const {
  const Document& document = context_.document;
  const std::optional<bool> stated = layout_.time.ending;
  const Remedies choices = either("hours", {"beginning", "ending"});
  if (layout_.options.has("hours")) {
    const std::string_view option = layout_.options.get("hours");
    if (!stated || *stated == (option == "ending")) return option == "ending";
    const std::string heading =
        layout_.heading(layout_.across && layout_.across->is_of_hours ? layout_.across->headings[0].field
                                                                      : layout_.time.stamp);
    refuse(
        "{}: the column {} disagrees with --hours {}. Load this file without that option; or, if the heading "
        "is wrong, add --column \"{}={}\".",
        document.shown, in_quotes(heading), option, layout_.table->is_statement() ? "start" : "hour",
        heading);
  }
  if (stated) return *stated;
  if (says_ending_) return true;
  if (has_number(0)) return false;
  if (has_2400_ && has_0000_)
    ask(choices,
        "{}: it has both 00:00 and 24:00, so its times can be the hours' beginnings or their ends. Give "
        "--hours beginning or --hours ending.",
        document.shown);
  if (has_number(24) || has_number(25) || has_2400_) return true;
  if (!bare_hour_.empty())
    ask(choices,
        "{} can name an hour by its beginning or its end, and the file has no hour 0 or 24 to show which. "
        "Give --hours beginning or --hours ending.",
        bare_hour_);
  // An interval that is shifted by its length leaves no trace, as an hour of intervals does.
  if (layout_.table->grain == Grain::interval)
    ask(choices,
        "{}: the column {} can hold its intervals' beginnings or their ends. Give --hours beginning or "
        "--hours ending.",
        document.shown, in_quotes(layout_.heading(layout_.time.stamp)));
  return false;
}

void HourLabelDetector::conclude(Layout& layout) const {
  Notation& notation = layout.notation;
  const size_t order = notation.day_first ? 1 : 0;
  notation.has_times = has_times_;
  notation.has_clockless_times = has_clockless_times_;
  notation.ascends = steps_back_[order] * 2 <= steps_on_[order];
  for (const auto& [days, numbers] : days_) {
    if (const auto day = notation.day_first ? days.second : days.first) notation.hour_numbers[*day] = numbers;
  }
  const bool has_both_ends = layout.time.end && !layout.table->is_statement() && layout.time.ending != true;

  if (layout.feed != Feed::own || !is_hourly(layout.table->grain) ||
      (has_both_ends && (layout.table->grain == Grain::interval || !layout.options.has("hours"))))
    return;
  notation.stamps_are_ends = are_stamps_ends();
  notation.midnight_closes_day =
      notation.stamps_are_ends && closing_midnights_ > 0 && opening_midnights_ == 0;
  if (notation.midnight_closes_day)
    context_.notice("midnight", "00:00 follows 23:00 on the same date, and was read as that day's end");
  if (notation.stamps_are_ends && !layout.time.ending)
    context_.notice("hours", "each hour was read as named by its end, so that 1 begins at midnight");
  if (notation.stamps_are_ends || !days_.empty())
    layout.note(notation.stamps_are_ends ? "hours=ending" : "hours=beginning");
}

}  // namespace tieout::inputs
