#pragma once
// A monetary-unit sample of lines. docs/statements.md gives the method.

#include "ledger/base/largest.h"
#include "ledger/proof/note.h"
#include "replay/engine/settlement.h"

namespace tieout::audit {

struct SampledLine {
  size_t query = 0;  ///< an index into those that it was drawn from
  OwnedLine line;
  std::optional<Money> unit = {};  ///< the cent that drew it; none if it is large enough to be certain
};

struct Sample {
  uint64_t population = 0;  ///< lines
  Money total = {};         ///< of their sizes
  Money rest = {};          ///< the same, less the lines that are certain
  size_t draws = 0;         ///< from the rest
  Money start = {};
  std::vector<SampledLine> lines = {};  ///< in the population's order
};

/// `size` different lines, or all if there are no more, from the queries' lines one query after another.
Sample draw_sample(const Books& books, const std::vector<Query>& queries, size_t size, const Checkpoint& head,
                   std::string_view seed);

}  // namespace tieout::audit
