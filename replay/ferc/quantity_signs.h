#pragma once
// Whether a statement's quantity was bought or sold. Issuers differ, and none says.

#include "replay/catalog/statement_rows.h"

namespace tieout::ferc {

/// Judged from all the rows of one code, on the ground that prices are mostly positive.
class QuantitySigns {
 public:
  /// `paid` is positive where the party pays.
  void add(const StatementRow& row, const Decimal& paid);
  /// Call it after the last add(). `ours_count_sales` is what our own lines of that charge do, if we have
  /// any.
  void decide(std::optional<bool> ours_count_sales);

  /// Negative if it was sold.
  Decimal bought(const Decimal& quantity, const std::optional<Decimal>& rate, const Decimal& paid) const;
  bool counts_sales() const { return counts_sales_; }
  /// Whether the rows would fit the other convention too.
  bool is_guess() const { return is_guess_; }

 private:
  /// Rows whose quantity has the sign of what is paid count as purchases.
  uint64_t priced_purchases_ = 0;  ///< at a positive rate, as are the next
  uint64_t priced_sales_ = 0;
  uint64_t rows_ = 0;
  uint64_t negative_rates_ = 0;
  Decimal purchases_less_sales_;  ///< in dollars
  bool has_negative_quantity_ = false;

  bool counts_sales_ = false;
  bool is_unsigned_ = false;
  bool is_guess_ = false;
};

}  // namespace tieout::ferc
