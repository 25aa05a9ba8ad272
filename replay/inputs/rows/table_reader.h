#pragma once
// The reader that every table and statement passes through: from a document and its layout to rows.

#include "replay/containers/staging.h"
#include "replay/core/calendar.h"
#include "replay/inputs/rows/across_row.h"

namespace tieout::inputs {

/// For a statement, whose totals are checked and not merely left out.
struct TotalWatchers {
  /// It is offered each record in order, and those that it takes are no rows.
  std::function<bool(const Record&, bool is_remark)> take_record = {};
  RowTotalSink take_row_total = {};
};

/// Sends each good row, and reports the others. Rows in a repeated hour come last. In feeds that stamp a row
/// with one time, `start` and `end` are both that time. Returns how values differ from what the document has.
Strings read_rows(const ReadContext& context, const Calendar& calendar, const RowSink& sink,
                  const TotalWatchers& watchers = {});

}  // namespace tieout::inputs
