#pragma once
// Headings that are values: hours, zones, meters or charges across the page.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Whether a header has a run of hours, such as HE1 to HE24.
bool has_hours_across(const Strings& header);
/// A heading as the name that it gives: on one line, and without a unit at its end.
std::string name_in_heading(std::string_view heading);

/// Takes the layout's unread headings as `spec` says: COLUMN, or KEY=COLUMN. Of a statement's, those among
/// `names` are never totals. `where` starts a refusal.
void lay_across(std::string_view spec, const Strings& names, const std::string& where, Layout& layout);

}  // namespace tieout::inputs
