#pragma once
// A draft of the Electric Quarterly Report. It is a pure function of the ledger and the filer's files.

#include "ledger/base/largest.h"
#include "replay/ferc/transaction_comparison.h"

namespace tieout::ferc {

inline constexpr std::string_view kTransactionsFile = "transactions.csv";

struct EqrTerms {
  FilerPaths files;
  Strings contracts;  ///< the IDs chosen
  /// A transactions file to set against ours, or empty.
  Path other_file = {};
  bool is_other_filed = false;  ///< it is what was filed; if not, someone else made it
  size_t lines_named = 0;
};

struct Eqr {
  struct Sum {
    uint64_t rows = 0;
    Decimal quantity;
    Decimal total;
  };
  /// By month, product, charge and the unit of the price.
  using Sums = std::map<std::tuple<Day, std::string, std::string, std::string>, Sum>;
  struct Sold {
    LineId line;
    Period span;
  };

  std::vector<FilerFile> filer_files;
  Spool transactions;
  Spool trace;
  CheckLog checks;
  Sums sums;
  uint64_t rows = 0;
  /// For each invoice or statement, or for our own lines.
  std::vector<Largest<Money, Sold>> largest;
  Strings notices;
  Strings unconfirmed;

  /// With another file.
  std::optional<EqrFile> other_file;
  CheckLog other_checks;
  ComparedTotals compared;
  Spool differences;  ///< as CSV
};

/// The columns of a comparison with what was filed, or with someone else's file.
Strings difference_columns(bool is_filed);
/// "3 filed rows changed, by $5.00 in all."
std::string describe(const ComparedTotals& compared, bool is_filed);

/// Refuses a period that is not within one quarter, a missing input, and whatever is an error under FERC's
/// checks. `take` gets each difference's values.
void make_eqr(const Figures& figures, const EqrTerms& terms, FormsRule& forms,
              const std::function<void(const Strings&)>& take, Eqr& eqr);

}  // namespace tieout::ferc
