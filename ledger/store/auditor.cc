#include "ledger/store/auditor.h"

#include <set>

#include "ledger/base/compress.h"
#include "ledger/base/pipeline.h"
#include "ledger/format/damage.h"
#include "ledger/store/ledger.h"

namespace tieout {

void Auditor::run(const std::function<bool(RecordKey&, Bytes&)>& next) {
  Pipeline<AuditItem>(options_.threads)
      .parallel([this](AuditItem& item) { examine(item); })
      .in_order([this](AuditItem& item) {
        if (unknown_ || item.unknown) {
          take_unknown(item);
          return;
        }
        switch (item.key.type) {
          case RecordKey::block: take_block(item); break;
          case RecordKey::source: take_source(item); break;
          case RecordKey::tree: take_tree(item); break;
          case RecordKey::checkpoint: take_checkpoint(item); break;
        }
        if (options_.taken) options_.taken(item);
      })
      .run([&](AuditItem& item) { return next(item.key, item.value); });
}

void Auditor::examine(AuditItem& item) const {
  const uint64_t position = item.key.position;
  item.unknown = nullptr;
  if (item.key.type == RecordKey::source &&
      !decompress(item.value, kMaxSourcePieceBytes, item.source_bytes)) {
    damaged(position, Fault::bad_source, "a piece of its file cannot be unpacked");
  }
  if (item.key.type != RecordKey::block) return;
  unpack_block(position, item.value, item.leaves);
  item.leaves.hash(item.hashes);
  if (const auto changed = first_changed_leaf(item.value, item.leaves, item.hashes);
      changed && options_.check_caches) {
    damaged(*changed, Fault::changed_event, "it does not have the hash that was recorded for it");
  }
  item.subtrees = reduce(position, item.hashes, kStoredLevel);
  try {
    item.events.assign(item.leaves);
    item.summary = summarize(item.events);
  } catch (const Refusal&) {
    item.unknown = std::current_exception();
    return;
  }
  item.table = item.summary.kind == Kind::input && options_.inspect ? options_.inspect(item.events) : "";
}

void Auditor::check_link(const AuditItem& item) const {
  const uint64_t expected = tree_.frontier().size();
  const uint64_t first = item.leaves.first;
  if (seal_) damaged(expected - 1, Fault::bad_signature, "this seal has no signed checkpoint");
  if (first > expected)
    damaged(expected, Fault::missing_events, "events {} to {} are gone", expected, first - 1);
  if (first < expected) damaged(first, Fault::stray_record, "a second block claims this position");
  if (item.leaves.opening != last_hash_) {
    damaged(blocks_.empty() ? first : blocks_.back().first, Fault::changed_event,
            "the chain breaks: the block at event {} does not follow the one before it", first);
  }
}

void Auditor::take_unknown(const AuditItem& item) {
  if (!unknown_) {
    unknown_ = item.unknown;
    unknown_at_ = item.key.position;
  }
  if (item.key.type == RecordKey::block) {
    check_link(item);
    blocks_.push_back({item.leaves.first, {}, {}, "", {}});
    tree_.append(item.subtrees);
    last_hash_ = item.hashes.back();
  }
  if (item.key.type != RecordKey::checkpoint) return;
  const auto head = CheckpointNote::parse(item.value);
  const auto has_signed = [&](const KeyRecord& key) {
    return key.valid_at(sound_size()) && head->signed_by(key.key);
  };
  if (head && head->claim.tree == tree_.frontier().head() &&
      (commits_.empty() || std::ranges::any_of(authority_.keys(), has_signed))) {
    std::rethrow_exception(unknown_);
  }
  damaged(unknown_at_, Fault::changed_event,
          "its block holds an event of no known kind, which no key signed");
}

void Auditor::take_block(const AuditItem& item) {
  const uint64_t first = item.leaves.first;
  check_link(item);
  format_ = std::max(format_, item.summary.format);
  if (item.summary.kind == Kind::seal) {
    take_seal(item);
  } else {
    SeenBlock& seen = blocks_.emplace_back(SeenBlock{
        first, {item.summary.range, item.leaves.count, item.hashes.back()}, item.summary, item.table, {}});
    if (item.summary.kind == Kind::block_list) seen.block_list = decode_block_list(item.events.list()[0]);
    for (const EventView& event : item.events.list()) {
      if (item.summary.kind == Kind::input) break;
      if (item.summary.fits(stream::kKeys)) key_events_.emplace(event.position, event.bytes);
      if (item.summary.fits(stream::kNotes)) notes_.add(event);
    }
  }
  tree_.append(item.subtrees);
  last_hash_ = item.hashes.back();
}

void Auditor::take_seal(const AuditItem& item) {
  const uint64_t position = item.leaves.first;
  Seal seal = decode_seal(item.events.list()[0]);
  const Commit previous = commits_.empty() ? Commit() : commits_.back();
  if (item.leaves.count != 1 || seal.first != previous.end() || seal.previous_seal != previous.seal_hash ||
      seal.previous_signature != previous.signature) {
    damaged(position, Fault::bad_seal, "it does not name the commit before it");
  }
  size_t next = 0;
  for (const Section& section : seal.sections) check_section(section, next);
  if (seal.frontier != tree_.frontier()) damaged(position, Fault::bad_seal, "it describes another tree");
  seal_ = std::move(seal);
}

void Auditor::check_section(const Section& section, size_t& next) const {
  // decode_seal has found the sections as long, together, as the blocks.
  const size_t begin = next;
  const uint64_t first = blocks_.at(begin).first;
  while (next < blocks_.size() && blocks_[next].first < first + section.count) ++next;
  const SeenBlock& last = blocks_[next - 1];
  const bool listed = section.block_list_count != 0;
  const BlockList promised =
      listed ? last.block_list
             : BlockList{{section.range, static_cast<uint32_t>(section.count), section.closing}};
  const size_t count = next - begin - (listed ? 1 : 0);

  TimeRange range = blocks_[begin].entry.range;
  for (size_t i = 0; i < count; ++i) {
    const SeenBlock& block = blocks_[begin + i];
    const uint64_t end = block.first + block.entry.count;
    if (i >= promised.size() || promised[i].count != block.entry.count ||
        promised[i].closing != block.entry.closing) {
      damaged(block.first, Fault::changed_event, "events {} to {} are not the ones that were sealed",
              block.first, end - 1);
    }
    if (promised[i].range != block.entry.range || !block.summary.fits(section.stream) ||
        (!block.table.empty() && block.table != section.stream)) {
      damaged(block.first, Fault::wrong_block_list,
              "events {} to {} are listed under another table or time, which hides them from a replay",
              block.first, end - 1);
    }
    range = range.joined(block.entry.range);
  }
  if (count == 0 || count != promised.size() || range != section.range ||
      last.entry.closing != section.closing || last.first + last.entry.count != first + section.count ||
      (listed && (last.entry.count != section.block_list_count ||
                  promised.back().closing != section.block_list_opening))) {
    damaged(first, Fault::wrong_block_list, "the seal misdescribes the section of {} that starts here",
            section.stream);
  }
}

void Auditor::take_source(const AuditItem& item) {
  KeptFile& file = files_[item.key.position];
  if (item.key.piece != file.pieces++)
    damaged(item.key.position, Fault::bad_source, "a piece of its file is gone");
  file.hasher.update(item.source_bytes);
  file.size += item.source_bytes.size();
}

void Auditor::take_tree(const AuditItem& item) {
  if (!options_.check_caches) return;
  auto& expected = tree_.records();
  if (item.key.position >= tree_.frontier().size()) {
    damaged(tree_.frontier().size(), Fault::missing_events, "the block that starts here is gone");
  }
  // Judged with the commit, so that a changed event is named before the subtree hashes that it upsets.
  if (!expected.empty() && expected.front().position == item.key.position &&
      expected.front().hashes == item.value) {
    expected.pop_front();
  } else if (expected.empty()) {
    damaged(item.key.position, Fault::stray_record, "no subtree ends here, yet one is stored");
  }
}

void Auditor::check_files() const {
  size_t kept = 0;
  const KeptFile nothing;
  for (const auto& [number, source] : notes_.sources) {
    if (&notes_.outermost(source) != &source) continue;
    const auto found = files_.find(source.position);
    const KeptFile& file = found == files_.end() ? nothing : found->second;
    kept += found == files_.end() ? 0U : 1U;
    if (file.size != source.size || file.hasher.digest() != source.sha256) {
      damaged(source.position, Fault::bad_source, "the kept copy of {} is {}", source.name,
              file.pieces == 0 ? "gone" : "not the file that was signed");
    }
  }
  if (kept != files_.size()) {
    damaged(files_.begin()->first, Fault::stray_record, "this commit keeps a file that no event names");
  }
}

void Auditor::check_rights(const Commit& commit) {
  authority_.admit(commit, key_events_);
  std::set<PublicKey> parties;
  auto block = blocks_.begin();
  uint64_t end = commit.first();
  for (const Section& section : commit.seal.sections) {
    std::set<uint32_t> checked;
    for (end += section.count; block != blocks_.end() && block->first < end; ++block) {
      for (const uint32_t source : block->summary.sources) {
        if (!checked.insert(source).second) continue;
        const KeyRecord* party =
            authority_.check_source(commit, notes_, source, section.stream, block->first);
        if (party != nullptr) parties.insert(party->key);
      }
    }
  }
  for (const PublicKey& key : parties) file_signers_.emplace(commit.end(), key);
}

void Auditor::take_checkpoint(const AuditItem& item) {
  const uint64_t position = item.key.position;
  if (position >= tree_.frontier().size()) {
    damaged(tree_.frontier().size(), Fault::missing_events, "events from here to the seal at {} are gone",
            position);
  }
  if (!seal_ || position + 1 != tree_.frontier().size()) {
    damaged(position, Fault::stray_record, "it has a checkpoint, and is not a seal");
  }
  Commit commit = Commit::sealed(std::move(*seal_), last_hash_, signature_in(item.value, position));
  seal_.reset();
  check_rights(commit);
  const std::string& origin = authority_.genesis().origin;
  commit.check_signature(origin);
  if (commit.checkpoint(origin).to_string() != item.value) {
    damaged(position, Fault::bad_signature, "its stored checkpoint is not the one that was signed");
  }
  check_files();
  if (options_.check_caches && !tree_.records().empty()) {
    damaged(tree_.records().front().position, Fault::bad_cache,
            "the hashes stored for the subtrees that end here are wrong or gone");
  }
  commits_.push_back(std::move(commit));
  files_checked_ += files_.size();
  tree_.records().clear();
  blocks_.clear();
  key_events_.clear();
  notes_ = {};
  files_.clear();
}

LedgerAudit audit_ledger(const Path& path, Auditor& auditor, DatabaseReader::Mode mode) {
  // If the database does not open or lacks its head, look first for an earlier fault in what is left.
  std::optional<DatabaseReader> database;
  std::optional<Damage> head_fault;
  try {
    database.emplace(path, mode);
  } catch (const Damage& fault) {
    if (std::error_code ignored;
        mode == DatabaseReader::Mode::salvage || !std::filesystem::exists(database_folder(path), ignored))
      throw;
    head_fault = fault;
    database.emplace(path, DatabaseReader::Mode::salvage);
  }
  uint64_t size = UINT64_MAX;
  try {
    size = committed_size(*database);
  } catch (const Damage& fault) {
    if (!head_fault) head_fault = fault;
  }
  LedgerAudit audit;
  DatabaseReader::Cursor cursor(*database, 0);
  auditor.run([&](RecordKey& key, Bytes& value) {
    while (cursor.next(key, value)) {
      if (key.position < size) return true;
      ++audit.unsigned_records;
    }
    return false;
  });
  if (head_fault && auditor.sound_size() == size)
    throw Damage(head_fault->fault(),
                 fmt::format("{}. All {} are still sound", head_fault->detail(), count_of(size, "event")));
  if (head_fault) throw Damage(auditor.sound_size(), head_fault->fault(), head_fault->detail());
  if (auditor.sound_size() != size)
    damaged(auditor.sound_size(), Fault::missing_events, "the records end before the head at event {}", size);
  return audit;
}

}  // namespace tieout
