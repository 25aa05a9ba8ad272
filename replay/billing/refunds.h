#pragma once
// What customers are owed, with interest, when one invoice is replaced by another.

#include "replay/billing/past.h"
#include "replay/billing/refund_months.h"

namespace tieout::billing {

struct RefundTerms {
  const Issue& before;
  const Issue& after;
  Day refund_date;
  Method method = Method::daily;
  /// Whoever is not this party is a line's customer. If neither is, the payer is.
  std::string market_operator;
  Party party = {};
  /// How many changed lines to name, shared among the customers.
  size_t lines_named = 0;
  unsigned threads = 0;
  uint64_t head = UINT64_MAX;  ///< later revocations are not warned of
};

/// Amounts are as the customer sees them: it pays a positive amount, and is owed a positive refund.
struct CustomerRefund {
  using Causes = std::map<std::pair<uint64_t, std::string>, Money>;  ///< refunds, by event and label

  RefundMonths months;
  std::map<std::pair<Day, std::string>, Causes> causes;  ///< by month and charge
  InterestShares shares;
  uint64_t changed_lines = 0;
  /// Of the largest changes, the lines on each invoice.
  std::vector<LineId> lines_before;
  std::vector<LineId> lines_after;

  Money refund() const;
  Money interest() const { return interest_of(shares); }
};

struct Refunds {
  Scope scope;
  std::map<std::string, CustomerRefund> customers;  ///< only those with a changed line
  UsedRates rates;
  /// The two invoices' own; doubtful rates; and where payments mean that another sum is due than the totals
  /// say.
  Strings warnings;
};

/// Recomputes both invoices, and throws CheckFailure unless they are what was signed. Payments and rates are
/// those of `books`.
Refunds compute_refunds(const Ledger& ledger, const Books& books, const RefundTerms& terms);

}  // namespace tieout::billing
