#pragma once
// Whether the totals that a document states are those of its rows.

#include <map>

#include "replay/core/decimal.h"
#include "replay/inputs/text/total_label.h"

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
    TotalLabel label = {};
    Strings names = {};  ///< the other texts in its row
    bool is_among_rows = true;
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
  /// An amount from before the statement, which a total of all may hold.
  void carry(const Decimal& amount) { carried_ = carried_ + amount; }

  /// To the cent. A grand total must be that of all the rows, or `all_documents`. A plain one may also be
  /// that of the rows since the top or since the last with its label. A part's must be that of its own
  /// section, or of the rows that it names. Where the first total stands above its rows, any may.
  std::vector<Verdict> check(const Decimal& all_documents) const;

 private:
  class Checker;
  struct Stretch {
    Decimal sum;
    uint64_t rows = 0;
  };

  std::vector<Total> totals_;
  std::vector<uint32_t> cuts_;                        ///< the rows that have totals
  std::map<size_t, std::vector<Stretch>> stretches_;  ///< by series: before the first cut, and after each
  std::map<std::string, Decimal, std::less<>> named_;
  Decimal charges_;  ///< of the net amounts above zero
  Decimal carried_;
};

}  // namespace tieout::inputs
