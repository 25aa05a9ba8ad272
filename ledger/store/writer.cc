#include "ledger/store/writer.h"

#include <utility>

#include "ledger/format/damage.h"
#include "ledger/store/submission.h"

namespace tieout {
namespace {

/// The limit keeps a seal within one leaf.
constexpr size_t kMaxSections = 300;

PendingBlock block_of(std::string_view stream, const std::vector<Bytes>& events) {
  PendingBlock block{std::string(stream), {}};
  for (const Bytes& event : events) block.leaves.add(event);
  return block;
}

TimeRange range_of(const PendingBlock& block) {
  if (!stream::is_table(block.stream)) return {};
  Events events;
  events.assign(block.leaves);
  return summarize(events).range;
}

/// Throws CheckFailure unless `ledger` holds the last checkpoint that the key has noted under its origin.
void check_memory(const HeadMemory& memory, const Ledger& ledger) {
  const auto heads = memory.recall(ledger.origin());
  if (heads.empty()) return;
  // A checkpoint that was cosigned away from its ledger has no ID.
  const auto applies = [&](const RememberedHead& head) {
    return head.ledger_id == ledger.id() || head.ledger_id == Hash();
  };
  try {
    if (std::ranges::none_of(heads, applies))
      fail_check("replaced: this key knows another ledger named {}", ledger.origin());
    for (const RememberedHead& head : heads) {
      if (applies(head)) ledger.check_extends(head.checkpoint);
    }
  } catch (const Damage&) {
    throw;
  } catch (const CheckFailure& failure) {
    fail_check(
        "{}. This ledger lacks what this key signed before, as {} records, so the key will not sign it. "
        "Find the full ledger. Only if the loss is known to all parties, remove that file's line for {}.",
        failure.what(), memory.path().string(), ledger.origin());
  }
}

}  // namespace

Writer::Writer(const Path& path, Signer signer) : path_(path), signer_(std::move(signer)) {
  require_ledger(path);
  turn_ = File::open(database_folder(path));
  if (!turn_->try_lock(File::Lock::exclusive)) {
    refuse("another tieout command is writing to {}. Run this one again when it has finished.",
           path.string());
  }
  ledger_ = std::make_unique<Ledger>(path);
  origin_ = ledger_->origin();
  const PublicKey own = signer_.key.public_key();
  const KeyRecord* holder = ledger_->authority().find(own);
  if (holder == nullptr) {
    refuse(
        "key {} is not one of this ledger's keys. Use another --key, or have it added with `tieout keys "
        "add`.",
        own.fingerprint());
  }
  if (!holder->valid_at(ledger_->size())) {
    refuse("this key of {} has been rotated or revoked. See `tieout keys list`, and use a current one.",
           holder->name);
  }
  const auto& commits = ledger_->commits();
  for (size_t i = commits.size(); i-- > 0 && commits[i].seal.signer != own;)
    commits[i].check_signature(origin_);
  if (signer_.memory) check_memory(*signer_.memory, *ledger_);

  Frontier frontier = ledger_->head().seal.frontier;
  frontier.append(ledger_->head().seal_hash);
  tree_ = GrowingTree(frontier);
  end_ = ledger_->size();
  last_hash_ = ledger_->head().seal_hash;
}

Writer::Writer(const Path& path, Signer signer, const std::string& origin, const std::string& root_name)
    : signer_(std::move(signer)), origin_(origin) {
  require_key_name(origin);
  require_key_name(root_name);
  new_folder_ = std::make_unique<StagedFolder>(path);
  path_ = new_folder_->path();
  append(stream::kKeys, {encode(KeyChange(Genesis{origin, root_name, signer_.key.public_key()}))});
}

Writer::~Writer() = default;

const std::string& Writer::holder() const { return ledger_->authority().find(key().public_key())->name; }

uint64_t Writer::append(std::string_view stream, const std::vector<Bytes>& events) {
  if (events.empty()) throw std::logic_error("a block needs an event");
  PendingBlocks batch{block_of(stream, events)};
  chain(batch);
  pack(batch);
  stage(batch);
  return batch.back().leaves.first;
}

void Writer::link(PendingBlock& block) {
  block.leaves.first = end_;
  block.leaves.opening = last_hash_;
  block.leaves.secret = random_secret();
  block.leaves.hash(block.hashes);
  end_ = block.leaves.end();
  last_hash_ = block.hashes.back();
}

std::optional<PendingBlock> Writer::close_section() {
  const BlockList blocks = std::exchange(open_blocks_, {});
  if (blocks.size() < 2) return std::nullopt;
  PendingBlock block_list = block_of("", {encode(blocks)});
  link(block_list);
  Section& section = sections_.back();
  section.block_list_count = block_list.leaves.count;
  section.block_list_opening = block_list.leaves.opening;
  section.count += block_list.leaves.count;
  section.closing = last_hash_;
  return block_list;
}

void Writer::chain(PendingBlocks& batch) {
  for (auto block = batch.begin(); block != batch.end(); ++block) {
    const TimeRange range = range_of(*block);
    if (sections_.empty() || sections_.back().stream != block->stream) {
      if (auto block_list = close_section()) block = std::next(batch.insert(block, std::move(*block_list)));
      if (sections_.size() == kMaxSections) {
        refuse("one commit can hold at most {} tables. Load them in several commands.", kMaxSections - 1);
      }
      sections_.push_back({block->stream, range, 0, {}, 0, {}});
    }
    link(*block);
    open_blocks_.push_back({range, block->leaves.count, last_hash_});
    Section& section = sections_.back();
    section.range = section.range.joined(range);
    section.count += block->leaves.count;
    section.closing = last_hash_;
  }
}

void Writer::pack(PendingBlocks& batch) {
  Events events;
  for (PendingBlock& block : batch) {
    events.assign(block.leaves);
    block.summary = summarize(events);
    pack_block(block.leaves, block.hashes, block.record);
    block.subtrees = reduce(block.leaves.first, block.hashes, kStoredLevel);
  }
}

void Writer::stage_record(const RecordKey& key, ByteView value) {
  staged_.push_back({key, spool_.append(value)});
}

void Writer::stage(const PendingBlocks& batch) {
  for (const PendingBlock& block : batch) {
    stage_record({block.leaves.first, RecordKey::block}, block.record);
    tree_.append(block.subtrees);
    for (const auto& [position, hashes] : std::exchange(tree_.records(), {})) {
      stage_record({position, RecordKey::tree}, hashes);
    }
    format_ = std::max(format_, block.summary.format);
    for (const uint32_t source : block.summary.sources) table_sources_.emplace(block.stream, source);
    if (block.stream != stream::kKeys && block.stream != stream::kNotes) continue;
    Events events;
    events.assign(block.leaves);
    for (const EventView& event : events.list()) {
      if (block.stream == stream::kKeys) key_events_.emplace(event.position, event.bytes);
      if (block.stream == stream::kNotes) notes_.add(event);
    }
  }
}

void Writer::keep_piece(uint32_t number, ByteView frame) { pieces_[number].push_back(spool_.append(frame)); }

void Writer::add_source(Source source) { sources_.push_back(std::move(source)); }

void Writer::stage_notes(const Reason& reason) {
  std::vector<Bytes> events{encode(reason)};
  std::ranges::sort(sources_, {}, &Source::number);
  for (const Source& source : sources_) events.push_back(encode(source));
  append(stream::kNotes, events);
  for (const auto& [number, source] : notes_.sources) {
    uint32_t index = 0;
    for (const Spool::Piece& piece : pieces_[number]) {
      staged_.push_back({{source.position, RecordKey::source, index++}, piece});
    }
  }
}

Commit Writer::seal(int64_t posix_seconds) {
  if (auto block_list = close_section()) {
    PendingBlocks batch{std::move(*block_list)};
    pack(batch);
    stage(batch);
  }
  Seal seal{signer_.key.public_key(), posix_seconds, 0, {}, {}, tree_.frontier(), sections_};
  if (ledger_) {
    seal.first = ledger_->size();
    seal.previous_seal = ledger_->head().seal_hash;
    seal.previous_signature = ledger_->head().signature;
  }
  PendingBlocks batch{block_of("", {encode(seal)})};
  if (batch[0].leaves.count != 1) throw std::logic_error("a seal does not fit one leaf");
  link(batch[0]);
  pack(batch);
  stage(batch);
  return Commit::sealed(std::move(seal), last_hash_, {});
}

void Writer::check_rights(const Commit& commit) const {
  Authority authority = ledger_ ? ledger_->authority() : Authority();
  try {
    authority.admit(commit, key_events_);
    for (const auto& [table, source] : table_sources_)
      authority.check_source(commit, notes_, source, table, 0);
    if (is_submission(authority, commit)) check_signatures_unused(*ledger_, commit, notes_);
  } catch (const Damage& objection) {
    refuse("{}. `tieout keys list` shows who may do what.", objection.detail());
  }
}

Receipt Writer::commit(const Reason& reason, int64_t posix_seconds) {
  stage_notes(reason);
  Commit commit = seal(posix_seconds);
  check_rights(commit);
  // Held until the new head is noted, so that the key cannot sign two copies of one ledger at once.
  std::optional<File> key_lock;
  if (signer_.memory) {
    key_lock = signer_.memory->lock();
    if (ledger_) check_memory(*signer_.memory, *ledger_);
  }
  commit.signature = signer_.key.sign(Checkpoint{origin_, commit.tree}.text());
  Receipt receipt = land(commit);
  try {
    if (signer_.memory)
      signer_.memory->remember({ledger_ ? ledger_->id() : commit.seal_hash, {origin_, commit.tree}});
  } catch (const Refusal& refusal) {
    receipt.warnings.push_back(
        fmt::format("the commit is recorded, but the key could not note it, so the key "
                    "would not notice if it were rolled back: {}",
                    refusal.what()));
  }
  return receipt;
}

Receipt Writer::land(const Commit& commit) {
  Receipt receipt{commit.end(), {}};
  const std::string note = commit.checkpoint(origin_).to_string();
  {
    DatabaseWriter database(path_, commit.first());
    Bytes buffer;
    for (const auto& [key, piece] : staged_) database.put(key, spool_.read(piece, buffer));
    // First, so that no earlier release can add to a ledger that it cannot read.
    if (database.raise_format(format_) && !new_folder_) {
      receipt.warnings.push_back(fmt::format(
          "this commit needs ledger format {}, so Tieout 1.0 will no longer open this ledger.", format_));
    }
    try {
      database.put({commit.end() - 1, RecordKey::checkpoint}, note);
      database.sync();
    } catch (const Refusal& refusal) {
      if (new_folder_) throw;
      throw Unfinished(fmt::format(
          "{} The commit has landed either whole or not at all: `tieout log` shows which.", refusal.what()));
    }
    try {
      database.acknowledge(note);

    } catch (const Refusal& refusal) {
      if (new_folder_) refuse("{}", refusal.what());
      receipt.warnings.push_back(
          fmt::format("the commit is recorded, but the file `checkpoint` may still show the one before: {}",
                      refusal.what()));
    }
  }
  if (new_folder_) new_folder_->publish();
  return receipt;
}

}  // namespace tieout
