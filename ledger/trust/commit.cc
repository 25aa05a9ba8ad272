#include "ledger/trust/commit.h"

#include "ledger/format/damage.h"

namespace tieout {

Commit Commit::sealed(Seal seal, const Hash& seal_hash, const Signature& signature) {
  Frontier frontier = seal.frontier;
  frontier.append(seal_hash);
  return {std::move(seal), seal_hash, frontier.head(), signature};
}

Note Commit::checkpoint(const std::string& origin) const {
  Note note(Checkpoint{origin, tree}.text());
  note.add_signature({origin, seal.signer}, signature);
  return note;
}

void Commit::check_signature(const std::string& origin) const {
  if (!seal.signer.verifies(Checkpoint{origin, tree}.text(), signature)) {
    damaged(end() - 1, Fault::bad_signature, "key {} did not sign events {} to {} as they now stand",
            seal.signer.fingerprint(), first(), end() - 1);
  }
}

Signature signature_in(std::string_view checkpoint_note, uint64_t position) {
  constexpr size_t kKeyIdBytes = 4;
  if (checkpoint_note.ends_with('\n')) checkpoint_note.remove_suffix(1);
  const Bytes payload = from_base64(checkpoint_note.substr(checkpoint_note.rfind(' ') + 1)).value_or("");
  const auto signature = Signature::from(ByteView(payload).substr(std::min(kKeyIdBytes, payload.size())));
  if (!signature) damaged(position, Fault::bad_signature, "the checkpoint of this seal cannot be read");
  return *signature;
}

void CommitNotes::add(const EventView& event) {
  if (kind_of(event) == Kind::reason) {
    reason = decode_reason(event);
    return;
  }
  const Source decoded = decode_source(event);
  if (!sources.emplace(decoded.number, KeptSource{decoded, event.position}).second) {
    damaged(event.position, Fault::bad_source, "its commit already has a source file {}", decoded.number);
  }
}

const CommitNotes::KeptSource& CommitNotes::source(uint32_t number, uint64_t asking_event) const {
  const auto found = sources.find(number);
  if (found == sources.end())
    damaged(asking_event, Fault::bad_source, "its commit has no source file {}", number);
  return found->second;
}

const CommitNotes::KeptSource& CommitNotes::outermost(const KeptSource& inner) const {
  const KeptSource* file = &inner;
  while (file->within != 0) file = &source(file->within, file->position);
  return *file;
}

uint32_t CommitNotes::number_of(const Source& found) const {
  for (const auto& [number, kept] : sources) {
    if (kept.within != found.within || kept.name != found.name || kept.sheet != found.sheet) continue;
    if (kept.sheet.empty() && kept.sha256 != found.sha256)
      damaged(kept.position, Fault::bad_source, "{} is not the member that its zip holds", kept.name);
    return number;
  }
  return 0;
}

}  // namespace tieout
