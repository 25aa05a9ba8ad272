#pragma once
// The reader that every table and statement passes through.

#include "replay/core/calendar.h"
#include "replay/inputs/layout.h"
#include "replay/inputs/numbers.h"
#include "replay/inputs/row.h"

namespace tieout::inputs {

/// A document with all that is needed to read it.
struct Reading {
  const Document& document;
  const Layout& layout;
  const Options& options;
  const Calendar& calendar;
  Diagnostics& diagnostics;
  /// If given, it is offered each record in order, and those that it takes are no rows.
  std::function<bool(const Record&, bool is_remark, DecimalMark)> take_total = {};

  void problem(uint32_t line, Field field, std::string_view text) const;
  /// Notices of one topic are merged across documents.
  void notice(std::string_view topic, std::string_view text) const;
};

/// Sends each good row, and reports the others. Rows in a repeated hour come last. In feeds that stamp a row
/// with one time, `start` and `end` are both that time.
void read_rows(const Reading& reading, const RowSink& sink);

}  // namespace tieout::inputs
