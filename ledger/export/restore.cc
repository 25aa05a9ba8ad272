#include <deque>
#include <utility>

#include "ledger/base/compress.h"
#include "ledger/export/export.h"
#include "ledger/export/tiles.h"
#include "ledger/store/auditor.h"

namespace tieout {
namespace {

constexpr size_t kMaxTileBytes = kTileWidth * (kMaxLeafBytes + 2);
constexpr size_t kMaxListBytes = size_t{4} << 30;

/// Turns an export back into the records of a database, in order. The Auditor judges them.
class ExportReader {
 public:
  explicit ExportReader(const Path& folder)
      : folder_(folder),
        head_(load("checkpoint", kMaxNoteBytes)),
        block_list_(load(export_file::kBlocks, kMaxListBytes)),
        checkpoint_list_(load(export_file::kCheckpoints, kMaxListBytes)),
        blocks_(block_list_),
        checkpoints_(checkpoint_list_),
        tiles_([this](const std::string& path, ByteView bytes) {
          if (load(path, kMaxTileBytes) != bytes)
            fail_check("{} is not what the export's signed events give. Restore another copy.",
                       (folder_ / path).string());
        }) {
    size_ = claimed_size(head_);
    if (size_ == 0)
      fail_check("{} is not a checkpoint. Restore another copy.", (folder / "checkpoint").string());
  }

  const Bytes& head() const { return head_; }

  bool next(RecordKey& key, Bytes& value) {
    if (!sources_.empty()) {
      next_piece(key, value);
    } else if (std::exchange(sealed_, false)) {
      key = {position_ - 1, RecordKey::checkpoint};
      value = take(checkpoints_, read_big_endian(take(checkpoints_, 2, export_file::kCheckpoints)),
                   export_file::kCheckpoints);
    } else if (position_ < size_) {
      next_block(key, value);
    } else {
      if (!blocks_.empty() || !checkpoints_.empty())
        fail_check("the export lists more than its checkpoint covers. Restore another copy.");
      tiles_.finish();
      return false;
    }
    return true;
  }

 private:
  Path existing(const Path& name) const {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(folder_ / name, ignored))
      fail_check("{} is gone from the export. Restore another copy.", (folder_ / name).string());
    return folder_ / name;
  }
  Bytes load(const Path& name, size_t limit) const { return read_file(existing(name), limit); }

  ByteView take(ByteView& rest, uint64_t count, std::string_view file) const {
    if (rest.size() < count) damaged(position_, Fault::missing_events, "{} is cut short", file);
    return std::exchange(rest, rest.substr(count)).substr(0, count);
  }

  ByteView next_leaf() {
    if (position_ % kTileWidth == 0) {
      tile_name_ = tile_path("entries", position_ / kTileWidth, std::min(kTileWidth, size_ - position_));
      entries_ = tile_ = load(tile_name_, kMaxTileBytes);
    }
    const ByteView leaf = take(entries_, read_big_endian(take(entries_, 2, tile_name_)), tile_name_);
    if (leaf.size() <= kLeafHeadBytes)
      damaged(position_, Fault::malformed_event, "it is too short, in {}", tile_name_);
    return leaf;
  }

  void next_block(RecordKey& key, Bytes& value) {
    const uint64_t count = read_big_endian(take(blocks_, 4, export_file::kBlocks));
    if (count == 0 || count > size_ - position_)
      damaged(position_, Fault::malformed_event, "{} gives its block an impossible length",
              export_file::kBlocks);
    Leaves leaves{position_,
                  last_hash_,
                  Secret::from(take(blocks_, Secret::kSize, export_file::kBlocks)).value_or(Secret()),
                  0,
                  {}};
    Bytes heads;
    for (; leaves.count < count; ++position_) {
      const ByteView leaf = next_leaf();
      heads += leaf.substr(0, kLeafHeadBytes);
      leaves.add(leaf.substr(kLeafHeadBytes));
      if (leaves.frames.size() > kMaxBlockBytes)
        damaged(leaves.first, Fault::malformed_event, "its block is too large");
    }
    Hashes hashes;
    leaves.for_each_leaf([&](uint64_t position, ByteView leaf, const Hash& hash) {
      const ByteView head =
          ByteView(heads).substr((position - leaves.first) * kLeafHeadBytes, kLeafHeadBytes);
      if (!leaf.starts_with(head.substr(0, Hash::kSize)))
        damaged(std::max<uint64_t>(position, 1) - 1, Fault::changed_event,
                "the next event does not name its hash");
      if (!leaf.starts_with(head))
        damaged(position, Fault::changed_event, "its salt is not the one that {} gives",
                export_file::kBlocks);
      hashes.push_back(hash);
    });
    leaves.for_each_leaf([&](uint64_t, ByteView leaf, const Hash& hash) { tiles_.add(leaf, hash); });
    last_hash_ = hashes.back();
    key = {leaves.first, RecordKey::block};
    pack_block(leaves, hashes, value);
    try {
      note_what_follows(leaves);
    } catch (const Refusal&) {
      // An event that seems to be of a newer version. The Auditor finds out whether it was signed, which
      // takes the checkpoint of a seal that cannot be recognised here.
      const size_t length = read_big_endian(checkpoints_.substr(0, 2));
      sealed_ =
          claimed_size(checkpoints_.substr(std::min<size_t>(2, checkpoints_.size()), length)) == position_;
    }
  }

