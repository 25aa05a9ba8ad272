#pragma once

#include "replay/first_reader/document.h"

namespace tieout::first_reader {

/// The release had a quicker way with plain files, which gave a field that serves several columns to only the
/// last.
Layout as_quickly_read(const Document& document, Layout layout);
/// Rows in a repeated hour come last.
void read_rows(const Document& document, const Layout& layout, const Calendar& calendar, const RowSink& sink);
/// The same, with NYISO's stamps made into intervals, and without what is not yet settled.
void read_settled(const Document& document, const Layout& layout, const Calendar& calendar,
                  const RowSink& sink);

}  // namespace tieout::first_reader
