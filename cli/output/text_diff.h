#pragma once

#include <string>

namespace tieout::cli {

/// The changed lines with two of context, marked -, + or with a space, under @@ headings with line numbers.
std::string unified_diff(std::string_view before, std::string_view after);

}  // namespace tieout::cli
