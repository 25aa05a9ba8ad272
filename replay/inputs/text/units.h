#pragma once
// Units as files name them, and how they become a column's.

#include "replay/core/table.h"

namespace tieout::inputs {

struct FileUnit {
  std::optional<Unit> base;  ///< empty for one that converts to none of ours, such as kVARh
  int exponent = 0;          ///< one of it is 10^exponent of its base
  std::string name;

  /// If the text is a unit and nothing else, brackets aside.
  static std::optional<FileUnit> parse(std::string_view text);
  /// The one that a heading or a title names among its words. Brackets count first.
  static std::optional<FileUnit> within(std::string_view text);

  bool is_energy() const { return base == kMegawattHours; }
  bool is_power() const { return base == Unit{0, 1, 0}; }
  /// Whether a column in `unit` could be meant: energy and power count as one kind.
  bool is_kind_of(Unit unit) const;
  /// Whether they differ at most as kW and kWh do.
  bool is_like(const FileUnit& other) const {
    return other.base && is_kind_of(*other.base) && exponent == other.exponent;
  }
  bool operator==(const FileUnit& other) const { return base == other.base && exponent == other.exponent; }
};

/// Whether a heading or a label is "UOM", "Units" or the like, with no other word.
bool is_unit_label(std::string_view text);

/// A number and the unit after it, as in "1100 kWh". The unit is empty if there is none.
std::pair<std::string_view, std::optional<FileUnit>> split_unit(std::string_view text);

/// What the rows are, which decides whether energy and power can stand for each other.
struct RowLength {
  Grain grain = Grain::hour;
  bool adds_up = false;
};
/// Whether values that a file says are in `unit` can be read into a column without asking. With `is_chosen`,
/// the user has said so.
bool converts(const FileUnit& unit, Unit column, RowLength rows, bool is_chosen);

/// Why they cannot, naming --unit; and the options that would settle it.
struct UnitDoubt {
  std::string text;
  std::vector<Strings> remedies;
};
UnitDoubt doubt_of(const FileUnit& unit, const Column& column, RowLength rows);

}  // namespace tieout::inputs
