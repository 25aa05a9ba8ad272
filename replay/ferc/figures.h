#pragma once

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::ferc {

/// Which figures a form is made from: our own lines, those on some invoices, or some statements' rows.
struct Figures {
  const billing::PastBooks& past;
  Party party;
  Period period;
  std::vector<const billing::Issue*> invoices = {};  ///< by period, as are the next; at most one list has any
  std::vector<const Statement*> statements = {};
  unsigned threads = 0;

  const Ledger& ledger() const { return past.snapshot.ledger(); }
  const Calendar& calendar() const { return past.books.calendar(); }
  /// Whether two statements have an issuer, a party, an hour and a charge in common, or are versions of one.
  bool bill_the_same(const Statement& first, const Statement& second) const;
  /// "our own lines as of 63 events", or "statements A, B".
  std::string describe() const;
};

}  // namespace tieout::ferc
