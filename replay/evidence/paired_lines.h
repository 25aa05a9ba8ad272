#pragma once

#include "replay/audit/reconcile.h"
#include "replay/evidence/bundle.h"

namespace tieout::evidence {

struct LineBudget {
  size_t each;  ///< for one pairing
  size_t all;
};

/// Each pairing's rows and lines, for a bundle. One whose lines would pass the budget has only those among
/// `wanted`.
std::vector<RowsAndLines> rows_and_lines(const Books& books, const Statement& statement,
                                         const std::vector<audit::Examined>& examined,
                                         const std::vector<LineId>& wanted, LineBudget budget);

}  // namespace tieout::evidence
