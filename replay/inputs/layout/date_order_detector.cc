#include "replay/inputs/layout/date_order_detector.h"

namespace tieout::inputs {

DateOrderDetector::DateOrderDetector(const ReadContext& context)
    : context_(context), layout_(context.layout) {
  constexpr size_t kDigits = 8;
  const std::string digits = context.document.file_name.substr(0, kDigits);
  if (layout_.feed != Feed::own && digits.size() == kDigits && parse_count(digits)) {
    if (const auto time = parse_time(digits)) named_day_ = time->date(false);
  }
}

std::string DateOrderDetector::place(const Record& record, Field field) const {
  return fmt::format("{}: {}", context_.place(record.row, field), in_quotes(text_at(record, field)));
}

void DateOrderDetector::see_columns(const Record& record) {
  for (size_t i = 0; i < layout_.columns.size(); ++i) {
    if (layout_.table->columns[i].kind == ColumnKind::date) see(record, layout_.columns[i]);
  }
}

std::optional<WrittenTime> DateOrderDetector::see(const Record& record, Field field) {
  const auto time = field ? parse_time(text_at(record, field)) : std::nullopt;
  if (!time) return time;
  const bool is_start = field == layout_.time.stamp || field == layout_.time.date;
  if (time->short_year && short_year_.empty() &&
      !((is_start || field == layout_.time.end) && is_hourly(layout_.table->grain)))
    short_year_ = in_quotes(text_at(record, field));
  if (!time->swappable) {
    if (time->reach != WrittenTime::Reach::day || layout_.is_constant(field)) return time;
    has_late_plain_date_ = has_late_plain_date_ || time->day > 12;
    if (time->month != time->day && plain_date_.empty()) plain_date_ = place(record, field);
    return time;
  }
  // 24-03-04 may as well have its year first.
  const bool telling = time->separator != '-' || !time->short_year;
  shows_day_first_ = shows_day_first_ || (time->month > 12 && time->day <= 12 && telling);
  shows_month_first_ = shows_month_first_ || time->day > 12;
  has_early_text_date_ = has_early_text_date_ || (time->month <= 12 && time->day <= 12);
  has_dots_ = has_dots_ || time->separator == '.';
  if (is_start) slashed_.emplace(time->day, time->month);
  if (time->month == time->day || !two_way_date_.empty()) return time;
  two_way_date_ = place(record, field);
  // A day's last interval ends on the next date.
  for (const bool day_first : {true, false}) {
    if (named_day_ && (time->date(day_first) == named_day_ || time->date(day_first) == *named_day_ + 1))
      name_shows_day_first_ = day_first;
  }
  return time;
}

/// Month first, the dates would be one day of each month; day first, they follow one another.
bool DateOrderDetector::runs_on_day_first() const {
  if (slashed_.size() < 2 || layout_.table->grain > Grain::day || layout_.table->is_statement()) return false;
  const auto [month, first] = *slashed_.begin();
  return *slashed_.rbegin() == std::pair(month, first + static_cast<int>(slashed_.size()) - 1);
}

/// A spreadsheet that opens a file of the other order swaps the dates that it can, and leaves the rest as
/// text.
bool DateOrderDetector::is_half_converted() const {
  return !context_.document.sheet.empty() && !plain_date_.empty() && !has_late_plain_date_ &&
         !two_way_date_.empty() && !has_early_text_date_;
}

bool DateOrderDetector::is_day_first(bool is_european) const {
  if (name_shows_day_first_) return *name_shows_day_first_;
  if (layout_.options.has("dates")) return layout_.options.get("dates") == "day-first";
  if (is_half_converted()) {
    refuse(
        "{} is a date cell, and every date after the 12th is text, so the spreadsheet may have swapped day "
        "and month. Load the "
        "file that it opened; or, if the date cells are right, give --dates for the others.",
        plain_date_);
  }
  if (shows_month_first_ || two_way_date_.empty()) return false;
  if (shows_day_first_ || (has_dots_ && (is_european || layout_.delimiter == ';'))) return true;
  if (!is_european && !has_dots_ && !runs_on_day_first()) return false;
  ask(either("dates", {"month-first", "day-first"}),
      "{} can be read month first or day first, and {}. Give --dates month-first or --dates day-first.",
      two_way_date_,
      is_european ? "the file was saved with European settings"
      : has_dots_ ? "both are written with dots"
                  : "its dates follow one another only if read day first");
}

void DateOrderDetector::conclude(bool has_decimal_marks, Layout& layout) const {
  const bool day_first = layout.notation.day_first = is_day_first(
      layout.notation.mark == DecimalMark::comma || (layout.delimiter == ';' && !has_decimal_marks));
  if (day_first) context_.notice("day first", "dates were read day first");
  if (!day_first && !shows_month_first_ && !two_way_date_.empty() && layout.feed == Feed::own &&
      !layout.options.has("dates"))
    context_.notice(
        "month first",
        "its dates fit either order, and were read month first. --dates day-first reads them the other way");
  if (!short_year_.empty())
    context_.notice("short years", fmt::format("two-digit years, as in {}, were read as {} to {}",
                                               short_year_, kFirstShortYear, kFirstShortYear + 99));
  if (!two_way_date_.empty()) layout.note(day_first ? "dates=day-first" : "dates=month-first");
}

}  // namespace tieout::inputs
