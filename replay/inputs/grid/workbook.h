#pragma once
// Reads sheets as CSV with one line for each row, so that the rest of the reading layer serves both.

#include "replay/containers/zip.h"

namespace tieout::inputs {

class Workbook {
 public:
  struct Sheet {
    std::string name;
    bool hidden = false;
  };
  virtual ~Workbook() = default;

  const std::vector<Sheet>& sheets() const { return sheets_; }
  /// Dates are ISO text. A number starts with kNumberCell. A formula gives the value that was saved with it.
  virtual Content as_csv(size_t sheet) const = 0;

 protected:
  void add_sheet(Sheet sheet) { sheets_.push_back(std::move(sheet)); }

 private:
  std::vector<Sheet> sheets_;
};

// In a statement, a format that shows only the month, or adds CR or DR, has a meaning.

/// Null if the zip is no .xlsx workbook. `zip` must outlive the result.
std::unique_ptr<Workbook> open_xlsx(const Zip& zip, bool is_statement);

/// For Excel 97 to 2003. Refuses what else has their container, such as a workbook with a password.
std::unique_ptr<Workbook> open_xls(const Content& content, const std::string& shown, bool is_statement);

}  // namespace tieout::inputs
