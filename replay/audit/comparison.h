#pragma once
// Sets statements' rows against our lines, hour by hour, holding only what is still open.

#include "replay/audit/pairing.h"

namespace tieout::audit {

struct ComparisonTerms {
  Query query;
  std::vector<BilledRows> billed;
  /// If given, totals of this length are compared, whether or not a row covers them.
  std::optional<Grain> by = {};
  bool by_subject = true;
  /// If not, the rows have our lines' own signs where the party is only paid, and a charge that no rule
  /// computes is set against nothing.
  bool is_net = true;
  /// If there are any, only the pairings that they touch are compared, and each is sent with all of its rows.
  std::vector<Selector> focus = {};
};

/// A recorded statement, with those that it adjusts, against all of its party's lines with its issuer.
ComparisonTerms terms_of(const Books& books, const Statement& statement, unsigned threads);
/// The same for `after`, with the rows of `before` beside it. Refuses statements of different issuers or
/// parties.
ComparisonTerms terms_of_change(const Books& books, const Statement& before, const Statement& after,
                                unsigned threads);

/// Net for the party: billed - unchecked - computed is the difference.
struct TieOut {
  uint64_t pairings = 0;
  Decimal billed = {};
  Decimal unchecked = {};
  Decimal computed = {};
  /// The same two, with credits counted as positive.
  Decimal gross = {};
  Decimal gross_unchecked = {};
  /// Of what was checked, each side's as it is written.
  QuantitySum billed_quantity = {};
  QuantitySum computed_quantity = {};

  Decimal difference() const { return billed - unchecked - computed; }
  /// The share of `gross` that was recomputed, rounded down: "99.95%".
  std::string share_checked() const;
  TieOut& operator+=(const TieOut& more);
};

struct Compared {
  /// By the day on which each pairing starts, and its charges.
  std::map<std::pair<Day, std::string>, TieOut> days;
  TieOut total;
  bool is_paid_too = false;      ///< the party is the payee of some line
  bool leaves_rows_out = false;  ///< as outside the query
  Remarks remarks;
  Strings skipped;  ///< as Settlement::skipped()
  Strings notices;
};

/// Sends, by their ends, charges and subjects, the pairings that differ or are unchecked; with rows from
/// before, those that have changed.
Compared compare(const Books& books, const ComparisonTerms& terms, const std::function<void(Pairing&)>& take);

}  // namespace tieout::audit
