#include "ledger/store/database.h"

#include <rocksdb/db.h>
#include <rocksdb/table.h>

#include <algorithm>
#include <cstdlib>
#include <map>

#include "ledger/format/damage.h"
#include "ledger/format/event.h"
#include "ledger/proof/note.h"

namespace tieout {
namespace {

namespace fs = std::filesystem;

constexpr size_t kPositionBytes = 8;
constexpr size_t kPieceBytes = 4;

Path head_file(const Path& ledger) { return ledger / "checkpoint"; }

/// A ledger in the first format has no such file.
Path format_file(const Path& ledger) { return ledger / "format"; }
constexpr std::string_view kFormatPrefix = "tieout ledger ";

/// Whether RocksDB failed for want of something on this machine, which says nothing of the ledger.
bool is_hosts_fault(const std::string& why) {
  return std::ranges::any_of(
      std::array{EACCES, EPERM, EMFILE, ENFILE, ENOMEM, ENOSPC, EDQUOT},
      [&](int error) { return why.find(std::generic_category().message(error)) != std::string::npos; });
}

/// The database's tables. Refuses one that may not be read, which RocksDB's repair would take for lost.
std::vector<Path> readable_tables(const Path& database) {
  std::error_code error;
  std::vector<Path> tables;
  for (const auto& entry : fs::directory_iterator(database, error)) {
    if (entry.path().extension() != ".sst") continue;
    File::open(entry);
    tables.push_back(entry);
  }
  if (error) refuse("cannot list {}: {}. Check its permissions.", database.string(), error.message());
  return tables;
}

/// RocksDB would otherwise write a log file even when it only reads.
class SilentLogger : public rocksdb::Logger {
 public:
  using rocksdb::Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

rocksdb::Options database_options() {
  rocksdb::Options options;
  options.info_log = std::make_shared<SilentLogger>();
  options.paranoid_checks = true;
  options.db_host_id.clear();  // or every table would name the machine that wrote it
  options.wal_recovery_mode = rocksdb::WALRecoveryMode::kTolerateCorruptedTailRecords;
  // Values are compressed already, and new keys never overlap old ones, so there is little to compact.
  options.compression = rocksdb::kNoCompression;
  options.disable_auto_compactions = true;
  options.num_levels = 2;
  options.write_buffer_size = size_t{48} << 20;
  options.max_write_buffer_number = 3;
  // Every table is opened at once, which lets a reader go on while a later writer merges tables away.
  options.max_open_files = -1;
  options.max_file_opening_threads = 1;
  options.skip_stats_update_on_db_open = true;
  options.stats_dump_period_sec = 0;
  options.stats_persist_period_sec = 0;
  options.max_bgerror_resume_count = 0;
  options.avoid_flush_during_shutdown = true;
  options.allow_fallocate = false;
  options.bytes_per_sync = size_t{4} << 20;
  rocksdb::BlockBasedTableOptions table;
  table.no_block_cache = true;
  table.block_size = 2048;
  table.format_version = 5;  // so that a build on a later RocksDB writes tables that this one reads
  options.table_factory.reset(rocksdb::NewBlockBasedTableFactory(table));
  return options;
}

/// A folder of links to what is left of a database's tables, from which RocksDB can rebuild the rest.
class SalvageFolder {
 public:
  explicit SalvageFolder(const std::vector<Path>& tables) {
    std::string name = fs::temp_directory_path() / "tieout-salvage-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) refuse("cannot create {}. Set TMPDIR to a writable folder.", name);
    path_ = name;
    for (const Path& table : tables) fs::create_symlink(fs::absolute(table), path_ / table.filename());
  }
  SalvageFolder(const SalvageFolder&) = delete;
  SalvageFolder& operator=(const SalvageFolder&) = delete;
  ~SalvageFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  const Path& path() const { return path_; }

