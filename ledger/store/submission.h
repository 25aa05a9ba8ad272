#pragma once
// Commits by a key that has the right `submit`, in tables to which it has no right of its own.

#include "ledger/store/ledger.h"

namespace tieout {

/// Whether the commit has inputs that only another party's signed file can justify.
bool is_submission(const Authority& authority, const Commit& commit);

/// Throws Damage if an earlier commit recorded one of the signatures in `notes`. Otherwise a submitter could
/// undo a party's correction with that party's first file. `commit` is in `ledger`, or is its next one.
void check_signatures_unused(const Ledger& ledger, const Commit& commit, const CommitNotes& notes);

}  // namespace tieout
