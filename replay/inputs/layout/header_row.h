#pragma once
// Where a document's header is, and what stands around it.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

using Tables = std::span<const Table* const>;

struct HeaderRow {
  char delimiter = ',';
  Record record;  ///< with no fields if the document is empty
  CsvReader::Place body;
};
/// Of the first rows under each delimiter, the earliest with the most names that we know.
HeaderRow find_header(const Document& document, Tables tables, const Options& options);

/// The records above the header that are not blank.
std::vector<Record> titles_of(const Document& document, const Layout& layout);
/// The first few below it that are not blank.
std::vector<Record> first_records(const Document& document, const Layout& layout);

}  // namespace tieout::inputs
