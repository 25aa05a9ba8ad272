#pragma once
// What can be checked only of a whole row across the page: its empty cells and its total.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

/// Gets a row's stated total, and the sum of its values.
using RowTotalSink = std::function<void(uint32_t row, const Decimal& stated, const Decimal& sum)>;

class AcrossRow {
 public:
  /// All must outlive it. If `take_total` is empty, a wrong total is a problem.
  AcrossRow(const ReadContext& context, const Across& across, const RowTotalSink& take_total)
      : context_(context), across_(across), take_total_(take_total) {}

  /// For each cell whose time exists.
  void add(const Across::Heading& heading, Instant start, bool is_empty);
  void finish(const Record& record);

 private:
  struct Cell {
    const Across::Heading* heading;
    Instant start;
  };
  bool is_given_elsewhere(const Cell& empty) const;
  std::optional<Decimal> number_in(const Record& record, Field field) const;
  void check_total(const Record& record, const Decimal& stated);

  const ReadContext& context_;
  const Across& across_;
  const RowTotalSink& take_total_;
  FirstNotices notices_{context_};
  std::vector<Cell> filled_;
  std::vector<Cell> empty_;
};

}  // namespace tieout::inputs
