#pragma once
// The invoices that a ledger holds.

#include <set>

#include "replay/billing/records.h"

namespace tieout::billing {

/// What one `invoice` command signed.
struct Issue {
  BillingRun run;
  std::vector<Invoice> invoices = {};  ///< by payer, then payee
  uint64_t position = 0;
  std::vector<uint64_t> invoice_positions = {};

  /// Those that it has a total for.
  std::set<std::string> charges() const;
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
  /// Whether one of the two trues up the other, directly or through others.
  bool are_related(const Issue& a, const Issue& b) const;
  /// Of the issues before `position`, the latest first, those whose lines in `scope` still stand in some
  /// part.
  std::vector<const Issue*> standing(const Scope& scope, uint64_t position) const;

 private:
  std::vector<Issue> issues_;
  std::map<std::string, std::set<std::string>> trued_up_;  ///< by ID: what it supersedes, and what those do
};

}  // namespace tieout::billing
