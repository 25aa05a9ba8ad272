#pragma once
// Which table a document in the user's own columns holds. Each refusal here is Unplaced.

#include "replay/inputs/layout/header_row.h"
#include "replay/inputs/layout/headings.h"

namespace tieout::inputs {

const Table& table_named(std::string_view name, Tables tables, const Document& document);
/// By --table, the sheet's or file's name, or the header. Null if the document may be something else, and is.
const Table* choose_table(const Document& document, Tables tables, const Headings& headings,
                          const Options& options, bool& is_guess);
/// Of the tables that a name mentions, the one with the longest name; or null.
const Table* table_mentioned(std::string_view name, Tables tables);

/// For a table whose columns are not all there.
[[noreturn]] void refuse_missing(const Document& document, const Layout& layout, const Headings& headings,
                                 const Headings::Match& match);

}  // namespace tieout::inputs
