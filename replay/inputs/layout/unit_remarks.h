#pragma once
// Units that a document names outside its columns' own headings, and how surely they are those of its values.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

struct StatedUnit {
  enum class Weight : uint8_t {
    mentioned,  ///< "Converted from kWh"
    declared,   ///< "Hourly usage in kWh"
    labelled,   ///< "UOM: kWh", or a column's own
  };
  FileUnit unit;
  std::string place;
  Weight weight = Weight::labelled;
  Field above = {};  ///< the one field that it stands over
};

/// In a title or a footnote.
std::vector<StatedUnit> units_in_line(const Record& line, const std::string& shown);

/// A field that holds units.
struct UnitField {
  size_t field = 0;
  FileUnit first;  ///< that it holds, if that is known
  /// The words of its heading that say whose units they are, as in "Peak Unit".
  Strings owner;
  /// Its heading is no more than "UOM", "Channel" or the like.
  bool is_general = false;
};
/// Among a layout's unread fields, by their headings and the first records.
std::vector<UnitField> unit_fields_of(const Layout& layout, std::span<const Record> first);

}  // namespace tieout::inputs
