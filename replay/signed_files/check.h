#pragma once
// Events in another party's name are that party's word only if they are the rows that it signed.

#include "ledger/store/ledger.h"
#include "replay/catalog/catalog.h"

namespace tieout::signed_files {

/// Throws Damage. `catalog` reaches at least to the commit.
void check_commit(const Ledger& ledger, const Commit& commit, const Catalog& catalog);

/// Checks each commit among the first `size` events whose recorder had no right to one of its tables, once in
/// a process.
void check_submissions(const Ledger& ledger, uint64_t size, const Catalog& catalog);

}  // namespace tieout::signed_files
