#pragma once
// What a document says of its times and its market, outside its rows.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Takes from the titles a clock, and which end of an hour is named, where the header does not say. Refuses
/// a row of values among them, which sorting a sheet can leave there.
void read_titles(const Document& document, const std::vector<Record>& titles,
                 const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics);

/// For prices in the user's own columns: refuses a heading or title of another market, and finds the columns
/// that name each row's market and energy component.
void check_market(const Document& document, const std::vector<Record>& titles,
                  const std::vector<Record>& first, Layout& layout, Diagnostics& diagnostics);

/// For a remark among or below the rows: a problem if it says that their times are not as they would be read.
void check_time_remark(const Record& remark, const ReadContext& context);

}  // namespace tieout::inputs
