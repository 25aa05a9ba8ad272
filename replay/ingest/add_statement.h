#pragma once
// Signing a statement, and amending its terms. Both stage events in a Writer, which the caller commits.

#include "replay/ingest/statement_intake.h"

namespace tieout::ingest {

struct StatementRequest {
  /// Its issuer and party may be left to the statement that it follows. A stated total is checked.
  Statement terms;
  std::optional<Period> period;
  inputs::Options options;
  /// Whether to record it although a total that it states is not that of its rows.
  bool accepts_totals = false;
  unsigned threads = 0;
  Progress progress = {};
};

struct AddedStatement {
  Statement statement;
  Strings options;  ///< as the files were read
  Strings notices;  ///< of how they were read, to be kept
  Strings advice;   ///< about other statements
  std::vector<ShownLayout> layouts;
};

/// With no writer, only finds what would happen.
AddedStatement add_statement(std::vector<inputs::GivenFile> files, const StatementRequest& request,
                             const Catalog& catalog, Writer* writer);

/// Each is a statement of the catalog's, changed or not. Refuses if none is changed, and terms that do not
/// fit a statement's rows or its other versions.
void amend_statements(std::vector<Statement> amended, const Catalog& catalog, Writer& writer);

}  // namespace tieout::ingest
