#pragma once
// From staged rows to input events: one for each key and time, leaving out what the ledger already holds.

#include <set>

#include "ledger/store/writer.h"
#include "replay/catalog/held.h"
#include "replay/catalog/value_change.h"
#include "replay/containers/staging.h"
#include "replay/ingest/file_intake.h"
#include "replay/ingest/lookalikes.h"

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
  bool has_signed_files = false;
  bool rereads_kept_files = false;

  PendingBlocks blocks;
  Tally tally;
  std::vector<std::pair<std::string, ValueChange>> changes;  ///< with the file and row of each
  std::vector<inputs::Undecided> problems;
  Strings chosen;  ///< duplicates that an option settled
  /// Of files whose rows are signed: each as an input event, and whether that was not recorded.
  std::vector<std::pair<Bytes, bool>> signed_rows;
  std::vector<NewName> names;
  /// In rereading: events as release 1.0 made them if a file that it did not keep had the same rows.
  std::vector<Bytes> variants;
  std::set<uint32_t> needed;  ///< the sources without which the events would differ

  std::vector<Bytes> buffers;
  std::vector<StagedRow> rows;
  std::vector<StagedRow> sorted;
  NameFinder name_finder;
};

/// Fills in a job's results. Jobs may run at the same time.
void merge(MergeJob& job, const Staging& staging, const ReadSources& sources, const EventSource& events,
           const Catalog& catalog);

}  // namespace tieout::ingest
