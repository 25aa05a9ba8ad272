#pragma once
// Reads .xlsx sheets as CSV with one line for each row, so that the rest of the reading layer serves both.

#include "replay/inputs/zip.h"

namespace tieout::inputs {

class Workbook {
 public:
  static bool is_one(const Zip& zip) { return zip.has("xl/workbook.xml"); }
  /// `zip` must outlive it. In a statement, a format that shows only the month, or adds CR or DR, has a
  /// meaning.
  Workbook(const Zip& zip, bool is_statement);

  struct Sheet {
    std::string name;
    std::string part;
    bool hidden = false;
  };
  const std::vector<Sheet>& sheets() const { return sheets_; }
  /// Dates are ISO text. A number starts with kNumberCell. A formula gives the value that was saved with it.
  Content as_csv(const Sheet& sheet) const;

 private:
  enum class Style : uint8_t { plain, percent, date, date_and_time, time, month, credit_if_positive };
  Style style_of(unsigned id, std::string_view code) const;
  void read_styles();
  std::string number_text(std::string_view stored, size_t style) const;

  const Zip& zip_;
  bool is_statement_;
  std::vector<Sheet> sheets_;
  Strings shared_;
  std::vector<Style> styles_;
  bool from_1904_ = false;
  /// It was written by a program that does not calculate, and may have saved 0 for every formula.
  bool uncalculated_ = false;
};

}  // namespace tieout::inputs
