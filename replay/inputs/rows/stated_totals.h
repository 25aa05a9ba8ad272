#pragma once
// Finding the totals that a statement states, wherever they stand.

#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/rows/footing.h"
#include "replay/inputs/rows/table_reader.h"

namespace tieout::inputs {

/// What reading one document leaves to be checked once all are read.
struct StatedTotals {
  Footing footing;
  /// Those already found wrong or unreadable, each with its file, row and column.
  Strings faults;

  void add_fault(const ReadContext& context, uint32_t row, Field field, std::string_view text);
};

/// A footing's series for a field across the page. Those below are for a statement's columns.
inline size_t series_across(size_t field) { return statement_column::kCount + field; }

/// Tells a statement's totals and notes from its rows.
class TotalFinder {
 public:
  /// A text among `charges` is never a label. All must outlive it.
  TotalFinder(const ReadContext& context, const Strings& charges, StatedTotals& totals)
      : context_(context), layout_(context.layout), charges_(charges), totals_(totals) {}

  /// For each record in order. True if it is no row, and has been dealt with.
  bool take(const Record& record, bool is_remark, DecimalMark mark);

 private:
  std::string_view text_of(const Record& record, size_t column) const;
  std::optional<TotalLabel> label_of_dated(const Record& record);
  /// False if no column of amounts has anything in this record.
  bool take_amounts(const Record& record, const TotalLabel& label, DecimalMark mark);

  const ReadContext& context_;
  const Layout& layout_;
  const Strings& charges_;
  StatedTotals& totals_;
  bool has_begun_ = false;
  std::string last_charge_;
  std::optional<TotalLabel> last_charges_label_;
};

/// Of a document with no rows, such as a cover sheet.
StatedTotals totals_on_cover(const Document& document);

/// "it states a total of $5.00, and the amounts add up to $4.00"
std::string describe_unequal(const Decimal& stated, const Decimal& rows);

}  // namespace tieout::inputs
