#pragma once
// What a workbook's number means under its cell's format.

#include "replay/core/decimal.h"
#include "replay/core/time.h"

#include <vector>

namespace tieout::inputs {

class CellFormats {
 public:
  explicit CellFormats(bool is_statement) : is_statement_(is_statement) {}

  void count_days_from_1904() { epoch_ = {-24'107}; }
  /// The next style. `code` is empty for a built-in format.
  void add(unsigned id, std::string_view code);
  /// Style 0 needs no definition.
  bool has(size_t style) const { return style == 0 || style < styles_.size(); }

  /// `stored` is a number's text, with any exponent.
  std::string text_of(std::string_view stored, size_t style) const;
  /// For a cell that stores its date as ISO text, in which no zone counts.
  std::string text_of_date(std::string_view stored, size_t style) const;

 private:
  enum class Kind : uint8_t { plain, percent, date, date_and_time, time, month, credit_if_positive };
  struct Style {
    Kind kind = Kind::plain;
    std::string unit = {};  ///< that it shows after the number
  };
  Kind built_in(unsigned id) const;
  Style custom(std::string_view code) const;
  Style style_at(size_t index) const { return index < styles_.size() ? styles_[index] : Style(); }
  static std::string text_of_day(Day day, int64_t second, Kind kind);

  bool is_statement_;
  Day epoch_{-25'569};
  std::vector<Style> styles_;
};

}  // namespace tieout::inputs
