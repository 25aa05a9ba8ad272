#pragma once
// The page that checks evidence in a browser. Its source is in replay/checker, and shares no code with this.

#include "replay/documents/html.h"

namespace tieout::evidence {

/// Its name in an evidence folder.
inline constexpr std::string_view kCheckerFile = "checker.html";

/// The same bytes throughout a release.
std::string_view checker_page();
/// For a folder's own page: how to use the copy, and why to get another.
documents::Html about_the_checker();

}  // namespace tieout::evidence
