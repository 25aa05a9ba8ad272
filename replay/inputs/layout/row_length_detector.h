#pragma once

#include <set>

#include "replay/inputs/layout/layout.h"
#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {

/// How long a document's rows are, and whether that suits its table.
class RowLengthDetector {
 public:
  explicit RowLengthDetector(const ReadContext& context) : context_(context) {}

  void see(const Record& record, const WrittenTimes& times);
  void conclude(Layout& layout) const;

 private:
  /// The least between two stamps' times of day, in seconds; 0 if they have only one.
  int smallest_step() const;
  [[noreturn]] void refuse_short_rows(int seconds) const;
  void require_length_of_intervals(Layout& layout) const;

  const ReadContext& context_;
  std::set<int> stamps_;         ///< seconds of the day
  std::set<int> ends_short_by_;  ///< of a multiple of five minutes
  std::optional<int> shortest_;  ///< of the rows that have both times
  std::string off_the_hour_;     ///< the first such stamp, and its place
  bool has_seconds_ = false;
};

}  // namespace tieout::inputs
