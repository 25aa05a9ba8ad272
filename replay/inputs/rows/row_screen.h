#pragma once
// Tells a document's rows from the totals, remarks and units among them, and from rows that are out of shape.

#include "replay/inputs/layout/layout.h"

namespace tieout::inputs {

class RowScreen {
 public:
  /// `context` must outlive it.
  explicit RowScreen(const ReadContext& context);

  /// For each record in turn that is not blank. False if it is no row, or has been reported as a problem.
  bool admits(const Record& record);
  /// Whether it is a total or a note.
  bool is_remark(const Record& record) const;

 private:
  bool has_shape(const Record& record);

  const ReadContext& context_;
  const Layout& layout_;
  size_t named_ = 0;  ///< the fields up to the last that has a heading
  /// Whether a row with one value too many could end in an empty field, and so look whole.
  bool hides_shift_ = true;

  bool at_top_ = true;
  bool noted_unnamed_ = false;
  uint32_t first_row_ = 0;
  size_t first_width_ = 0;
};

}  // namespace tieout::inputs
