#pragma once
// The ledger that a reading command works on, and what it says of gaps.

#include "cli/options.h"
#include "cli/trusted_ledger.h"
#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::cli {

/// The ledger, and its books as of --as-of or --invoice with any what-if. It says if there is one.
class OpenBooks {
 public:
  explicit OpenBooks(const Args& args);

  const TrustedLedger& ledger() const { return ledger_; }
  const Books& books() const { return past_.books; }
  const Calendar& calendar() const { return books().calendar(); }
  uint64_t size() const { return past_.snapshot.size(); }
  /// Only with --invoice.
  const billing::Issue& issue() const { return issue_.value(); }

 private:
  TrustedLedger ledger_;
  std::optional<billing::Issue> issue_;
  billing::PastBooks past_;
};

/// Refuses a line that lies outside the invoice of --invoice.
void require_covered(const OpenBooks& open, const LineId& id);

/// Refuses if inputs were missing, unless --partial was given; then says so. Prints the notices.
void settle_remarks(const Args& args, const Remarks& remarks, const Books& books);

}  // namespace tieout::cli
