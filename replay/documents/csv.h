#pragma once

#include "ledger/base/spool.h"
#include "ledger/base/text.h"

namespace tieout::documents {

/// With its line end. A value is quoted where it must be, and text that a spreadsheet would run as a formula
/// gets an apostrophe before it.
void append_csv_row(const Strings& row, std::string& out);
void append_csv_row(const Strings& row, Spool& out);

}  // namespace tieout::documents
