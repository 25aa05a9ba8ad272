#include "replay/ingest/reread.h"

#include <algorithm>

#include "ledger/format/damage.h"
#include "replay/ingest/statement_intake.h"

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

using BlockCheck = std::function<void(const PendingBlocks&, const ReadSources&)>;

/// Sends the events that the commit's files give.
void read_again(const Ledger& ledger, const Commit& commit, unsigned threads, const BlockCheck& check) {
  const CommitNotes& notes = ledger.notes_of(commit.first());
  const Snapshot before(ledger, commit.first());
  const Catalog catalog(before);
  if (commit.seal.sections[0].stream != stream::kStatements) {
    Intake intake(before, catalog, threads, {});
    intake.read_kept_files(ledger, notes);
    intake.merge_all({[&](MergeJob& job) { check(job.blocks, intake.sources()); }});
    return;
  }
  Block block;
  ledger.read(ledger.locate(commit.first()), block);
  const Statement statement = decode_statement(block.events.list()[0]);
  StatementIntake intake(catalog, statement.mapping, {statement.firsts_are_months});
  intake.read_kept_files(ledger, notes);
  intake.finish();
  intake.for_each_block(statement, [&](PendingBlocks& blocks) { check(blocks, intake.sources()); });
}

}  // namespace

uint64_t check_against_sources(const Ledger& ledger, const Commit& commit, unsigned threads) {
  RecordedInputs recorded(ledger, commit);
  const CommitNotes& notes = ledger.notes_of(commit.first());
  if (recorded.empty() && notes.sources.empty()) return 0;
  uint64_t confirmed = 0;
  if (!notes.sources.empty()) {
    const auto compare = [&](const PendingBlocks& blocks, const ReadSources& sources) {
      Events expected;
      for (const PendingBlock& block : blocks) {
        expected.assign(block.leaves);
        for (const EventView& event : expected.list()) {
          const EventView* found = recorded.next();
          if (found == nullptr || found->bytes != event.bytes) {
            const InputEvent input = decode_input(event);
            damaged(found != nullptr ? found->position : commit.end() - 1, Fault::bad_source,
                    "it is not what row {} of {} says for {}", input.row, sources.at(input.source).shown,
                    block.stream);
          }
          ++confirmed;
        }
      }
    };
    try {
      read_again(ledger, commit, threads, compare);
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
