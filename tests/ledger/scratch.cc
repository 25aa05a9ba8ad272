#include "tests/ledger/scratch.h"

#include <rocksdb/db.h>

#include "ledger/base/compress.h"
#include "ledger/store/writer.h"
#include "replay/catalog/changes.h"
#include "replay/core/cells.h"

namespace tieout::test {
namespace {

constexpr std::string_view kMeterRule = R"(language 1
rule meter "Metered energy" effective 2010-01-01 cite "Meter 1"
parameter price = 10 $/MWh
table readings per hour {
  key site
  mwh: MWh
}
table loads per hour {
  key zone
  peak: MW
}
each hour, site in readings {
  charge metered {
    payer: site
    payee: "NYISO"
    quantity: readings.mwh
    rate: price
  } cite "Meter 1"
}
)";

/// In language 1, so that the ledger starts in format 1.
constexpr std::string_view kBillingRule = R"(language 1
rule billing "Due dates" effective 1999-11-18
table payments per day { key invoice  key payer  key payee  amount: $  reference: optional text }
each day { due add_days(add_months(month_start(day), 1), 29) }
)";

void must(const rocksdb::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

void make_key(const Workspace& work, const std::string& name) {
  const PrivateKey key = PrivateKey::generate();
  work.write(name + ".key", key.pem());
  work.write(name + ".key.pub", key.public_key().pem());
}

Commit last_commit(const Records& records) {
  const auto& [key, note] = *records.rbegin();
  const uint64_t position = read_big_endian(ByteView(key).substr(0, 8));
  Leaves leaves;
  unpack_block(position, records.at(key_of(position, RecordKey::block)), leaves);
  Hashes hashes;
  leaves.hash(hashes);
  Events events;
  events.assign(leaves);
  return Commit::sealed(decode_seal(events.list()[0]), hashes[0], signature_in(note, position));
}

/// Adds blocks to the end of the chain.
struct Chain {
  Records& records;
  GrowingTree tree;
  Hash last;

  uint64_t size() const { return tree.frontier().size(); }
  void add(const std::vector<Bytes>& events) {
    Leaves leaves{size(), last, random_secret(), 0, {}};
    for (const Bytes& event : events) leaves.add(event);
    Hashes hashes;
    leaves.hash(hashes);
    pack_block(leaves, hashes, records[key_of(leaves.first, RecordKey::block)]);
    tree.append(reduce(leaves.first, hashes, kStoredLevel));
    for (const auto& record : tree.records())
      records[key_of(record.position, RecordKey::tree)] = record.hashes;
    last = hashes.back();
  }
};

}  // namespace

MeterTest::MeterTest() {
  write("meter.rule", kMeterRule);
  make_key(*this, "root");
  Writer writer(path("books"), {key("root"), HeadMemory(path("root.key"))}, "example.com/books", "root");
  stage_first_definitions(writer, host_calendar(),
                          {lang::parse_rule({"billing.rule", std::string(kBillingRule)}),
                           lang::parse_rule({"meter.rule", std::string(kMeterRule)})});
  writer.commit({"init"}, 0);
  definition_ = Catalog(Ledger(path("books"))).table("readings").position;
}

void MeterTest::write_readings(const Strings& rows) const {
  std::string text = "hour,site,mwh\n";
  for (const std::string& row : rows) text += "2010-01-05T00:00-05:00," + row + "\n";
  write("readings.csv", text);
}

void MeterTest::ingest(const Strings& rows, const std::string& options) const {
  write_readings(rows);
  ok("tieout ingest readings.csv " + options);
}

Strings MeterTest::many_rows(uint64_t count) {
  Strings rows;
  for (uint64_t i = 0; i < count; ++i) rows.push_back(fmt::format("S{},1", i));
  return rows;
}

Strings MeterTest::billed(const std::string& options) const {
  return columns(ok(fmt::format("{} {}", kReplay, options)), {"subject", "amount"});
}

void MeterTest::add_key(const std::string& name, const std::string& rights) const {
  make_key(*this, name);
  ok(fmt::format("tieout keys add {0} {0}.key.pub {1}", name, rights.empty() ? "" : "--rights " + rights));
}

PrivateKey MeterTest::key(const std::string& name) const {
  const auto found = PrivateKey::from_pem(read(name + ".key"), {});
  if (!found) throw std::runtime_error("no key " + name);
  return *found;
}

