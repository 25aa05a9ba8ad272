#pragma once
// From staged rows to input events: one for each key and time, leaving out what the ledger already holds.

#include <set>

#include "ledger/store/writer.h"
#include "replay/ingest/file_intake.h"
#include "replay/ingest/held.h"
#include "replay/ingest/staging.h"
#include "replay/ingest/value_change.h"

namespace tieout::ingest {

/// Counts rows. An interval counts once for each hour that it touches.
struct Tally {
  uint64_t added = 0;
  uint64_t unchanged = 0;  ///< also those that repeat another row, or give way to one
  uint64_t corrected = 0;

  uint64_t rows() const { return added + unchanged + corrected; }
  Tally& operator+=(const Tally& more) {
    return *this = {added + more.added, unchanged + more.unchanged, corrected + more.corrected};
  }
};

/// A run of one table's buckets, and what comes of it.
struct MergeJob {
  const Table* table = nullptr;
  std::vector<const Staging::Buckets::value_type*> buckets;

  PendingBlocks blocks;
  Tally tally;
  std::vector<std::pair<std::string, ValueChange>> changes;  ///< with the file and row of each
  Strings problems;
  Strings chosen;             ///< duplicates that an option settled
  Strings lookalikes;         ///< new names that may be held ones spelled another way
  std::set<uint32_t> needed;  ///< the sources without which the events would differ

  std::vector<Bytes> buffers;
  std::vector<StagedRow> rows;
  std::vector<StagedRow> sorted;
};

/// Fills in a job's results. Jobs may run at the same time.
void merge(MergeJob& job, const Staging& staging, const ReadSources& sources, const EventSource& events,
           const Catalog& catalog);

}  // namespace tieout::ingest