 private:
  Path path_;
};

/// Keeps the number of files small under many small commits.
void merge_small_tables(rocksdb::DB& db) {
  constexpr uint64_t kSmallBytes = uint64_t{8} << 20;
  constexpr size_t kBatch = 12;
  rocksdb::ColumnFamilyMetaData files;
  db.GetColumnFamilyMetaData(&files);
  std::vector<std::string> newest;
  for (const auto& file : files.levels[0].files) {
    if (file.size >= kSmallBytes) break;
    newest.push_back(file.name);
  }
  if (newest.size() < kBatch) return;
  rocksdb::CompactionOptions options;
  options.compression = rocksdb::kNoCompression;
  // The commit is already safe. If this fails, the next one tries again.
  db.CompactFiles(options, newest, 0).PermitUncheckedError();
}

}  // namespace

Bytes RecordKey::encode() const {
  Bytes key;
  append_big_endian(key, position, kPositionBytes);
  key.push_back(type);
  append_big_endian(key, piece, kPieceBytes);
  return key;
}

std::optional<RecordKey> RecordKey::decode(ByteView key) {
  if (key.size() != kPositionBytes + 1 + kPieceBytes) return std::nullopt;
  const auto type = static_cast<Type>(key[kPositionBytes]);
  const auto piece = static_cast<uint32_t>(read_big_endian(key.substr(kPositionBytes + 1)));
  if (type != source && (piece != 0 || (type != block && type != tree && type != checkpoint)))
    return std::nullopt;
  return RecordKey{read_big_endian(key.substr(0, kPositionBytes)), type, piece};
}

Path database_folder(const Path& ledger) { return ledger / "db"; }

uint16_t format_of_ledger(const Path& ledger) {
  std::error_code ignored;
  return fs::exists(format_file(ledger), ignored) ? kLatestFormat : kFirstFormat;
}

void require_ledger(const Path& ledger) {
  std::error_code error;
  if (fs::is_regular_file(format_file(ledger), error))
    refuse_later_format(read_file(format_file(ledger), kMaxNoteBytes), kFormatPrefix, kLatestFormat,
                        "the ledger at " + ledger.string());
  if (fs::exists(database_folder(ledger), error)) return;
  if (error) refuse("cannot read {}: {}. Check its permissions.", ledger.string(), error.message());
  if (fs::exists(ledger / "tile", error)) {
    refuse("{0} is an export, not a ledger. Load it with `tieout restore {0} --ledger NEW`.",
           ledger.string());
  }
  if (fs::exists(head_file(ledger), error)) {
    throw Damage(Fault::storage, database_folder(ledger).string() + " is gone");
  }
  refuse("there is no ledger at {}. Check --ledger or TIEOUT_LEDGER, or make one with `tieout init`.",
         ledger.string());
}

struct DatabaseReader::State {
  std::optional<SalvageFolder> salvage;
  std::unique_ptr<rocksdb::DB> db;
  std::optional<Bytes> acknowledged;
};

DatabaseReader::DatabaseReader(const Path& ledger, Mode mode) : state_(std::make_unique<State>()) {
  require_ledger(ledger);
  File folder = File::open(ledger);
  folder.lock(File::Lock::shared);
  if (std::error_code error; fs::exists(head_file(ledger), error)) {
    state_->acknowledged = read_file(head_file(ledger), kMaxNoteBytes);
  }
  rocksdb::DB* db = nullptr;
  auto status = rocksdb::DB::OpenForReadOnly(database_options(), database_folder(ledger), &db);
  state_->db.reset(db);
  if (mode == Mode::salvage && !is_hosts_fault(status.ToString())) {
    // A shortened MANIFEST opens without complaint and hides tables that are still there.
    const uint64_t size = claimed_size(state_->acknowledged.value_or(""));
    const Bytes key = RecordKey{size - 1, RecordKey::checkpoint}.encode();
    if (Bytes value; !status.ok() || size == 0 || db->Get({}, key, &value).IsNotFound()) {
      const Path& scratch = state_->salvage.emplace(readable_tables(database_folder(ledger))).path();
      status = rocksdb::RepairDB(scratch, database_options());
      db = nullptr;
      if (status.ok()) status = rocksdb::DB::OpenForReadOnly(database_options(), scratch, &db);
      state_->db.reset(db);
    }
  }
  if (status.ok()) return;
  const std::string why = status.ToString();
  if (is_hosts_fault(why))
    refuse("cannot open the ledger: {}. Check its permissions, `ulimit -n` and the space in TMPDIR.", why);
  // RocksDB calls a table that it may not open corrupt.
  readable_tables(database_folder(ledger));
  throw Damage(Fault::storage, "RocksDB cannot open the ledger: " + why);
}

DatabaseReader::~DatabaseReader() = default;

const std::optional<Bytes>& DatabaseReader::acknowledged() const { return state_->acknowledged; }

bool DatabaseReader::get(const RecordKey& key, Bytes& value) const {
  const auto status = state_->db->Get(rocksdb::ReadOptions(), key.encode(), &value);
  if (!status.ok() && !status.IsNotFound()) throw Damage(key.position, Fault::storage, status.ToString());
  return status.ok();
}

struct DatabaseReader::Cursor::State {
  rocksdb::DB& db;
  uint64_t position;
  Bytes start = {};  ///< no key below it is still wanted
  /// After a read error: each table's first key, by file number. A scan reads the start of every table at
  /// once, so from then on tables are let in one by one, and a damaged one cannot hide those before it.
  std::map<uint64_t, Bytes> first_keys = {};
  std::optional<Bytes> next_table = {};  ///< the lowest key of the tables not yet let in
  rocksdb::ReadOptions options = {};
  std::unique_ptr<rocksdb::Iterator> iterator = {};

