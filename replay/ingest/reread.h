#pragma once
// Reading a past commit's kept files again.

#include "ledger/store/ledger.h"
#include "replay/catalog/catalog.h"
#include "replay/catalog/value_change.h"

namespace tieout::ingest {

struct RereadReport {
  /// A value in force that today's reader would not record.
  struct Difference {
    std::string file;
    uint32_t row = 0;
    ValueChange change;
  };
  static constexpr size_t kDifferencesKept = 100'000;

  uint64_t confirmed = 0;  ///< input events, by the reader that made them
  uint64_t compared = 0;   ///< those whose reader this release lacks
  uint64_t differing = 0;
  std::vector<Difference> differences;
  Strings refusals;  ///< of today's reader
};

/// Where this release has the reader that made the commit, throws Damage at the first event that is not what
/// its files say, and if one that they call for is absent. Where that was not today's reader, adds what
/// today's reads differently and has not been corrected since. `catalog` is the whole ledger's.
void read_again(const Ledger& ledger, const Commit& commit, const Catalog& catalog, unsigned threads,
                RereadReport& result);

}  // namespace tieout::ingest
