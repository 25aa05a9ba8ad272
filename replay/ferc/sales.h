#pragma once
// What a party sold, in no form's layout.

#include "replay/ferc/figures.h"
#include "replay/ferc/forms_rule.h"

namespace tieout::ferc {

/// A stretch of time at one price.
struct Delivery {
  Instant begin;
  Instant end;
  std::optional<Fraction> quantity;  ///< with none or zero, the total is a flat rate
  Fraction price;
  Money total;
};

/// One line, or one statement's rows for it. Its deliveries add up to it.
struct Sale {
  LineId line;
  const Product* product;
  std::string seller;  ///< by our names, as is the next
  std::string customer;
  std::string location;
  Period span;
  Unit unit;  ///< of its quantities
  std::vector<Delivery> deliveries = {};
  bool is_by_interval = false;
  bool lacks_intervals = false;     ///< its product is priced by interval, and only the hour is known
  std::string statement_rows = {};  ///< "statement.csv, row 7"
};

/// Safe on several threads.
class Sales {
 public:
  virtual ~Sales() = default;
  virtual Period period() const = 0;
  /// Those that start in the hour. Refuses a charge that could be a sale and has no product.
  virtual std::vector<Sale> read(Hour hour, Remarks& remarks) = 0;
  virtual Strings notices() const { return {}; }
};

/// One for our own lines, or for each invoice or statement. Both arguments must outlive them.
std::vector<std::unique_ptr<Sales>> sales_of(const Figures& figures, FormsRule& forms);

}  // namespace tieout::ferc
