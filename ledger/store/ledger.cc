#include "ledger/store/ledger.h"

#include <set>

#include "ledger/base/compress.h"
#include "ledger/format/damage.h"

namespace tieout {

/// A section, and where it lies.
struct Ledger::Place {
  const Section* section = nullptr;
  uint64_t first = 0;
  Hash opening;
  mutable std::mutex mutex;
  mutable std::vector<BlockRef> blocks;    ///< read on first use
  mutable bool are_in_time_order = false;  ///< the blocks, by both ends of their ranges

  uint64_t end() const { return first + section->count; }
  BlockRef block_list() const {
    return {end() - section->block_list_count, section->block_list_count, {},
            section->block_list_opening,       section->closing,          ""};
  }
};

uint64_t committed_size(const DatabaseReader& database) {
  const Bytes acknowledged = database.acknowledged().value_or("");
  uint64_t size = claimed_size(acknowledged);
  if (size == 0) {
    throw Damage(Fault::storage,
                 "the file `checkpoint` is missing or unreadable, so lost commits could go unseen");
  }
  Bytes value;
  if (!database.get({size - 1, RecordKey::checkpoint}, value)) {
    damaged(size - 1, Fault::missing_events,
            "the file `checkpoint` records {} events, and the database lacks that commit", size);
  }
  if (value != acknowledged) {
    damaged(size - 1, Fault::bad_signature,
            "the file `checkpoint` and the database disagree about this commit");
  }
  DatabaseReader::Cursor later(database, size);
  for (RecordKey key; later.next(key, value);) {
    if (key.type == RecordKey::checkpoint) size = key.position + 1;
  }
  return size;
}

Ledger::Ledger(const Path& path) : database_(path) {
  try {
    walk_seals();
  } catch (const Refusal& later) {
    // A seal that cannot be read does not say whose signature to check.
    refuse("{} If no later release has written to this ledger, it is damaged: `tieout verify` tells which.",
           later.what());
  }
  index_sections();
  check_signers();
}

Ledger::~Ledger() = default;

void Ledger::walk_seals() {
  uint64_t end = committed_size(database_);
  Bytes record;
  if (!database_.get({end - 1, RecordKey::checkpoint}, record))
    throw std::logic_error("the head has vanished");
  Signature signature = signature_in(record, end - 1);
  Leaves leaves;
  Events events;
  Hashes hashes;
  while (end > 0) {
    if (!database_.get({end - 1, RecordKey::block}, record))
      damaged(end - 1, Fault::bad_seal, "the seal is gone");
    unpack_block(end - 1, record, leaves);
    leaves.hash(hashes);
    if (leaves.count != 1 || first_changed_leaf(record, leaves, hashes) ||
        (!commits_.empty() && hashes[0] != commits_.back().seal.previous_seal)) {
      damaged(end - 1, Fault::bad_seal, "it is not the seal that was signed");
    }
    events.assign(leaves);
    const Commit& commit =
        commits_.emplace_back(Commit::sealed(decode_seal(events.list()[0]), hashes[0], signature));
    if (commit.seal.sections.back().closing != leaves.opening) {
      damaged(end - 1, Fault::bad_seal, "it does not follow the last block of its commit");
    }
    signature = commit.seal.previous_signature;
    end = commit.first();
  }
  std::ranges::reverse(commits_);
}

void Ledger::index_sections() {
  for (const Commit& commit : commits_) {
    uint64_t first = commit.first();
    Hash opening = commit.seal.previous_seal;
    for (const Section& section : commit.seal.sections) {
      Place& place = *places_.emplace_back(std::make_unique<Place>());
      place.section = &section;
      place.first = first;
      place.opening = opening;
      streams_[section.stream].by_start.push_back(&place);
      first = place.end();
      opening = section.closing;
    }
  }
  for (auto& [name, index] : streams_) {
    std::ranges::stable_sort(index.by_start, {},
                             [](const Place* place) { return place->section->range.from; });
    int32_t latest = TimeRange::all().from;
    for (const Place* place : index.by_start) {
      index.latest_so_far.push_back(latest = std::max(latest, place->section->range.to));
    }
  }
}

void Ledger::check_signers() {
  for (const Commit& commit : commits_) {
    OwnedEvents key_events;
    visit(commit, stream::kKeys,
          [&](const EventView& event) { key_events.emplace(event.position, event.bytes); });
    authority_.admit(commit, key_events);
  }
  // A key's latest signature covers all that came before, its own earlier commits included, and a writer
  // checks every signature since its last before it signs again. So one check for each key is enough.
  std::set<PublicKey> checked;
  for (size_t i = commits_.size(); i-- > 0;) {
    if (checked.insert(commits_[i].seal.signer).second) commits_[i].check_signature(origin());
  }
}

void Ledger::fetch(const BlockRef& ref, Block& block) const {
  thread_local Bytes record;
  const uint64_t last = ref.first + ref.count - 1;
  if (!database_.get({ref.first, RecordKey::block}, record)) {
    damaged(ref.first, Fault::missing_events, "the block of events {} to {} is gone", ref.first, last);
  }
  unpack_block(ref.first, record, block.leaves);
  if (block.leaves.count != ref.count || block.leaves.opening != ref.opening ||
      block.leaves.closing() != ref.closing) {
    Hashes hashes;
    block.leaves.hash(hashes);
    damaged(first_changed_leaf(record, block.leaves, hashes).value_or(ref.first), Fault::changed_event,
            "events {} to {} are not the ones that were signed", ref.first, last);
  }
  block.events.assign(block.leaves);
}

const std::vector<BlockRef>& Ledger::blocks_of(const Place& place) const {
  const std::scoped_lock lock(place.mutex);
  if (!place.blocks.empty()) return place.blocks;
  const Section& section = *place.section;
  if (section.block_list_count == 0) {
    place.blocks = {
        {place.first, section.count, section.range, place.opening, section.closing, section.stream}};
    return place.blocks;
  }
  Block block_list;
  fetch(place.block_list(), block_list);
  std::vector<BlockRef> blocks;
  uint64_t first = place.first;
  Hash opening = place.opening;
  bool within = true;
  for (const ListedBlock& entry : decode_block_list(block_list.events.list()[0])) {
    blocks.push_back({first, entry.count, entry.range, opening, entry.closing, section.stream});
    within = within && entry.count > 0 && section.range.joined(entry.range) == section.range;
    first += entry.count;
    opening = entry.closing;
  }
  if (!within || first != place.block_list().first || opening != section.block_list_opening) {
    damaged(place.block_list().first, Fault::wrong_block_list, "it does not cover its section exactly");
  }
  place.are_in_time_order =
      std::ranges::is_sorted(blocks, {}, [](const BlockRef& block) { return block.range.from; }) &&
      std::ranges::is_sorted(blocks, {}, [](const BlockRef& block) { return block.range.to; });
  place.blocks = std::move(blocks);
  return place.blocks;
}

std::vector<BlockRef> Ledger::find(std::string_view stream, TimeRange range) const {
  std::vector<BlockRef> found;
  const auto index = streams_.find(stream);
  if (index == streams_.end()) return found;
  const auto& [by_start, latest] = index->second;
  for (auto i = static_cast<size_t>(std::ranges::lower_bound(latest, range.from) - latest.begin());
       i < by_start.size() && by_start[i]->section->range.from <= range.to; ++i) {
    if (!by_start[i]->section->range.overlaps(range)) continue;
    std::span<const BlockRef> blocks = blocks_of(*by_start[i]);
    if (by_start[i]->are_in_time_order) {
      const auto first = std::ranges::partition_point(
          blocks, [&](const BlockRef& block) { return block.range.to < range.from; });
      blocks = {first, std::partition_point(first, blocks.end(), [&](const BlockRef& block) {
                  return block.range.from <= range.to;
                })};
    }
    for (const BlockRef& block : blocks) {
      if (block.range.overlaps(range)) found.push_back(block);
    }
  }
  std::ranges::sort(found, {}, &BlockRef::first);
  return found;
}

void Ledger::read(const BlockRef& ref, Block& block) const {
  fetch(ref, block);
  if (ref.stream.empty()) return;
  const BlockSummary summary = summarize(block.events);
  if (!summary.fits(ref.stream) || summary.range != ref.range) {
    damaged(ref.first, Fault::wrong_block_list, "its block is not what the seal says it is");
  }
  if (summary.kind != Kind::input) return;
  const Commit& commit = commit_of(ref.first);
  if (authority_.signer_owns(commit, ref.stream)) return;
  for (const uint32_t source : summary.sources) {
    authority_.check_source(commit, notes_of(ref.first), source, ref.stream, ref.first);
  }
}

void Ledger::visit(const Commit& commit, std::string_view stream,
                   const std::function<void(const EventView&)>& each) const {
  auto place = std::ranges::lower_bound(places_, commit.first(), {}, [](const auto& p) { return p->first; });
  for (; place != places_.end() && (*place)->first < commit.end(); ++place) {
    if ((*place)->section->stream != stream) continue;
    for (const BlockRef& ref : blocks_of(**place)) {
      Block block;
      read(ref, block);
      for (const EventView& event : block.events.list()) each(event);
    }
  }
}

const Commit& Ledger::commit_of(uint64_t position) const {
  if (position >= size()) throw std::out_of_range("no such event");
  return *std::ranges::upper_bound(commits_, position, {}, &Commit::end);
}

const Commit* Ledger::commit_ending_at(uint64_t size) const {
  const auto found = std::ranges::lower_bound(commits_, size, {}, &Commit::end);
  return found != commits_.end() && found->end() == size ? &*found : nullptr;
}

const CommitNotes& Ledger::notes_of(uint64_t position) const {
  const Commit& commit = commit_of(position);
  const std::scoped_lock lock(cache_mutex_);
  if (const auto known = notes_.find(commit.first()); known != notes_.end()) return known->second;
  CommitNotes notes;
  visit(commit, stream::kNotes, [&](const EventView& event) { notes.add(event); });
  return notes_.emplace(commit.first(), std::move(notes)).first->second;
}

std::string Ledger::checkpoint(const Commit& commit) const {
  commit.check_signature(origin());
  return commit.checkpoint(origin()).to_string();
}

void Ledger::check_extends(const Checkpoint& held) const {
  if (held.origin != origin())
    fail_check("the checkpoint is of {}, and this ledger is {}", held.origin, origin());
  if (held.tree.size > size()) {
    fail_check("rolled back: the checkpoint has {} events, and this ledger only {}", held.tree.size, size());
  }
  // A proof alone is not enough: a signer could seal the held tree over blocks that are not its leaves. The
  // seal's own hash ties the held tree to the blocks that a replay reads.
  const Commit* const commit = commit_ending_at(held.tree.size);
  if (commit == nullptr || commit->tree != held.tree)
    fail_check("forked: this ledger's first {} events are not the ones in the checkpoint", held.tree.size);
  prove_extends(held.tree);
}

ConsistencyProof Ledger::prove_extends(const TreeHead& earlier) const {
  ConsistencyProof proof = prove_consistency(earlier.size, size(), nodes());
  if (!check_consistency(proof, earlier, head().tree))
    damaged(earlier.size - 1, Fault::bad_cache, "the stored subtree hashes do not lead to the signed root");
  return proof;
}

CosignRequest Ledger::cosign_request(uint64_t old_size) const {
  if (old_size > size())
    fail_check("rolled back: the other side has seen {} events, and this ledger has only {}", old_size,
               size());
  return {old_size, prove_extends({old_size, root_at(old_size, nodes())}), checkpoint(head())};
}

BlockRef Ledger::locate(uint64_t position) const {
  const Commit& commit = commit_of(position);
  if (position == commit.end() - 1)
    return {position, 1, {}, commit.seal.sections.back().closing, commit.seal_hash, ""};
  const Place& place =
      **std::ranges::upper_bound(places_, position, {}, [](const auto& p) { return p->end(); });
  if (position >= place.block_list().first) return place.block_list();
  return *std::prev(std::ranges::upper_bound(blocks_of(place), position, {}, &BlockRef::first));
}

Hash Ledger::node(NodeId id) const {
  if (id.level >= kStoredLevel) {
    Bytes record;
    const size_t at = (id.level - kStoredLevel) * Hash::kSize;
    const bool stored = database_.get({id.end() - 1, RecordKey::tree}, record) && record.size() > at;
    const auto hash = stored ? Hash::from(ByteView(record).substr(at, Hash::kSize)) : std::nullopt;
    if (!hash) damaged(id.end() - 1, Fault::bad_cache, "a stored subtree hash is gone");
    return *hash;
  }
  constexpr size_t kBlocksKept = 16;
  const std::scoped_lock lock(cache_mutex_);
  Hashes leaves;
  for (uint64_t position = id.first(); position < id.end();) {
    const BlockRef ref = locate(position);
    if (!leaf_hashes_.contains(ref.first)) {
      if (leaf_hashes_.size() == kBlocksKept) leaf_hashes_.clear();
      Block block;
      fetch(ref, block);
      block.leaves.hash(leaf_hashes_[ref.first]);
    }
    const Hashes& hashes = leaf_hashes_[ref.first];
    for (; position < std::min(id.end(), ref.first + ref.count); ++position)
      leaves.push_back(hashes[position - ref.first]);
  }
  return tree_root(leaves);
}

void Ledger::read_source(const CommitNotes::KeptSource& source, const ByteSink& sink) const {
  const auto pieces = [&](const ByteSink& each) {
    Bytes record;
    Bytes piece;
    uint32_t index = 0;
    for (uint64_t done = 0; done < source.size; done += piece.size()) {
      if (!database_.get({source.position, RecordKey::source, index++}, record) ||
          !decompress(record, kMaxSourcePieceBytes, piece)) {
        damaged(source.position, Fault::bad_source, "part of {} is gone or unreadable", source.name);
      }
      each(piece);
    }
  };
  Hasher hasher;
  pieces([&](ByteView piece) { hasher.update(piece); });
  if (hasher.digest() != source.sha256) {
    damaged(source.position, Fault::bad_source, "the kept copy of {} is not the file that was signed",
            source.name);
  }
  pieces(sink);
}

std::vector<BlockRef> Snapshot::find(std::string_view stream, TimeRange range) const {
  auto blocks = ledger_.find(stream, range);
  std::erase_if(blocks, [this](const BlockRef& block) { return block.first >= size_; });
  return blocks;
}

}  // namespace tieout
