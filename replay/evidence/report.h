#pragma once

#include "replay/billing/register.h"
#include "replay/evidence/reproduction.h"

namespace tieout::evidence {

/// One issue of invoices as a page, for everyone or for one `party`. Recomputes them first, and throws
/// CheckFailure unless they are what was signed.
WrittenDocument make_report(const Ledger& ledger, const billing::Issue& issue, const Party& party,
                            const Reproduction& reproduction, unsigned threads);

}  // namespace tieout::evidence
