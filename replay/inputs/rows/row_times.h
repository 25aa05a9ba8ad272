#pragma once
// From a record's time fields to instants, through both clock changes.

#include "replay/core/calendar.h"
#include "replay/inputs/layout/layout.h"
#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {

struct RowTime {
  Day day;
  Occurrences start;  ///< two occurrences if only row order can tell
  Occurrences end;    ///< none if the row has only one time
  /// The offset that an EST or EDT label gives, where the label is only a hint.
  std::optional<int> hinted_offset;
  /// For a row that ends at 01:00 as clocks go back: its start, if an earlier row has ended at that 01:00.
  Occurrences start_if_again = {};
};

/// The day has no such hour.
class NoSuchHour : public BadValue {
 public:
  using BadValue::BadValue;
};

class RowTimes {
 public:
  /// Both must outlive it.
  RowTimes(const Layout& layout, const Calendar& calendar);

  /// Throws BadValue, with `blame` set to the field at fault.
  RowTime read(const Record& record, Field& blame) const;

 private:
  WrittenTime parse(std::string_view text) const;
  Day date_of(const WrittenTime& time, std::string_view text) const;
  Day filing_date(std::string_view text) const;
  /// The field's time, with the date and label that stand beside it.
  WrittenTime assemble(const Record& record, Field field, Field& blame) const;
  std::optional<int> fixed_offset(const WrittenTime& time) const;
  Occurrences locate(const WrittenTime& time, ClockTime clock, bool is_end) const;
  Occurrences numbered_hour(const WrittenTime& time, Day day, HourNumber hour) const;
  bool counts_hours(Day day, int hours_in_day, bool labelled) const;
  void start_before(const WrittenTime& time, ClockTime end, RowTime& result) const;
  const HourNumbers& numbers_of(Day day) const;
  Occurrences interval_end(const Record& record, Day day, Field& blame) const;
  /// A statement's row that has only the date on which it ends.
  RowTime days_ending(const WrittenTime& time, std::string_view text) const;
  RowTime whole_days(const WrittenTime& time, std::string_view text) const;
  /// The row's time, less a statement's end.
  RowTime read_start(const Record& record, Field& blame) const;
  /// A date is included, and a time is not.
  Occurrences statement_end(const Record& record, Field& blame) const;

  const Layout& layout_;
  const Notation& notation_;
  std::map<Day, HourNumbers> hour_numbers_by_day_;
  const Calendar& calendar_;
  std::string timezone_;
  std::string hour_numbers_;
};

}  // namespace tieout::inputs
