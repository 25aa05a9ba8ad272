#pragma once
// What the pages of a statement and those of its differences share.

#include "cli/explorer/parts.h"

namespace tieout::explorer {

/// The one that the address names.
const Statement& statement_in(const View& view);
Address statement_address(const View& view, const std::string& path, const std::string& id);
/// To its other pages, under the same filters.
Html statement_links(const View& view, const Statement& statement);

Question reconciliation(const View& view, const std::string& name, const std::string& id);
/// Of the address's statement, with its filters.
Question filtered_reconciliation(const View& view, const std::string& name);
/// The first word of a difference's or a group's cause.
std::string cause_word(const Row& row);
/// Adds the columns billed, computed and difference.
std::vector<Shown> with_amounts(std::vector<Shown> columns);

}  // namespace tieout::explorer
