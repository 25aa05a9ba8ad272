#pragma once
// Intervals shorter than an hour: summed into hours, or turned from energy into power.

#include "replay/containers/staging.h"
#include "replay/core/calendar.h"
#include "replay/inputs/rows/converter.h"

namespace tieout::inputs {

class Adder {
 public:
  /// All must outlive it. Refuses a table that has nothing to sum.
  Adder(const ReadContext& context, const Calendar& calendar);

  void add(const ReadRow& row);
  /// Sends each whole hour, under the row of its first interval, and reports the others. Returns how they
  /// were made.
  Strings finish(const Converter& converter, const RowSink& sink);

 private:
  struct Part {
    cells::Span span;
    uint32_t line = 0;
    Bytes cells;
  };
  using Parts = std::vector<Part>;

  bool is_whole(Hour hour, const std::string& key, Parts& parts);
  bool remove_duplicates(Parts& parts);
  bool put_sums(const Parts& parts, const Converter& converter, Bytes& out);

  const ReadContext& context_;
  const Layout& layout_;
  const Calendar& calendar_;
  FirstNotices notices_{context_};
  std::vector<bool> is_summed_;  ///< by column
  std::map<std::pair<Hour, std::string>, Parts> hours_;
  std::set<std::string> derivations_;
};

/// In a table of intervals, divides by the row's length the columns of power that --unit says are energy.
void spread_energy(const Layout& layout, ReadRow& row, FirstNotices& notices);

}  // namespace tieout::inputs
