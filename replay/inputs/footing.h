#pragma once
// Whether the totals that a document states are those of its rows.

#include <map>

#include "ledger/base/text.h"
#include "replay/core/decimal.h"

namespace tieout::inputs {

/// Amounts come in series, such as one for each column. Series 0 is the rows' net amounts.
class Footing {
 public:
  struct Total {
    uint32_t row = 0;
    size_t field = 0;
    size_t series = 0;
    Decimal amount;
    /// The same as a net amount, where it may stand for one.
    std::optional<Decimal> as_net = {};
    bool is_grand = false;
    Strings names = {};  ///< the other texts in its row
  };
  struct Verdict {
    const Total* total;
    bool agrees;
    Decimal rows;  ///< what it was expected to be
  };

  /// Totals come in the order of their rows, each before any amount below it.
  void state(Total total);
  void add(size_t series, uint32_t row, const Decimal& amount);
  /// For a total that names a charge or a subject.
  void add_under(std::string_view name, const Decimal& amount);

  /// A total agrees, to the cent, with all the rows, or with `all_documents`. Unless it is a grand total, it
  /// may also agree with the rows from it to another total or to either end, or with those that it names.
  std::vector<Verdict> check(const Decimal& all_documents) const;

 private:
  struct Stretch {
    Decimal sum;
    uint64_t rows = 0;
  };

  std::vector<Total> totals_;
  std::vector<uint32_t> cuts_;                        ///< the rows that have totals
  std::map<size_t, std::vector<Stretch>> stretches_;  ///< by series: before the first cut, and after each
  std::map<std::string, Decimal, std::less<>> named_;
};

}  // namespace tieout::inputs
