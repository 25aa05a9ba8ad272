#pragma once
// The part of a report in which a reader goes from a total to a day, a line and its formulas.

#include "ledger/base/largest.h"
#include "replay/billing/due_dates.h"
#include "replay/documents/html.h"
#include "replay/evidence/other_rows.h"

namespace tieout::evidence {

class InvoiceSection {
 public:
  /// Only the invoices that concern `party`. The issue, and the books and dates of its time, must outlive it.
  InvoiceSection(const billing::Issue& issue, const Books& books, billing::DueDates& dues,
                 const Party& party);

  /// Takes the issue's lines. It keeps sums, and only as many lines as a page can hold.
  void add(const OwnedLine& line);
  const std::vector<const billing::Invoice*>& invoices() const { return invoices_; }
  /// Notes the rows that it shows.
  documents::Html html(OtherRows& other_rows);

 private:
  struct DayLines {
    uint64_t count = 0;
    Money amount;
    Largest<Money, OwnedLine> largest;
  };
  using ChargeKey = std::array<std::string, 3>;  ///< payer, payee and charge

  void explain_largest(OtherRows& other_rows);
  documents::Html day_html(Day day, const DayLines& lines) const;
  documents::Html invoice_html(const billing::Invoice& invoice) const;
  /// A row whose amount stands under the amounts' heading.
  documents::Html cells(const documents::Html& name, const std::string& second, const std::string& third,
                        Money amount, std::optional<Money> before) const;

  const billing::Issue& issue_;
  const Books& books_;
  billing::DueDates& dues_;
  bool true_up_;
  std::vector<const billing::Invoice*> invoices_;
  std::map<ChargeKey, std::map<Day, DayLines>> charges_;  ///< of the invoices that unfold
  uint64_t lines_ = 0;
  size_t unfolded_ = 0;
  size_t lines_a_day_ = 0;
  std::map<LineId, documents::Html> explained_;
};

}  // namespace tieout::evidence
