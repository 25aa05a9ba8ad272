#pragma once
// Reading a file as its signer, away from the ledger that will record it.

#include "replay/catalog/catalog.h"
#include "replay/ingest/file_intake.h"

namespace tieout::ingest {

/// What a signer is shown of one table's rows.
struct SignedTable {
  uint64_t rows = 0;
  std::string from;
  std::string to;
  std::vector<std::pair<std::string, Decimal>> totals;  ///< of its columns of energy and dollars
};

struct RowsToSign {
  /// Empty if its table is not known here; `notices` then says why.
  std::optional<Hash> rows;
  std::map<std::string, SignedTable> tables;
  Strings notices;
  std::vector<ShownLayout> layouts;
};

struct SigningRequest {
  inputs::Options options;
  /// Whether `catalog` is a ledger's, and so has that ledger's own tables.
  bool has_ledger = false;
  bool is_statement = false;
  /// For a statement, as is the next.
  bool firsts_are_months = false;
  Mapping mapping = {};
  unsigned threads = 0;
  Progress progress = {};
};

/// As tables; or as a statement if that is asked for, or if it fits none of a ledger's tables. `no_inputs`
/// holds none. Refuses what ingest would.
RowsToSign read_for_signing(const std::function<inputs::GivenFile()>& open, const SigningRequest& request,
                            const EventSource& no_inputs, const Catalog& catalog);

}  // namespace tieout::ingest
