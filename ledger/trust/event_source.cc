#include "ledger/trust/event_source.h"

namespace tieout {

void EventSource::for_each(std::string_view stream,
                           const std::function<void(const EventView&)>& visit) const {
  Block block;
  for (const BlockRef& ref : find(stream, TimeRange::all())) {
    read(ref, block);
    for (const EventView& event : block.events.list()) visit(event);
  }
}

Provenance provenance_of(const EventSource& events, uint64_t position) {
  const Commit& commit = events.commit_of(position);
  const KeyRecord& signer = events.authority().signer(commit);
  Provenance provenance;
  provenance.signer = signer.name;
  provenance.key_fingerprint = signer.key.fingerprint();
  provenance.compromised = signer.suspect(commit.end());
  provenance.posix_seconds = commit.seal.posix_seconds;
  provenance.commit_end = commit.end();
  provenance.reason = events.notes_of(position).reason.text;
  return provenance;
}

Provenance provenance_of_input(const EventSource& events, uint64_t position, std::string_view table,
                               uint32_t source) {
  Provenance provenance = provenance_of(events, position);
  const Commit& commit = events.commit_of(position);
  const CommitNotes& notes = events.notes_of(position);
  if (const KeyRecord* party = events.authority().check_source(commit, notes, source, table, position)) {
    if (party->name != provenance.signer) provenance.recorded_by = provenance.signer;
    provenance.signer = party->name;
    provenance.key_fingerprint = party->key.fingerprint();
    provenance.compromised = provenance.compromised || party->suspect(commit.end());
  }
  if (source != 0) {
    const auto& file = notes.source(source, position);
    provenance.file = full_name(notes, file);
    provenance.sheet = file.sheet;
    provenance.file_sha256 = file.sha256;
    provenance.derivations = file.derivations;
  }
  return provenance;
}

std::string full_name(const CommitNotes& notes, const CommitNotes::KeptSource& source) {
  std::string name = source.sheet.empty() ? source.name : "";
  for (const auto* inner = &source; inner->within != 0;) {
    inner = &notes.source(inner->within, inner->position);
    name.insert(0, name.empty() ? inner->name : inner->name + "!");
  }
  return name;
}

}  // namespace tieout
