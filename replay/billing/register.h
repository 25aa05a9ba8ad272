#pragma once
// The invoices that a ledger holds.

#include "replay/billing/records.h"

namespace tieout::billing {

/// What one `invoice` command signed.
struct Issue {
  BillingRun run;
  std::vector<Invoice> invoices = {};  ///< by payer, then payee
  uint64_t position = 0;
  std::vector<uint64_t> invoice_positions = {};
};

class Register {
 public:
  explicit Register(const EventSource& events);

  /// In ledger order.
  const std::vector<Issue>& issues() const { return issues_; }
  /// Refuses an unknown ID.
  const Issue& find(std::string_view id) const;
  /// A later issue that covers all of this one, or null.
  const Issue* replacement(const Issue& issue) const;
  /// Of the issues before `position`, the latest first, those whose lines in `scope` still stand in some
  /// part.
  std::vector<const Issue*> standing(const Scope& scope, uint64_t position) const;

 private:
  std::vector<Issue> issues_;
};

}  // namespace tieout::billing
