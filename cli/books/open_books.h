#pragma once
// The ledger that a reading command works on, and what it says of gaps.

#include "cli/options/options.h"
#include "cli/trust/trusted_ledger.h"
#include "replay/audit/reconcile.h"
#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::cli {

/// The ledger, and its books as of --as-of or --invoice with any what-if. It says if there is one.
class OpenBooks {
 public:
  explicit OpenBooks(const Args& args);

  const TrustedLedger& ledger() const { return ledger_; }
  const Books& books() const { return past_.books; }
  const billing::PastBooks& past() const { return past_; }
  const Calendar& calendar() const { return books().calendar(); }
  uint64_t size() const { return past_.snapshot.size(); }
  /// Only with --invoice.
  const billing::Issue& issue() const { return issue_.value(); }
  /// Refuses an ID that is unknown, withdrawn or not yet recorded at this point.
  const Statement& statement(const std::string& id) const;

 private:
  TrustedLedger ledger_;
  std::optional<billing::Issue> issue_;
  billing::PastBooks past_;
};

/// Refuses a line that lies outside the invoice of --invoice.
void require_covered(const OpenBooks& open, const LineId& id);

/// The lines that a selector may take: those of --invoice and of --party.
Query selectable(const Args& args, const OpenBooks& open);
/// The lines that LINE names or selects, at most `most`. Refuses one outside --invoice or --party.
std::vector<LineId> lines_of(const Args& args, const OpenBooks& open, const Books& books, size_t most);

/// What the selectors touch in the statement of --statement. Refuses a selector that touches nothing.
std::vector<audit::Examined> examine_or_refuse(const Args& args, const OpenBooks& open,
                                               const std::vector<Selector>& selectors, size_t most);

/// Starts the notice that inputs were missing.
inline constexpr std::string_view kPartialResult = "this result is partial.";
/// Refuses if inputs were missing, unless --partial was given; then says so. Prints the notices.
void settle_remarks(const Args& args, const Remarks& remarks, const Books& books);

}  // namespace tieout::cli
