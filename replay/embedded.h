#pragma once
// Files that are compiled into the library by replay/embed.cmake.

#include <span>
#include <string_view>

namespace tieout {

struct EmbeddedFile {
  std::string_view name;
  std::string_view bytes;
};

/// replay/tariffs/*.rule, by name.
std::span<const EmbeddedFile> embedded_tariffs();
/// fixtures/demo/*.csv, by name.
std::span<const EmbeddedFile> embedded_demo();
/// fixtures/bill/*, by name.
std::span<const EmbeddedFile> embedded_bill();
/// replay/documents/*.css.
std::span<const EmbeddedFile> embedded_styles();

/// replay/checker, joined into one page.
std::span<const EmbeddedFile> embedded_checker();

}  // namespace tieout
