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
  std::vector<size_t> unread;  ///< the fields that have a heading, and are neither read nor ignored
  bool is_lenient = false;     ///< as in StatementHints
};

/// A counterparty's statement is read like a table that no ledger defines. Its rows may stand for whole days
/// or months.
inline bool is_statement(const Table& table) { return table.position == 0; }

struct StatementHints {
  Strings charges = {};  ///< the headings under which it may have amounts
  /// Whether what only may bear on an amount is passed over if it is unclear, as the first release passed it.
  bool is_lenient = false;
};

/// Empty if the document may be something else and fits none of the tables. Refuses what is unclear.

std::optional<Layout> find_layout(const Document& document, std::span<const Table* const> tables,
                                  const Options& options, Diagnostics& diagnostics,
                                  const StatementHints& hints = {});

}  // namespace tieout::inputs
