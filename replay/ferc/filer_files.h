#pragma once
// The filer's own files, which pass through to the report once they are checked.

#include "replay/ferc/check_log.h"
#include "replay/ferc/eqr_file.h"

namespace tieout::ferc {

struct FilerFile {
  const EqrTable* table;
  EqrFile given;
  std::vector<Strings> rows = {};
  Strings places = {};  ///< of each row

  const std::string& value(size_t row, std::string_view column) const {
    return rows[row][table->index_of(column)];
  }
  /// In FERC's columns and spellings.
  std::string csv() const;
};

struct FilerPaths {
  Path contracts;
  Path ident;  ///< empty if there is none, as the next may be
  Path index_publishers;
};

/// The contracts come first. What FERC would object to goes to `log`.
std::vector<FilerFile> read_filer_files(const FilerPaths& paths, Day quarter, CheckLog& log);

}  // namespace tieout::ferc
