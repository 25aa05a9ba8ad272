#pragma once

#include "replay/evidence/reproduction.h"
#include "replay/trace/trace.h"

namespace tieout::evidence {

inline constexpr size_t kMaxWorkpaperLines = 500;

/// An .xlsx file with a sheet for each line, in which inputs are cells and every step is a live formula.
/// `basis` says where the lines are from. Given a `party`, it warns of the rows that are not its own.
WrittenDocument make_workpaper(const Books& books, const std::vector<LineId>& lines, const Party& party,
                               const std::string& basis, const Reproduction& reproduction);

std::string line_sheet_name(size_t number);
/// Appends one line's sheet, and returns the address of its live amount. The trace must hold every branch.
std::string add_line_sheet(const trace::TracedLine& traced, const trace::Tracer& tracer, size_t number,
                           std::deque<documents::Sheet>& sheets);
/// What a reader of such sheets should know.
void add_workpaper_notes(documents::Sheet& sheet);

}  // namespace tieout::evidence
