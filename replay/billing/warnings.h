#pragma once
// What a reader of an invoice should be told beside its figures.

#include "replay/billing/past.h"
#include "replay/billing/register.h"

namespace tieout::billing {

/// Hours with no rows, subjects that have vanished, changes that its as-of point left out, and what it rests
/// on that a compromised key signed. `remarks` are those of its lines. Given a `party`, it names no other's
/// subject. A key counts as compromised if that was recorded among the first `head` events.
Strings warnings_of(const Ledger& ledger, const Issue& issue, const Remarks& remarks, const Party& party,
                    uint64_t head, unsigned threads);

}  // namespace tieout::billing
