#include "ledger/store/submission.h"

#include "ledger/format/damage.h"
#include "ledger/trust/attestation.h"

namespace tieout {
namespace {

/// Compares what was signed, because anyone can add signature lines to a note.
bool same_signing(const Source& a, const Source& b) {
  if (a.sha256 != b.sha256) return false;
  const auto first = open_attestation(a.attestation);
  const auto second = open_attestation(b.attestation);
  return first && second && first->key == second->key && first->posix_seconds == second->posix_seconds &&
         first->file_name == second->file_name && first->options == second->options &&
         first->rows == second->rows;
}

}  // namespace

bool is_submission(const Authority& authority, const Commit& commit) {
  return std::ranges::any_of(commit.seal.sections, [&](const Section& section) {
    return stream::is_table(section.stream) && !authority.signer_owns(commit, section.stream);
  });
}

void check_signatures_unused(const Ledger& ledger, const Commit& commit, const CommitNotes& notes) {
  std::multimap<Hash, const CommitNotes::KeptSource*> signed_files;
  for (const auto& [number, file] : notes.sources) {
    if (!file.attestation.empty()) signed_files.emplace(file.sha256, &file);
  }
  for (const Commit& earlier : ledger.commits()) {
    if (earlier.end() > commit.first()) break;
    for (const auto& [number, used] : ledger.notes_of(earlier.first()).sources) {
      for (auto [file, end] = signed_files.equal_range(used.sha256); file != end; ++file) {
        if (!same_signing(used, *file->second)) continue;
        damaged(file->second->position, Fault::not_authorised,
                "the signature on {} was already used at event {}, and its signer must sign the file again",
                used.name, used.position);
      }
    }
  }
}

}  // namespace tieout
