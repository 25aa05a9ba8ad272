#pragma once
// The parts of a report that come from the rules themselves.

#include "replay/catalog/books.h"
#include "replay/documents/html.h"
#include "replay/trace/basis.h"

namespace tieout::evidence {

/// Some rule versions, with their readings and unconfirmed points.
documents::Html rules_section(const Books& books, const trace::Basis& basis);
/// The versions of `rules`, and of those that they use, in force in the period, with every reading in them.
documents::Html rules_section(const Books& books, const Strings& rules, Period period);

/// A heading and charts, for a rule with the hourly values band_top, band_bottom, actual_X and desired_X.
std::optional<std::pair<std::string, documents::Html>> band_section(const Books& books,
                                                                    const std::string& rule, Period period,
                                                                    const std::set<Hour>& charged);

}  // namespace tieout::evidence
