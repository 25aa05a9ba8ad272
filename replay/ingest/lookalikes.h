#pragma once
// Names that differ only in case, spacing or punctuation. Both would be billed.

#include "replay/catalog/catalog.h"
#include "replay/containers/staging.h"
#include "replay/ingest/file_intake.h"

namespace tieout::ingest {

/// A text of a row: part of its key, or a value in a table that is not by the hour.
struct NewName {
  size_t column = 0;
  std::string text;
  uint32_t source = 0;
  uint32_t line = 0;
};

/// Picks the names out of one time's rows after another. It may give one more than once.
class NameFinder {
 public:
  /// `rows` are by key.
  void find(const Table& table, std::span<const StagedRow> rows, std::vector<NewName>& names);

 private:
  const Table* table_ = nullptr;
  Strings last_keys_;
};

class Lookalikes {
 public:
  /// `time` is where the name stands in its table.
  void add(const Table& table, int32_t time, const NewName& name);
  /// Gives notice of each that is new to the ledger, and like another that is being loaded or is held.
  void report(const EventSource& events, const Catalog& catalog, const ReadSources& sources,
              inputs::Diagnostics& diagnostics) const;

 private:
  struct Names {
    int32_t time = 0;
    /// By column and squashed text, in the order in which they came.
    std::map<std::pair<size_t, std::string>, std::vector<NewName>> spellings;
  };
  std::map<std::string, Names> tables_;
};

}  // namespace tieout::ingest