std::string MeterTest::listing(const Path& folder) const {
  return ok(fmt::format("find {} -printf '%p %s %T@ %C@\\n' | sort", folder.string()));
}

Bytes MeterTest::reading(const std::string& site, int64_t mwh, uint32_t source, uint32_t row) const {
  Bytes values;
  cells::put_number(values, Decimal(mwh));
  Bytes event;
  encode_input({row, kHour, source, definition_,
                cells::Encoder().encode(Table(), site, std::array{cells::RowView{values}})},
               event);
  return event;
}

void MeterTest::edit(const std::function<void(Records&)>& change) const {
  rocksdb::Options options;
  options.disable_auto_compactions = true;
  options.num_levels = 2;
  rocksdb::DB* opened = nullptr;
  must(rocksdb::DB::Open(options, path("books/db"), &opened));
  const std::unique_ptr<rocksdb::DB> db(opened);
  Records before;
  const std::unique_ptr<rocksdb::Iterator> at(db->NewIterator({}));
  for (at->SeekToFirst(); at->Valid(); at->Next()) before[at->key().ToString()] = at->value().ToString();
  Records after = before;
  change(after);
  for (const auto& [key, value] : before) {
    if (!after.contains(key)) must(db->Delete({}, key));
  }
  for (const auto& [key, value] : after) {
    if (!before.contains(key) || before[key] != value) must(db->Put({}, key, value));
  }
  must(db->Flush({}));
}

uint64_t MeterTest::forge(const Forgery& forgery) const {
  const PrivateKey signer = key(forgery.signer);
  uint64_t first = 0;
  edit([&](Records& records) {
    const Commit head = last_commit(records);
    first = head.end();
    Frontier frontier = head.seal.frontier;
    frontier.append(head.seal_hash);
    Chain chain{records, GrowingTree(forgery.tree.value_or(frontier)), head.seal_hash};
    Seal seal{signer.public_key(), head.seal.posix_seconds, first, head.seal_hash, head.signature, {}, {}};
    for (const auto& [name, events, listed_as] : forgery.blocks) {
      const uint64_t start = chain.size();
      for (size_t i = 0; name == stream::kNotes && i < events.size(); ++i) {
        if (kind_of({0, events[i]}) == Kind::source)
          compress(forgery.file, records[key_of(start + i, RecordKey::source)]);
      }
      chain.add(events);
      const int32_t time = stream::is_table(name) ? kHour : 0;
      seal.sections.push_back(
          {name, listed_as.value_or(TimeRange{time, time}), chain.size() - start, chain.last, 0, {}});
    }
    seal.frontier = chain.tree.frontier();
    if (forgery.alter) forgery.alter(seal);
    chain.add({encode(seal)});
    Commit commit = Commit::sealed(seal, chain.last, {});
    commit.signature = signer.sign(Checkpoint{"example.com/books", commit.tree}.text());
    const std::string note = commit.checkpoint("example.com/books").to_string();
    records[key_of(commit.end() - 1, RecordKey::checkpoint)] = note;
    write("books/checkpoint", note);
  });
  return first;
}

void MeterTest::expect_named(uint64_t event, const std::string& fault) const {
  EXPECT_THAT(failed("tieout verify"), HasSubstr(fmt::format("event {}: {}", event, fault)));
}

void MeterTest::expect_refused(uint64_t event, const std::string& fault) const {
  expect_named(event, fault);
  EXPECT_THAT(expect(1, kReplay).out, Not(HasSubstr("metered/")));
}

void rewrite_block(Records& records, uint64_t first, const std::function<void(std::vector<Bytes>&)>& change,
                   bool keep_hints) {
  Bytes& record = records.at(key_of(first, RecordKey::block));
  Leaves old;
  unpack_block(first, record, old);
  Events events;
  events.assign(old);
  std::vector<Bytes> list;
  for (const EventView& event : events.list()) list.emplace_back(event.bytes);
  change(list);
  Leaves leaves{first, old.opening, old.secret, 0, {}};
  for (const Bytes& event : list) leaves.add(event);
  Hashes hashes;
  (keep_hints ? old : leaves).hash(hashes);
  pack_block(leaves, hashes, record);
}

Bytes with_bit_flipped(Bytes bytes, size_t at) {
  bytes.at(at) = static_cast<char>(bytes.at(at) ^ 2);
  return bytes;
}

}  // namespace tieout::test
