#pragma once
// Reads one of the quarterly report's tables from CSV, a workbook or a zip.

#include "replay/ferc/eqr_layout.h"
#include "replay/inputs/grid/sources.h"

namespace tieout::ferc {

struct EqrRecord {
  std::string_view file;
  uint32_t row = 0;
  Strings values = {};  ///< in the table's order, spelt as FERC spells them where they can be
  std::vector<std::pair<size_t, std::string>> faults = {};  ///< by column

  /// "contracts.csv, row 3"
  std::string place() const { return fmt::format("{}, row {}", file, row); }
};

struct EqrFile {
  std::string name;
  Hash hash;
  std::vector<bool> has_column;
  Strings notices;
};

/// Sends the rows of each sheet or member that has the table's header. Refuses a file in which none has.
EqrFile read_eqr_file(const Path& path, const EqrTable& table,
                      const std::function<void(const EqrRecord&)>& take);
EqrFile read_eqr_file(const inputs::GivenFile& given, const EqrTable& table,
                      const std::function<void(const EqrRecord&)>& take);

}  // namespace tieout::ferc