  void seek() {
    iterator.reset();
    next_table.reset();
    for (const auto& [number, key] : first_keys) {
      if (key > start && (!next_table || key < *next_table)) next_table = key;
    }
    options.table_filter = [this, reached = start](const rocksdb::TableProperties& table) {
      const auto found = first_keys.find(table.orig_file_number);
      return found == first_keys.end() || found->second <= reached;
    };
    iterator.reset(db.NewIterator(options));
    iterator->Seek(start);
  }

  /// False at the end.
  bool reach_record() {
    while (!iterator->Valid() || (next_table && iterator->key().compare(*next_table) >= 0)) {
      // A damaged table ends a scan as quietly as the last record does.
      if (!iterator->status().ok()) {
        std::vector<rocksdb::LiveFileMetaData> tables;
        if (first_keys.empty()) db.GetLiveFilesMetaData(&tables);
        if (tables.empty()) throw Damage(position, Fault::storage, iterator->status().ToString());
        for (const auto& table : tables) first_keys[table.file_number] = table.smallestkey;
      } else if (next_table) {
        start = *next_table;
      } else {
        return false;
      }
      seek();
    }
    return true;
  }
};

DatabaseReader::Cursor::Cursor(const DatabaseReader& reader, uint64_t from)
    : state_(std::make_unique<State>(State{*reader.state_->db, from})) {
  if (from != 0) append_big_endian(state_->start, from, kPositionBytes);
  state_->seek();
}

DatabaseReader::Cursor::~Cursor() = default;

bool DatabaseReader::Cursor::next(RecordKey& key, Bytes& value) {
  if (!state_->reach_record()) return false;
  rocksdb::Iterator& iterator = *state_->iterator;
  const auto decoded = RecordKey::decode(iterator.key().ToStringView());
  if (!decoded)
    damaged(state_->position, Fault::stray_record, "a record after it has a key that Tieout never writes");
  key = *decoded;
  state_->position = key.position;
  state_->start.assign(iterator.key().ToStringView()).push_back('\0');
  value.assign(iterator.value().ToStringView());
  iterator.Next();
  return true;
}

struct DatabaseWriter::State {
  Path ledger;
  File lock;
  std::unique_ptr<rocksdb::DB> db;
  rocksdb::WriteOptions write;

  void must(const rocksdb::Status& status) const {
    if (status.ok()) return;
    refuse(
        "cannot write to {}: {}. Check its permissions and the disk's free space, then run the command "
        "again.",
        ledger.string(), status.ToString());
  }
};

DatabaseWriter::DatabaseWriter(const Path& ledger, uint64_t size)
    : state_(std::make_unique<State>(State{ledger, File::open(ledger), nullptr, {}})) {
  state_->lock.lock(File::Lock::exclusive);
  // Tables are flushed and synced instead. A write-ahead log can lose its tail without RocksDB noticing.
  state_->write.disableWAL = true;
  rocksdb::Options options = database_options();
  options.create_if_missing = size == 0;
  rocksdb::DB* db = nullptr;
  state_->must(rocksdb::DB::Open(options, database_folder(ledger), &db));
  state_->db.reset(db);

  const std::unique_ptr<rocksdb::Iterator> left(db->NewIterator(rocksdb::ReadOptions()));
  Bytes start;
  append_big_endian(start, size, kPositionBytes);
  for (left->Seek(start); left->Valid(); left->Next()) state_->must(db->Delete(state_->write, left->key()));
  state_->must(left->status());
}

DatabaseWriter::~DatabaseWriter() = default;

void DatabaseWriter::put(const RecordKey& key, ByteView value) {
  state_->must(state_->db->Put(state_->write, key.encode(), value));
}

void DatabaseWriter::sync() { state_->must(state_->db->Flush(rocksdb::FlushOptions())); }

void DatabaseWriter::acknowledge(ByteView checkpoint_note) {
  replace_file(head_file(state_->ledger), checkpoint_note);
  merge_small_tables(*state_->db);
}

bool DatabaseWriter::raise_format(uint16_t format) {
  if (format == kFirstFormat) return false;
  const Path path = format_file(state_->ledger);
  const std::string text = fmt::format("{}{}\n", kFormatPrefix, format);
  if (std::error_code ignored; fs::exists(path, ignored) && read_file(path, kMaxNoteBytes) == text)
    return false;
  replace_file(path, text);
  return true;
}

}  // namespace tieout
