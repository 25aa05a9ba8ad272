#pragma once

#include <set>

#include "ledger/store/ledger.h"
#include "ledger/trust/excerpt.h"

namespace tieout {

/// The events at `positions`, with their seals and every key change, under the commit that ends at `size`.
/// The excerpt can be held against a checkpoint of any size in `cuts`.
Excerpt extract(const Ledger& ledger, uint64_t size, std::set<uint64_t> positions,
                const std::set<uint64_t>& cuts);

}  // namespace tieout
