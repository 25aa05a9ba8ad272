#pragma once
// Recognises the downloads of NYISO, PJM and FRED, and gridstatus's frames, by their headers and names.

#include "replay/inputs/layout/header_row.h"
#include "replay/inputs/layout/headings.h"

namespace tieout::inputs {

/// Whether a header is a publisher's, be it one that lay_out_published() takes or refuses.
bool is_published(const Strings& header);
/// Gives a layout that has its header and options the rest of what a publisher's file implies. False if it is
/// none. Refuses a file that is advisory, or whose market is not known.
bool lay_out_published(const Document& document, Tables tables, const Headings& headings, Layout& layout);
/// For a header that fits nothing: refuses, naming the column, one that is a publisher's but for its values.
void refuse_if_like_published(const Strings& header, const Document& document);

}  // namespace tieout::inputs
