#pragma once

#include <map>

#include "replay/containers/content.h"

namespace tieout::inputs {

/// Writes a sheet's cells as CSV. Rows count from 1 and columns from 0.
class SheetText {
 public:
  /// `shown` starts a refusal.
  explicit SheetText(std::string shown) : shown_(std::move(shown)) {}

  /// For merged cells, whose value is stored only in the first. Call it before any row.
  void merge(uint64_t top, size_t left, uint64_t bottom, size_t right);
  /// Rows and their cells must come in order.
  void add_cell(uint64_t row, size_t column, std::string text);
  Content finish();

 private:
  void write_row();
  [[noreturn]] void refuse_row(uint64_t row) const;

  std::string shown_;
  std::map<std::pair<uint64_t, size_t>, uint64_t> bottoms_;    ///< by the top cell's row and column
  std::map<std::pair<uint64_t, size_t>, size_t> rights_;       ///< likewise
  std::map<size_t, std::pair<uint64_t, std::string>> merged_;  ///< the bottom and text, by column
  std::map<size_t, std::string> cells_;
  uint64_t row_ = 0;
  size_t next_column_ = 0;
  size_t row_bytes_ = 0;
  uint64_t written_ = 0;
  Content csv_;
};

/// Appends a UTF-16 unit as UTF-8. `high` keeps the first of a pair until the second comes.
void append_utf16(std::string& out, uint32_t unit, uint32_t& high);

}  // namespace tieout::inputs
