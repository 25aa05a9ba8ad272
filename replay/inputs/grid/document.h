#pragma once

#include "replay/containers/content.h"

namespace tieout::inputs {

/// One grid of cells: a CSV file or a sheet, as UTF-8 or Windows-1252 text.
struct Document {
  const Content& text;
  std::string file_name;  ///< without folders
  std::string sheet;
  std::string shown;
  uint32_t source = 0;
  /// It lies among tables and may be something else, such as a sheet of notes.
  bool may_be_other = false;
};

}  // namespace tieout::inputs
