#pragma once

#include <map>

#include "replay/core/table.h"

namespace tieout::ingest {

/// Conditions of the form COLUMN=VALUE on a table's keys.
class KeyFilter {
 public:
  /// Refuses a column that is not a key.
  KeyFilter(const Table& table, const Strings& conditions);
  bool admits(std::string_view key) const;

 private:
  std::map<size_t, Strings> allowed_;
};

}  // namespace tieout::ingest
