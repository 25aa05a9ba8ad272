#include "replay/ingest/reread.h"

#include <algorithm>

#include "ledger/format/damage.h"

namespace tieout::ingest {
namespace {

/// A commit's input events, one after another.
class RecordedInputs {
 public:
  RecordedInputs(const Ledger& ledger, const Commit& commit) : ledger_(ledger) {
    for (const Section& section : commit.seal.sections) {
      if (!stream::is_table(section.stream)) continue;
      for (const BlockRef& ref : ledger.find(section.stream, section.range)) {
        if (ref.first >= commit.first() && ref.first < commit.end()) refs_.emplace(ref.first, ref);
      }
    }
    next_ref_ = refs_.begin();
  }

  bool empty() const { return refs_.empty(); }
  /// Null at the end. Valid until the next call.
  const EventView* next() {
    while (index_ == block_.events.list().size()) {
      if (next_ref_ == refs_.end()) return nullptr;
      ledger_.read((next_ref_++)->second, block_);
      index_ = 0;
    }
    return &block_.events.list()[index_++];
  }

 private:
  const Ledger& ledger_;
  std::map<uint64_t, BlockRef> refs_;
  std::map<uint64_t, BlockRef>::const_iterator next_ref_;
  Block block_;
  size_t index_ = 0;
};

void read_kept_files(const Ledger& ledger, const CommitNotes& notes, Intake& intake) {
  const inputs::Options options(notes.reason.options);
  const auto admit = [&](const Source& found) -> uint32_t {
    for (const auto& [number, kept] : notes.sources) {
      if (kept.within != found.within || kept.name != found.name || kept.sheet != found.sheet) continue;
      if (kept.sheet.empty() && kept.sha256 != found.sha256)
        damaged(kept.position, Fault::bad_source, "{} is not the member that its zip holds", kept.name);
      return number;
    }
    return 0;
  };
  for (const auto& [number, kept] : notes.sources) {
    if (kept.within != 0) continue;
    inputs::GivenFile file{kept.name, kept.name, {}, false, kept.attestation};
    ledger.read_source(kept, [&](ByteView piece) { file.content.append(piece); });
    intake.read(file, number, options, admit);
  }
}

}  // namespace

uint64_t check_against_sources(const Ledger& ledger, const Commit& commit, unsigned threads) {
  RecordedInputs recorded(ledger, commit);
  const CommitNotes& notes = ledger.notes_of(commit.first());
  if (recorded.empty() && notes.sources.empty()) return 0;
  uint64_t confirmed = 0;
  if (!notes.sources.empty()) {
    const Snapshot before(ledger, commit.first());
    const Catalog catalog(before);
    Intake intake(before, catalog, threads, {});
    intake.read_as_recorded(notes);
    const auto compare = [&](MergeJob& job) {
      Events expected;
      for (const PendingBlock& block : job.blocks) {
        expected.assign(block.leaves);
        for (const EventView& event : expected.list()) {
          const EventView* found = recorded.next();
          if (found == nullptr || found->bytes != event.bytes) {
            const InputEvent input = decode_input(event);
            damaged(found != nullptr ? found->position : commit.end() - 1, Fault::bad_source,
                    "it is not what row {} of {} says for {}", input.row,
                    intake.sources().at(input.source).shown, block.stream);
          }
          ++confirmed;
        }
      }
    };
    try {
      read_kept_files(ledger, notes, intake);
      intake.merge_all({compare});
    } catch (const Refusal& refusal) {
      damaged(commit.first(), Fault::bad_source, "its commit's files cannot be read again: {}",
              refusal.what());
    }
  }
  while (const EventView* event = recorded.next()) {
    const InputEvent input = decode_input(*event);
    if (!cells::is_retraction(input.cells, event->position) || input.source != 0)
      damaged(event->position, Fault::bad_source, "no kept file gives this value");
  }
  return confirmed;
}

}  // namespace tieout::ingest
