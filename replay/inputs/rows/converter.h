#pragma once
// From a field's text to a cell. Every function throws BadValue.

#include <set>

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

class Converter {
 public:
  /// `layout` must outlive it.
  explicit Converter(const Layout& layout);

  /// A name, or one of the column's choices, as the ledger spells it.
  std::string name(size_t column, std::string_view text);
  /// The record's cell of a column that is no key. `across` may be null.
  void put_cell(Bytes& out, size_t column, const Record& record, const Across::Heading* across);
  /// Whether a column's values were given as power, where they could have been energy.
  bool is_power(size_t column) const { return columns_[column].is_power; }

  /// The first number that was rounded, zone that was renamed and word that was taken for no value,
  /// described; or empty.
  const std::string& rounded() const { return rounded_; }
  const std::string& renamed() const { return renamed_; }
  const std::string& emptied() const { return emptied_; }
  /// "mwh from kWh", for each unit that was converted.
  const std::set<std::string>& conversions() const { return conversions_; }

 private:
  struct ColumnState {
    std::optional<Unit> target;
    bool renames_zones = false;
    bool is_turned = false;
    bool is_power = false;
    bool has_values = false;
    std::string last_name;  ///< as written, and as read
    std::string last_name_read;
    std::string last_unit_texts;
    std::optional<FileUnit> last_unit;
  };

  std::string read_name(size_t column, std::string_view text);
  std::optional<FileUnit> unit_of_row(size_t column, const Record& record);
  /// The power of ten by which a value is multiplied.
  int exponent_of(size_t column, const Record& record,
                  std::initializer_list<const std::optional<FileUnit>*> stated);
  Number number(size_t column, const Record& record, const Across::Heading* across);

  const Layout& layout_;
  const Table& table_;
  std::vector<ColumnState> columns_;
  std::string rounded_;
  std::string renamed_;
  std::string emptied_;
  std::set<std::string> conversions_;
};

/// Empty, or a spreadsheet user's way to say so.
bool is_absent(std::string_view text);
bool parse_flag(std::string_view text);

}  // namespace tieout::inputs
