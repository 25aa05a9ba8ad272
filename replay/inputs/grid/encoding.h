#pragma once

#include "replay/containers/content.h"

namespace tieout::inputs {

/// The text as UTF-8, if it is UTF-16 or UTF-32. Refuses, naming `name`, such text that is broken.
std::optional<Content> utf16_or_32_as_utf8(const Content& content, const std::string& name);

/// Empty if a byte has no meaning there.
std::optional<std::string> from_windows_1252(std::string_view text);

/// A small text file as UTF-8 with line feeds, however it was saved.
std::string read_text(const Path& path, size_t limit);

}  // namespace tieout::inputs
