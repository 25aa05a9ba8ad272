#pragma once
// What a format-1 signature stands for.

#include "ledger/store/ledger.h"
#include "replay/catalog/catalog.h"
#include "replay/containers/staging.h"

namespace tieout::first_reader {

/// Stages the rows of a file that a past commit keeps, with the tables and calendar from before that commit.
/// Throws Damage if the first release would not have read it.
void read_kept_file(const Ledger& ledger, const CommitNotes::KeptSource& file, const Catalog& before,
                    Staging& staging);

/// Throws Damage unless the commit's inputs from these files are their rows, and each of their other rows was
/// already held or gave way to another file's.
void check_signed_bytes(const Ledger& ledger, const Commit& commit,
                        const std::vector<const CommitNotes::KeptSource*>& files);

}  // namespace tieout::first_reader
