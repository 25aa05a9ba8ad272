#pragma once

#include "replay/evidence/reproduction.h"
#include "replay/ferc/journal.h"

namespace tieout::evidence {

/// The entries and page 397, as live sums over a sheet that nets each hour. It carries the notices.
Bytes journal_workbook(const ferc::Journal& journal, const ferc::Figures& figures, const Strings& notices,
                       const Reproduction& reproduction);

}  // namespace tieout::evidence
