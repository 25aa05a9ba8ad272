#include "replay/ingest/submitted.h"

#include <set>

#include "ledger/store/submission.h"
#include "replay/ingest/reread.h"

namespace tieout::ingest {

void check_submissions(const Ledger& ledger, uint64_t size, unsigned threads) {
  // A seal's hash stands for its commit and all before it, in whichever copy of a ledger.
  static std::set<Hash> checked;
  static std::mutex mutex;
  for (const Commit& commit : ledger.commits()) {
    if (commit.first() >= size) break;
    if (!is_submission(ledger.authority(), commit)) continue;
    if (const std::scoped_lock lock(mutex); checked.contains(commit.seal_hash)) continue;
    check_signatures_unused(ledger, commit, ledger.notes_of(commit.first()));
    check_against_sources(ledger, commit, threads);
    const std::scoped_lock lock(mutex);
    checked.insert(commit.seal_hash);
  }
}

}  // namespace tieout::ingest
