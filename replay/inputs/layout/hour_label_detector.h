#pragma once

#include "replay/inputs/layout/layout.h"
#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {

/// Whether a document's stamps are its rows' beginnings or ends, how its days number their hours, and whether
/// its rows are in time order.
class HourLabelDetector {
 public:
  explicit HourLabelDetector(const ReadContext& context) : context_(context), layout_(context.layout) {}

  /// For each record whose times differ from the one before. An empty cell across the page has no value.
  void see_time(const Record& record, const WrittenTimes& times, bool has_value);
  /// For each record with a value.
  void count_row(bool is_zero_across);
  /// The layout's order of dates and length of rows must be known.
  void conclude(Layout& layout) const;

 private:
  void see_order(const WrittenTime& dated, int second);
  bool has_number(size_t number) const;
  bool are_stamps_ends() const;

  const ReadContext& context_;
  const Layout& layout_;
  /// By the day in either order of dates.
  std::map<std::pair<std::optional<Day>, std::optional<Day>>, HourNumbers> days_;
  HourNumbers* day_ = nullptr;  ///< of the record at hand, if it has an hour's number
  int number_ = -1;
  bool says_ending_ = false;
  bool has_times_ = false;
  bool has_clockless_times_ = false;
  bool has_0000_ = false;
  bool has_2400_ = false;
  std::string bare_hour_;
  std::array<std::optional<ClockTime>, 2> previous_;
  std::array<uint64_t, 2> steps_on_{};
  std::array<uint64_t, 2> steps_back_{};
  uint64_t closing_midnights_ = 0;  ///< 00:00 after 23:00 or later, on the same date
  uint64_t opening_midnights_ = 0;
};

}  // namespace tieout::inputs
