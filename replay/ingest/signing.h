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

struct SignedReading {
  /// Empty if the file fits no table that is known here; `notices` then says why.
  std::optional<Hash> rows;
  std::map<std::string, SignedTable> tables;
  Strings notices;
  std::vector<ShownLayout> layouts;
};

struct SigningRequest {
  inputs::Options options;
  /// Whether `catalog` is a ledger's, and so has that ledger's own tables.
  bool has_ledger = false;
  bool firsts_are_months = false;  ///< for a statement
  unsigned threads = 0;
  Progress progress = {};
};

/// As tables, or else as a statement. `no_inputs` holds none. Refuses what ingest would.
SignedReading read_for_signing(const std::function<inputs::GivenFile()>& open, const SigningRequest& request, const EventSource& no_inputs,
                               const Catalog& catalog);

}  // namespace tieout::ingest
