#include "replay/inputs/layout/survey.h"

#include <algorithm>

#include "replay/inputs/layout/date_order_detector.h"
#include "replay/inputs/layout/decimal_mark_detector.h"
#include "replay/inputs/layout/hour_label_detector.h"
#include "replay/inputs/layout/price_detectors.h"
#include "replay/inputs/layout/row_length_detector.h"
#include "replay/inputs/layout/unfolder.h"

namespace tieout::inputs {

void survey(const Document& document, Layout& layout, Diagnostics& diagnostics) {
  const ReadContext context{document, layout, diagnostics};
  DecimalMarkDetector marks(context);
  DateOrderDetector dates(context);
  RowLengthDetector lengths(context);
  HourLabelDetector hours(context);
  CongestionDetector congestion(context);
  SharedNameDetector names(context);
  const TimeFields& fields = layout.time;
  std::array<std::string, 3> last;
  const auto see = [&](const Record& record, const Across::Heading* across) {
    marks.see(record, across != nullptr ? across->field : Field());
    dates.see_columns(record);
    congestion.see(record);
    names.see(record);
    const std::array texts{text_at(record, fields.stamp), text_at(record, fields.date),
                           text_at(record, fields.end)};
    const std::string_view cell = across != nullptr && layout.across->is_of_hours
                                      ? without_marker(text_at(record, across->field))
                                      : "1";
    const bool has_value = std::ranges::any_of(cell, is_digit);
    if (!std::ranges::equal(texts, last)) {
      std::ranges::copy(texts, last.begin());
      const WrittenTimes times{dates.see(record, fields.stamp), dates.see(record, fields.date),
                               dates.see(record, fields.end)};
      lengths.see(record, times);
      hours.see_time(record, times, has_value);
    }
    if (has_value) hours.count_row(cell.find_first_of("123456789") == std::string_view::npos);
  };
  Unfolder unfolder(layout);
  CsvReader reader(document.text, layout.delimiter, layout.body);
  for (Record record; reader.next(record);) unfolder.unfold(record, see);

  marks.conclude(dates.has_dots(), layout);
  dates.conclude(marks.has_evidence(), layout);
  lengths.conclude(layout);
  hours.conclude(layout);
  congestion.conclude(layout);
  layout.has_shared_names = names.found();
}

}  // namespace tieout::inputs
