#pragma once

#include <map>
#include "replay/engine/cell.h"

namespace tieout {

/// Some hours or some days, as ranges.
class TimeSet {
 public:
  explicit TimeSet(bool hourly = true) : hourly_(hourly) {}

  /// Both ends are included.
  void add(int32_t from, int32_t to);
  void add(const TimeSet& more);
  bool empty() const { return ranges_.empty(); }
  /// It must not be empty.
  engine::When first() const { return {hourly_, ranges_.begin()->first}; }
  /// The first several ranges, and how many hours there are in all; of days, how many `noun`s.
  std::string describe(const Calendar& calendar, std::string_view noun = "day") const;

 private:
  bool hourly_;
  std::map<int32_t, int32_t> ranges_;  ///< from, to
};

}  // namespace tieout
