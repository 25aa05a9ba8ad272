#pragma once
// Prices saved from the Python library gridstatus, or from gridstatus.io. One header serves every market and
// ISO.

#include "replay/inputs/layout/header_row.h"
#include "replay/inputs/layout/headings.h"

namespace tieout::inputs {

bool is_frame(const Strings& header);
/// A Market as Layout::only_market has it.
std::string market_in_frame(std::string_view text);
/// As lay_out_published(). It reads the whole document, for its markets and locations.
bool lay_out_frame(const Document& document, Tables tables, const Headings& headings, Layout& layout);

}  // namespace tieout::inputs
