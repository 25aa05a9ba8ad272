#pragma once

#include "replay/core/decimal.h"
#include "tests/support/workspace.h"

namespace tieout::test {

/// The rows of a workbook's first sheet, under the headings in its third row, as LibreOffice calculates them.
inline std::vector<CsvRow> recalculated(const Workspace& work, const std::string& book_and_edits) {
  return parse_csv(work.ok("python3 \"$SOURCE/tests/evidence/recalculate.py\" " + book_and_edits +
                           " | sed '1,2d' | sed -n '/^,,/,$!p' | grep ."));
}

inline std::string texts_of(const Workspace& work, const std::string& book) {
  return work.ok("python3 \"$SOURCE/tests/evidence/read_workbook.py\" " + book);
}

inline std::string cents(const std::string& number) {
  const auto parsed = Decimal::parse(replace_all(number, ",", ""));
  return parsed ? parsed->rounded(2).to_string(2) : number;
}

}  // namespace tieout::test
