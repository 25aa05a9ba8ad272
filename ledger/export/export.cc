#include "ledger/export/export.h"

#include <set>

#include "ledger/export/tiles.h"
#include "ledger/store/auditor.h"

namespace tieout {
namespace {

class Exporter {
 public:
  explicit Exporter(const Path& folder)
      : folder_(folder),
        tiles_([this](const std::string& path, ByteView bytes) { create(path).append(bytes); }) {}

  void take(const AuditItem& item) {
    if (item.key.type == RecordKey::block) take_block(item);
    if (item.key.type == RecordKey::source) take_source(item);
    if (item.key.type != RecordKey::checkpoint) return;
    head_ = item.value;
    append_big_endian(checkpoints_, head_.size(), 2);
    checkpoints_ += head_;
    wanted_.clear();
  }

  void publish() {
    tiles_.finish();
    create(export_file::kBlocks).append(blocks_);
    create(export_file::kCheckpoints).append(checkpoints_);
    create(export_file::kFormat).append(export_file::format_text(format_));
    File head = create("checkpoint");
    head.append(head_);
    head.sync_file_system();
    folder_.publish();
  }

 private:
  File create(const Path& name) {
    std::error_code ignored;
    std::filesystem::create_directories((folder_.path() / name).parent_path(), ignored);
    return File::create(folder_.path() / name);
  }

  void take_block(const AuditItem& item) {
    item.leaves.for_each_leaf([&](uint64_t, ByteView leaf, const Hash& hash) { tiles_.add(leaf, hash); });
    append_big_endian(blocks_, item.leaves.count, 4);
    blocks_ += item.leaves.secret.view();
    format_ = std::max(format_, item.summary.format);
    if (!item.summary.fits(stream::kNotes)) return;
    for (const EventView& event : item.events.list()) {
      if (kind_of(event) != Kind::source) continue;
      const Source source = decode_source(event);
      if (source.within != 0 || !written_.insert(source.sha256).second) continue;
      const Path name = Path(export_file::kSources) / to_hex(source.sha256.view());
      if (source.size == 0) create(name);
      wanted_[event.position] = name;
    }
  }

  void take_source(const AuditItem& item) {
    const auto wanted = wanted_.find(item.key.position);
    if (wanted == wanted_.end()) return;
    if (item.key.piece == 0) source_ = create(wanted->second);
    if (source_) source_->append(item.source_bytes);
  }

  StagedFolder folder_;
  TileMaker tiles_;
  Bytes blocks_;
  Bytes checkpoints_;
  Bytes head_;
  uint16_t format_ = kFirstFormat;
  std::set<Hash> written_;
  std::map<uint64_t, Path> wanted_;
  std::optional<File> source_;
};

}  // namespace

Exported export_ledger(const Path& ledger, const Path& folder, unsigned threads, const CopyCheck& check) {
  std::optional<Exporter> exporter(folder);
  const Auditor::Options options{.threads = threads,
                                 .check_caches = false,
                                 .taken = [&](const AuditItem& item) { exporter->take(item); }};
  Auditor auditor(options);
  std::optional<Damage> fault;
  try {
    audit_ledger(ledger, auditor, DatabaseReader::Mode::salvage);
  } catch (const Damage& damage) {
    if (auditor.sound_size() == 0) throw;
    fault = damage;
    exporter.emplace(folder);
    const DatabaseReader database(ledger, DatabaseReader::Mode::salvage);
    DatabaseReader::Cursor cursor(database, 0);
    bool done = false;
    Auditor(options).run([&](RecordKey& key, Bytes& value) {
      if (done || !cursor.next(key, value)) return false;
      done = key.type == RecordKey::checkpoint && key.position + 1 == auditor.sound_size();
      return true;
    });
  }
  if (check) check(auditor.authority(), auditor.commits());
  exporter->publish();
  return {auditor.sound_size(), auditor.commits().size(), fault};
}

}  // namespace tieout
