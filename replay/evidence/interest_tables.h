#pragma once
// Interest, step by step, on a page and in a workbook.

#include "replay/billing/interest_shares.h"
#include "replay/documents/html.h"
#include "replay/documents/spreadsheet.h"

namespace tieout::evidence {

documents::Html interest_table(const billing::InterestShares& shares);
documents::Html rates_table(const billing::UsedRates& rates);

/// Each step is a formula of its balance, its days and a cell of the rates.
class InterestSheets {
 public:
  /// `whose` heads the first column.
  InterestSheets(const std::string& whose, const billing::UsedRates& rates, billing::Method method);

  /// `principal_sum` is a formula for what the shares add up to. Returns one for their interest.
  std::string add(const std::string& name, const billing::InterestShares& shares,
                  const std::string& principal_sum);
  const documents::Sheet& steps() const { return interest_; }
  const documents::Sheet& rates() const { return rates_; }

 private:
  std::string interest_formula(const billing::InterestStep& step, size_t row) const;

  billing::Method method_;
  documents::Sheet interest_{"Interest", {30, 36, 12, 12, 8, 13, 9, 16, 14, 16, 12}};
  documents::Sheet rates_{"Rates", {12, 10, 110}};
  std::map<Day, size_t> rate_rows_;
};

}  // namespace tieout::evidence
