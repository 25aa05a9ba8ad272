#pragma once

#include "replay/containers/content.h"

namespace tieout::inputs {

/// Refuses, by its kind's name, what is neither a workbook, a zip nor a table of text.
void require_table_text(const Content& content, const std::string& shown);

}  // namespace tieout::inputs
