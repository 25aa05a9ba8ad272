#pragma once

#include "replay/engine/settlement.h"
#include "replay/evidence/imprint.h"

namespace tieout::evidence {

inline constexpr size_t kMaxWorkpaperLines = 500;

/// An .xlsx file with a sheet for each line, in which inputs are cells and every step is a live formula.
/// `basis` says where the lines are from. Refuses a line that does not concern `party`, unless that is empty.
WrittenDocument make_workpaper(const Books& books, const std::vector<LineId>& lines, const std::string& party,
                               const std::string& basis, const Imprint& imprint);

}  // namespace tieout::evidence
