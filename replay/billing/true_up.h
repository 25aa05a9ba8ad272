#pragma once

#include "replay/billing/line_change.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// Sends, in order, each line of `party`'s in which an issue differs from what was billed before, whichever
/// invoices billed it. The changes add up to the issue's difference, and each one's parts to its change.
void true_up_changes(const Ledger& ledger, const Issue& issue, const Party& party, unsigned threads,
                     const std::function<void(const LineChange&)>& take);

}  // namespace tieout::billing
