#pragma once
// Proves lines and openings under their invoices' root.

#include "replay/billing/hour_tree.h"
#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::evidence {

/// Its calls may run at the same time, except two that concern openings. Each throws CheckFailure if the
/// invoice does not replay.
class InvoiceProver {
 public:
  /// Both must outlive it.
  InvoiceProver(const Ledger& ledger, const billing::Issue& issue);

  const Books& books() const { return past_.books(); }
  /// The position of the line's invoice. Refuses a line that is on none.
  uint64_t invoice_of(const OwnedLine& line) const;
  /// It takes every line of their hours, so `ids` must be in order.
  std::vector<billing::InvoiceProof> prove(const std::vector<LineId>& ids);

  /// In order, and among them all that the invoice signed for that period. They last as long as the prover.
  std::span<const Opening> openings_of(engine::When when);
  /// For one of those.
  billing::InvoiceProof prove(const Opening& opening) const;

 private:
  /// `take` gets the hour's lines too.
  billing::HourTree tree_of(Hour hour, const std::function<void(std::span<const Line>)>& take);
  [[noreturn]] void does_not_replay() const;

  const billing::Issue& issue_;
  const billing::BillingRun& run_;
  billing::PastLines past_;
  std::map<Hour, billing::HourTree> opened_;
};

}  // namespace tieout::evidence
