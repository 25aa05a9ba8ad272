#pragma once
// A document's layout, from the options, a publisher's signature, and what the document shows.

#include "replay/inputs/layout/header_row.h"

namespace tieout::inputs {

struct StatementHints {
  Strings charges = {};  ///< the headings under which it may have amounts
  /// Whether what only may bear on an amount is passed over if it is unclear, as the first release passed it.
  bool is_lenient = false;
};

/// All but its notation, for which see survey(). Empty if the document may be something else and fits none of
/// the tables. Refuses what is unclear.
std::optional<Layout> find_layout(const Document& document, Tables tables, const Options& options,
                                  Diagnostics& diagnostics, const StatementHints& hints = {});

}  // namespace tieout::inputs
