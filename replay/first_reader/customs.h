#pragma once
// How a whole document writes numbers, dates and hours, and what its rows' times then mean.

#include "replay/first_reader/moments.h"

namespace tieout::first_reader {

struct DayOfHours {
  std::array<uint64_t, 26> rows{};
  bool starred = false;
  bool last_is_repeat = false;
};

struct Customs {
  bool has_comma = false;
  bool day_first = false;
  bool hours_ending = false;
  bool has_times = false;
  bool ascends = true;
  std::map<Day, DayOfHours> days;
};
Customs customs_of(const Document& document, const Layout& layout);

struct Timing {
  Day day;
  Occurrences start = {};
  Occurrences end = {};
  std::optional<int> label = {};
};

class Timer {
 public:
  /// All must outlive it.
  Timer(const Document& document, const Layout& layout, const Customs& customs, const Calendar& calendar);
  Timing read(const Record& record) const;

 private:
  Day day_of(const Moment& moment) const;
  Moment assemble(const Record& record, Field field) const;
  std::optional<int> fixed_offset(const Moment& moment) const;
  Occurrences locate(const Moment& moment, ClockTime clock, bool is_end) const;
  bool is_counted(const DayOfHours& numbers, bool is_long, bool is_labelled) const;
  Occurrences numbered(const Moment& moment, Day day, NumberedHour hour) const;
  Occurrences ending_at(const Moment& moment, ClockTime clock) const;
  Day filed_under(std::string_view text) const;

  const Layout& layout_;
  const Customs& customs_;
  const Calendar& calendar_;
  std::string timezone_;
  std::string numbering_;
};

}  // namespace tieout::first_reader