  void note_what_follows(const Leaves& leaves) {
    Events events;
    events.assign(leaves);
    for (const EventView& event : events.list()) {
      const Kind kind = kind_of(event);
      sealed_ = kind == Kind::seal;
      if (kind != Kind::source) continue;
      if (const Source source = decode_source(event); source.within == 0)
        sources_.emplace_back(event.position, source.sha256);
    }
  }

  void next_piece(RecordKey& key, Bytes& value) {
    constexpr size_t kPieceBytes = size_t{1} << 20;
    const File file =
        File::open(existing(Path(export_file::kSources) / to_hex(sources_.front().second.view())));
    Bytes piece;
    file.read_at(uint64_t{pieces_} * kPieceBytes, kPieceBytes, piece);
    key = {sources_.front().first, RecordKey::source, pieces_++};
    value.clear();
    compress(piece, value);
    if (uint64_t{pieces_} * kPieceBytes < file.size()) return;
    sources_.pop_front();
    pieces_ = 0;
  }

  Path folder_;
  Bytes head_;
  Bytes block_list_;
  Bytes checkpoint_list_;
  ByteView blocks_;  ///< this and the next are what is left of the lists
  ByteView checkpoints_;
  TileMaker tiles_;
  uint64_t size_ = 0;

  uint64_t position_ = 0;
  Hash last_hash_;
  std::string tile_name_;
  Bytes tile_;
  ByteView entries_;
  bool sealed_ = false;
  std::deque<std::pair<uint64_t, Hash>> sources_;
  uint32_t pieces_ = 0;
};

/// The text of the file that gives the export's format.
Bytes claimed_format(const Path& folder) {
  std::error_code ignored;
  if (!std::filesystem::exists(folder / export_file::kFormat, ignored)) {
    if (std::filesystem::exists(folder / "tile", ignored))
      fail_check("{} is gone from the export. Restore another copy.",
                 (folder / export_file::kFormat).string());
    refuse("{} is not an export. Give the folder that `tieout export` made.", folder.string());
  }
  Bytes text = read_file(folder / export_file::kFormat, kMaxNoteBytes);
  refuse_later_format(text, export_file::kFormatPrefix, kLatestFormat, "this export");
  return text;
}

}  // namespace

uint64_t restore_ledger(const Path& folder, const Path& ledger, unsigned threads, const CopyCheck& check) {
  const Bytes format = claimed_format(folder);
  ExportReader reader(folder);
  StagedFolder staged(ledger);
  uint64_t size = 0;
  {
    DatabaseWriter database(staged.path(), 0);
    GrowingTree tree;
    const auto store = [&](const AuditItem& item) {
      database.put(item.key, item.value);
      if (item.key.type == RecordKey::block) tree.append(item.subtrees);
      for (const auto& [position, hashes] : std::exchange(tree.records(), {}))
        database.put({position, RecordKey::tree}, hashes);
    };
    Auditor auditor({.threads = threads, .check_caches = false, .taken = store});
    auditor.run([&](RecordKey& key, Bytes& value) { return reader.next(key, value); });
    size = auditor.sound_size();
    if (size == 0 || auditor.commits().back().checkpoint(auditor.authority().genesis().origin).to_string() !=
                         reader.head()) {
      damaged(size, Fault::bad_signature, "the export's file `checkpoint` is not that of its last commit");
    }
    if (format != export_file::format_text(auditor.format()))
      fail_check("{} is damaged. Restore another copy.", (folder / export_file::kFormat).string());
    if (check) check(auditor.authority(), auditor.commits());
    database.sync();
    try {
      database.acknowledge(reader.head());
      database.raise_format(auditor.format());
    } catch (const Unfinished& unfinished) {
      refuse("{}", unfinished.what());  // the staged folder is removed
    }
  }
  staged.publish();
  return size;
}

}  // namespace tieout
