#pragma once
// How two versions of an input event differ.

#include "replay/core/calendar.h"
#include "replay/core/cells.h"

namespace tieout {

struct ValueChange {
  std::string table;
  std::string time;  ///< of the row: an interval's own start
  std::string key;
  std::string column;
  std::string before;  ///< empty if there was no value
  std::string after;

  /// "loads, L1:WEST, 2010-11-07T01:00-05:00: actual_mwh from 5 to 6"
  std::string describe() const;
};

/// Column by column. Intervals are compared piece by piece; if only their edges moved, that is one change.
std::vector<ValueChange> changes_between(const cells::TextRows& before, const cells::TextRows& after,
                                         const Table& table, int32_t time, const Calendar& calendar);

}  // namespace tieout
