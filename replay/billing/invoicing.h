#pragma once
// Making invoices, and making them again to see that they are what was signed.

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// Gets each hour's lines, in order.
using LineSink = std::function<void(Hour, std::span<const OwnedLine>)>;

struct Draft {
  Issue issue;
  Strings notices;
  Strings warnings = {};
};

/// The invoices for `scope` as of `as_of`, set against whatever was billed for its lines before. Refuses if
/// an input is missing, or if there is nothing to bill or to take back. Openings are signed only where
/// `ledger_format` holds them already.
Draft draft_invoices(const Ledger& ledger, const Scope& scope, uint64_t as_of, Day issued, unsigned threads,
                     uint16_t ledger_format);

/// Recomputes an issue from the inputs and rules of its time. Throws CheckFailure, after the last line has
/// been sent, unless every total and every line's hash is the signed one.
Remarks replay_invoices(const Ledger& ledger, const Issue& issue, unsigned threads, const LineSink& sink);

}  // namespace tieout::billing
