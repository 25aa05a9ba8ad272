#pragma once

#include "replay/containers/zip.h"
#include "replay/first_reader/document.h"

namespace tieout::first_reader {

/// An .xlsx workbook.
class Sheets {
 public:
  /// `zip` must outlive it.
  explicit Sheets(const Zip& zip);

  struct Sheet {
    std::string name;
    std::string part;
    bool hidden = false;
  };
  const std::vector<Sheet>& all() const { return sheets_; }
  Content as_csv(const Sheet& sheet) const;

  enum class Format : uint8_t { plain, percent, date, timed };

 private:
  std::string shown(std::string_view stored, size_t style) const;

  const Zip& zip_;
  std::vector<Sheet> sheets_;
  Strings texts_;
  std::vector<Format> formats_;
  Day epoch_;
  bool is_uncalculated_ = false;
};

}  // namespace tieout::first_reader
