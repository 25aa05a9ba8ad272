#pragma once

#include <map>
#include "replay/engine/cell.h"

namespace tieout {

/// Some hours, days or months, as ranges.
class TimeSet {
 public:
  explicit TimeSet(Cadence cadence = Cadence::hour) : cadence_(cadence) {}

  /// Both ends are included.
  void add(int32_t from, int32_t to);
  void add(const TimeSet& more);
  bool empty() const { return ranges_.empty(); }
  /// It must not be empty.
  engine::When first() const { return {cadence_, ranges_.begin()->first}; }
  /// The first several ranges, and how many hours there are in all; of days, how many `noun`s.
  std::string describe(const Calendar& calendar, std::string_view noun = "day") const;

 private:
  Cadence cadence_;
  std::map<int32_t, int32_t> ranges_;  ///< from, to
};

}  // namespace tieout
