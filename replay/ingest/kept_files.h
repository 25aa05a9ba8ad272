#pragma once
// The source files that a ledger keeps.

#include "ledger/store/ledger.h"

namespace tieout::ingest {

struct KeptFile {
  std::string name;  ///< "outer.zip!member.csv" for a zip's member
  const CommitNotes::KeptSource* source = nullptr;
};

/// Files and zips' members among the first `size` events, in ledger order. Valid as long as the ledger.
std::vector<KeptFile> kept_files(const Ledger& ledger, uint64_t size);
/// By name, event or SHA-256. Refuses if no file fits, or several that differ.
const KeptFile& find_kept_file(const std::vector<KeptFile>& files, const std::string& wanted);
/// Sends the bytes only once they have been found to have the signed hash.
void read_kept_file(const Ledger& ledger, const CommitNotes::KeptSource& source, const ByteSink& sink);

}  // namespace tieout::ingest
