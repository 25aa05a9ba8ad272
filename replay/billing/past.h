#pragma once
// Settling as of some point in a ledger's history.

#include "ledger/store/ledger.h"
#include "replay/billing/records.h"
#include "replay/signed_files/check.h"

namespace tieout::billing {

/// The books as of `size` events. The ledger must outlive them.
struct PastBooks {
  PastBooks(const Ledger& ledger, uint64_t size, const WhatIf& what_if = {})
      : snapshot(ledger, size), books(snapshot, what_if) {
    signed_files::check_submissions(ledger, size, books.catalog());
  }

  Snapshot snapshot;
  Books books;
};

/// One scope's lines as of one point, hour by hour in any order. Safe on several threads.
class PastLines {
 public:
  struct Settings {
    /// If given, exactly these rules are settled, idle or not. Those not yet in the ledger are passed over.
    std::optional<Strings> rules = {};
    bool zero_lines = false;
    Settlement::RecorderFactory recorder = {};
  };
  PastLines(const Ledger& ledger, uint64_t size, const Scope& scope, const Settings& settings);
  /// The lines that the run billed.
  PastLines(const Ledger& ledger, const BillingRun& run, Settlement::RecorderFactory recorder = {})
      : PastLines(ledger, run.as_of, run.scope, {run.settled, false, std::move(recorder)}) {}

  const Books& books() const { return past_.books; }
  bool has_rules() const { return settlement_.has_value(); }
  Strings rules() const { return settlement_ ? settlement_->charging_rules() : Strings(); }
  Strings skipped() const { return settlement_ ? settlement_->skipped(false) : Strings(); }

  /// The lines and the evaluator are valid during the call, which is not made if no rule is settled.
  void visit(Hour hour, Remarks& remarks,
             const std::function<void(std::span<const Line>, engine::Evaluator&)>& take);
  std::vector<OwnedLine> lines(Hour hour, Remarks& remarks);

 private:
  PastBooks past_;
  std::optional<Settlement> settlement_;
};

}  // namespace tieout::billing
