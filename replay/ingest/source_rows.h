#pragma once
// From an input back to the rows of its file.

#include "ledger/store/ledger.h"
#include "replay/catalog/catalog.h"
#include "replay/inputs/grid/csv.h"

namespace tieout::ingest {

inline constexpr uint32_t kRowsAround = 10;

struct SourceRows {
  std::string table;
  Provenance from;
  uint32_t input_row = 0;  ///< the first, if the input holds several
  inputs::Record header;
  std::vector<inputs::Record> records;  ///< in order, with the header if it lies among them
};

/// The rows within kRowsAround of `around`, or of the input's own. Refuses an event that is no input from a
/// file.
SourceRows source_rows(const Ledger& ledger, const Catalog& catalog, uint64_t event,
                       std::optional<uint32_t> around);

}  // namespace tieout::ingest
