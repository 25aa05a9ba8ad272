#pragma once

#include "ledger/store/ledger.h"
#include "replay/billing/records.h"

namespace tieout::billing {

/// Warns of the run's lines that rest on what a compromised key signed, and of the rows and rules that such a
/// key took away. Only revocations among the first `head` events count.
Strings compromise_warnings(const Ledger& ledger, const BillingRun& run, uint64_t head);

}  // namespace tieout::billing
