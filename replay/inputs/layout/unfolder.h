#pragma once
// From a record of the grid to records with one row's values each, and the layout's added fields.

#include <utility>

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

class Unfolder {
 public:
  /// `layout` must outlive it.
  explicit Unfolder(const Layout& layout) : layout_(layout) {}

  /// `take` gets each record, and the heading across the page that it comes from or null.
  template <typename Take>
  void unfold(const Record& record, Take take) {
    if (layout_.added.empty()) {
      take(record, nullptr);
      return;
    }
    widen(record);
    if (!layout_.across) {
      take(std::as_const(wide_), nullptr);
      return;
    }
    for (const Across::Heading& heading : layout_.across->headings) {
      wide_.fields[layout_.across->name_field] = heading.name;
      wide_.fields[layout_.across->value_field] = text_at(record, heading.field);
      take(std::as_const(wide_), &heading);
    }
  }

 private:
  void widen(const Record& record);

  const Layout& layout_;
  Record wide_;
};

}  // namespace tieout::inputs
