#pragma once
// Where a document's header is, which table it holds, and which field is which column.

#include <span>

#include "replay/core/table.h"
#include "replay/inputs/csv.h"
#include "replay/inputs/publishers.h"

namespace tieout::inputs {

using Field = std::optional<size_t>;

struct TimeFields {
  Field stamp;  ///< the time, an interval's start, or an hour beside `date`
  Field end;
  Field date;
  Field label;        ///< EST, EDT or an offset
  std::string clock;  ///< what the header says of it, as clock_named() gives it
  /// What the header says of hours, if anything.
  std::optional<bool> ending;
};

struct Layout {
  const Table* table = nullptr;
  Feed feed = Feed::own;
  char delimiter = ',';
  Strings header;
  CsvReader::Place body;
  std::vector<Field> columns;  ///< for each of the table's
  TimeFields time;
  Field current;  ///< false in a superseded row
  uint32_t header_row = 0;
  /// Of a statement, whose columns depend on its document: what `table` points to.
  std::shared_ptr<Table> own_table;
  /// The fields in which a bad value is taken as none, with a notice.
  std::vector<size_t> forgiven;
};

/// A counterparty's statement is read like a table that no ledger defines. Its rows may stand for whole days
/// or months.
inline bool is_statement(const Table& table) { return table.position == 0; }

/// Empty if the document may be something else and fits none of the tables. Refuses what is unclear.
/// `charges` are the headings under which a statement may have amounts.
std::optional<Layout> find_layout(const Document& document, std::span<const Table* const> tables,
                                  const Options& options, Diagnostics& diagnostics,
                                  const Strings& charges = {});

}  // namespace tieout::inputs
