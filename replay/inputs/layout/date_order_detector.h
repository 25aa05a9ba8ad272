#pragma once

#include <set>

#include "replay/inputs/layout/layout.h"
#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {

/// Whether a document's dates have their month or their day first.
class DateOrderDetector {
 public:
  explicit DateOrderDetector(const ReadContext& context);

  /// The table's own columns of dates.
  void see_columns(const Record& record);
  std::optional<WrittenTime> see(const Record& record, Field field);
  bool has_dots() const { return has_dots_; }
  /// The layout's decimal mark must be known.
  void conclude(bool has_decimal_marks, Layout& layout) const;

 private:
  std::string place(const Record& record, Field field) const;
  bool runs_on_day_first() const;
  bool is_half_converted() const;
  bool is_day_first(bool is_european) const;

  const ReadContext& context_;
  const Layout& layout_;
  std::optional<Day> named_day_;  ///< with which NYISO starts a file's name
  std::optional<bool> name_shows_day_first_;
  bool shows_day_first_ = false;
  bool shows_month_first_ = false;
  bool has_dots_ = false;
  std::string two_way_date_;
  std::string plain_date_;  ///< the first that can be read only one way, and would change if swapped
  bool has_late_plain_date_ = false;
  bool has_early_text_date_ = false;
  std::string short_year_;
  std::set<std::pair<int, int>> slashed_;  ///< second number, then first
};

}  // namespace tieout::inputs
