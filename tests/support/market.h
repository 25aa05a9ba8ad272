#pragma once

#include "tests/support/workspace.h"

namespace tieout::test {

/// The days of write_market(), which span the autumn clock change.
inline constexpr const char* kMarketPeriod = "2010-11-06..2010-11-07";

/// Writes into `market` a small made-up market that has every bilateral, energy, regulation and UTS charge.
inline void write_market(const Workspace& work, int seed) {
  work.ok(
      "python3 -B \"$SOURCE/tests/bench/make_market.py\" market --start 2010-11-06 --days 2 --transactions "
      "15 --seed " +
      std::to_string(seed));
  work.write("market/injections.csv",
             "hour,generator,location,da_mwh,actual_mwh\n2010-11-06T09:00-04:00,GEN_0000,WEST,50,47.5\n");
}

}  // namespace tieout::test
