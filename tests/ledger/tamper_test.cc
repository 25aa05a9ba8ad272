// Edits made through RocksDB, so that its checksums hold, and damage to its files.

#include "ledger/base/compress.h"
#include "ledger/base/spool.h"
#include "replay/evidence/verify.h"
#include "tests/ledger/scratch.h"

#include <unistd.h>
#include <fstream>
#include <random>

namespace tieout::test {
namespace {

namespace fs = std::filesystem;
using List = std::vector<Bytes>;
constexpr auto kBlock = RecordKey::block;
constexpr auto kSigned = RecordKey::checkpoint;
constexpr auto kFile = RecordKey::source;

/// The last three commits: A, B, reason, source, seal; A corrected, reason, source, seal; and a new key.
class Tampering : public MeterTest {
 public:
  Tampering() : first(size()), correction(first + 5), last(correction + 4) {
    ingest({"A,5", "B,7"});
    ingest({"A,6"}, "--correct reread");
    ok("tieout checkpoint > corrected.checkpoint");
    add_key("pjm");
    end = size();
  }

  void expect_unaffected() const { EXPECT_THAT(billed(), ElementsAre("A 60.00", "B 70.00")); }
  void erase(uint64_t from, uint64_t to) const {
    edit([&](Records& all) {
      all.erase(all.lower_bound(key_of(from, kBlock)), all.lower_bound(key_of(to, kBlock)));
    });
  }
  void drop(uint64_t position, RecordKey::Type type) const {
    edit([&](Records& all) { ASSERT_EQ(all.erase(key_of(position, type)), 1U); });
  }
  void exchange(uint64_t a, uint64_t b, RecordKey::Type type) const {
    edit([&](Records& all) { all.at(key_of(a, type)).swap(all.at(key_of(b, type))); });
  }
  void copy(uint64_t from, uint64_t to, RecordKey::Type type) const {
    edit([&](Records& all) { all[key_of(to, type)] = all.at(key_of(from, type)); });
  }
  void rewrite(uint64_t block, const std::function<void(List&)>& change, bool keep_hints = false) const {
    edit([&](Records& all) { rewrite_block(all, block, change, keep_hints); });
  }
  void backdate_seal(uint64_t position) const {
    rewrite(position, [&](List& events) {
      Seal seal = decode_seal({position, events[0]});
      --seal.posix_seconds;
      events[0] = encode(seal);
    });
  }
  /// The export must say that it ends at `size`, and restore to that.
  void expect_saved(uint64_t size) const {
    EXPECT_THAT(failed("rm -rf saved restored; tieout export saved"),
                HasSubstr(fmt::format("the export ends at event {},", size)));
    EXPECT_EQ(ok("tieout restore saved --ledger restored > /dev/null && tieout verify --deep --ledger "
                 "restored > /dev/null && sed -n 2p restored/checkpoint"),
              fmt::format("{}\n", size));
  }

  uint64_t first;
  uint64_t correction;
  uint64_t last;
  uint64_t end = 0;
};

TEST_F(Tampering, RewritingRecordsAsTheyWereIsNone) {
  rewrite(first, [](List&) {});
  ok("tieout verify --deep");
  expect_unaffected();
}

TEST_F(Tampering, AChangedEvent) {
  rewrite(first, [&](List& events) { events[1] = reading("B", 1, 1, 3); }, true);
  expect_refused(first + 1, "changed event");
  expect_saved(first);
}

TEST_F(Tampering, AChangedEventWithItsBlockHashedAgain) {
  rewrite(correction, [&](List& events) { events[0] = reading("A", 5, 1, 2); });
  expect_refused(correction, "changed event");
  expect_saved(correction);
}

TEST_F(Tampering, ADroppedEvent) {
  rewrite(first, [](List& events) { events.pop_back(); });
  expect_refused(first + 1, "missing events");
}

TEST_F(Tampering, ReorderedEvents) {
  rewrite(first, [](List& events) { events[0].swap(events[1]); });
  expect_refused(first, "changed event");
}

TEST_F(Tampering, AnAddedEvent) {
  rewrite(first, [&](List& events) { events.push_back(reading("C", 1, 1, 4)); });
  expect_refused(first + 2, "added record");
}

TEST_F(Tampering, ADroppedBlock) {
  drop(correction, kBlock);
  expect_refused(correction, "missing events");
  expect_saved(correction);
}

TEST_F(Tampering, ReorderedBlocks) {
  exchange(first, correction, kBlock);
  expect_refused(first, "changed event");
}

TEST_F(Tampering, AnAddedBlock) {
  copy(correction, first + 1, kBlock);
  expect_named(first + 1, "added record");
  expect_unaffected();
}

TEST_F(Tampering, ABlockBeyondTheHeadIsToldOfAndNeverRead) {
  copy(first, end, kBlock);
  copy(correction - 1, end + 2, kBlock);
  EXPECT_THAT(ok("tieout verify"), HasSubstr("2 unsigned records beyond the head"));
  expect_unaffected();
  ok("tieout keys revoke pjm");
  EXPECT_THAT(ok("tieout verify"), Not(HasSubstr("unsigned")));
}

TEST_F(Tampering, AChangedSeal) {
  backdate_seal(last - 1);
  expect_refused(last - 1, "bad signature");
}

TEST_F(Tampering, AChangedLastSeal) {
  backdate_seal(end - 1);
  expect_refused(end - 1, "bad signature");
  expect_saved(last);
}

TEST_F(Tampering, ADroppedSeal) {
  drop(last - 1, kBlock);
  expect_refused(last - 1, "missing events");
}

TEST_F(Tampering, ReorderedSeals) {
  exchange(correction - 1, last - 1, kBlock);
  expect_refused(correction - 3, "changed event");
}

TEST_F(Tampering, AnAddedSealAndSignature) {
  copy(end - 1, end, kBlock);
  copy(end - 1, end, kSigned);
  expect_refused(end, "changed event");
}

TEST_F(Tampering, AChangedLastSignature) {
  const Commit head = Ledger(path("books")).head();
  Commit changed = head;
  changed.signature = key("pjm").sign(Checkpoint{"example.com/books", head.tree}.text());
  write("books/checkpoint", changed.checkpoint("example.com/books").to_string());
  expect_refused(end, "bad signature");
  edit([&](Records& all) { all.at(key_of(end - 1, kSigned)) = read("books/checkpoint"); });
  expect_refused(end - 1, "bad signature");
}

// Each seal holds the signature before it, so a replay needs no stored one but the last.
TEST_F(Tampering, ADroppedSignature) {
  drop(last - 1, kSigned);
  expect_named(last - 1, "bad signature");
  expect_unaffected();
}

TEST_F(Tampering, ReorderedSignatures) {
  exchange(correction - 1, last - 1, kSigned);
  expect_named(correction - 1, "bad signature");
  expect_unaffected();
}

TEST_F(Tampering, AnAddedSignature) {
  copy(last - 1, correction, kSigned);
  expect_named(correction, "added record");
  expect_unaffected();
}

TEST_F(Tampering, AChangedSourceFile) {
  edit([&](Records& all) {
    Bytes& record = all.at(key_of(correction + 2, kFile));
    record.clear();
    compress(replace_all(read("readings.csv"), "A,6", "A,5"), record);
  });
  expect_named(correction + 2, "bad source file");
  EXPECT_THAT(expect(1, fmt::format("tieout source {}", correction + 2)).out, IsEmpty());
  expect_unaffected();
  expect_saved(correction);
}

TEST_F(Tampering, ADroppedSourceFile) {
  drop(first + 3, kFile);
  expect_named(first + 3, "bad source file");
  expect_unaffected();
}

TEST_F(Tampering, ReorderedSourceFiles) {
  exchange(first + 3, correction + 2, kFile);
  expect_named(first + 3, "bad source file");
  expect_unaffected();
}

TEST_F(Tampering, AnAddedSourceFile) {
  copy(first + 3, last, kFile);
  expect_named(last, "added record");
  expect_unaffected();
}

TEST_F(Tampering, ARecordOfNoKnownShape) {
  edit([&](Records& all) { all[key_of(last - 1, kSigned) + "x"] = "hidden"; });
  expect_named(last - 1, "added record");
  expect_unaffected();
}

TEST_F(Tampering, TheTreeCacheIsCheckedAndAnExportMakesItAgain) {
  ingest(many_rows(300));
  drop(255, RecordKey::tree);
  expect_named(255, "bad tree cache");
  ok("tieout export saved && tieout restore saved --ledger restored && tieout verify --ledger restored");
}

TEST_F(Tampering, ACorrectionCutOut) {
  erase(correction, last);
  expect_refused(correction, "missing events");
}

TEST_F(Tampering, ACorrectionCutOff) {
  erase(correction, end);
  expect_refused(correction, "missing events");
  expect_saved(correction);
  // With the head file put back too, only what is held elsewhere can tell.
  write("books/checkpoint", read("saved/checkpoint"));
  EXPECT_THAT(ok("tieout verify"), HasSubstr("A ledger cut short would pass too"));
  EXPECT_THAT(failed("tieout verify --checkpoint corrected.checkpoint"), HasSubstr("rolled back"));
  EXPECT_THAT(failed("tieout ingest readings.csv --correct again"), HasSubstr("rolled back"));
}

TEST_F(Tampering, ACorrectionThatItsSignerListsUnderAnotherHour) {
  forge({"root", {{"readings", {reading("A", 9)}, TimeRange{kHour + 99, kHour + 99}}}});
  expect_named(end, "wrong block list");
  expect_unaffected();
}

TEST_F(Tampering, ASignedSealThatMisdescribesItsCommit) {
  const std::vector<std::function<void(Seal&)>> lies{
      [](Seal& seal) { seal.previous_seal = sha256(""); }, [](Seal& seal) { seal.previous_signature = {}; },
      [](Seal& seal) { ++seal.sections[0].count; }, [](Seal& seal) { seal.sections.clear(); }};
  ok("cp -r books sound");
  for (const auto& lie : lies) {
    ok("rm -r books && cp -r sound books");
    forge({"root", {{"readings", {reading("A", 6)}}}, "", lie});
    expect_named(end + 1, "bad seal");
  }
}

TEST_F(Tampering, ASignedInputThatIsNotCanonical) {
  Bytes event = reading("A", 6);
  event.back() = 1;
  forge({"root", {{"readings", {event}}}});
  expect_named(end, "malformed event");
}

/// Byte 8 of an event is its format, and byte 10 its kind.
TEST_F(Tampering, AnUnknownEventThatWasSignedIsOfANewerVersion) {
  ok("cp -r books sound");
  for (const size_t at : {8U, 10U}) {
    ok("rm -r books && cp -r sound books");
    Bytes event = reading("A", 9);
    event[at] = 99;
    forge({"root", {{"readings", {event}}}});
    for (const char* command : {"tieout verify", kReplay, "tieout export saved"})
      EXPECT_THAT(refused(command), HasSubstr("written by a newer version"));
  }
}

TEST_F(Tampering, AnUnknownEventThatWasNotIsDamage) {
  ok("cp -r books sound");
  for (const uint64_t position : {last, end - 1}) {
    ok("rm -r books && cp -r sound books");
    rewrite(position, [](List& events) { events[0][8] = 99; });
    expect_named(position, "changed event");
    const Outcome replayed = run(kReplay);
    EXPECT_NE(replayed.status, 0);
    EXPECT_THAT(replayed.err, HasSubstr("`tieout verify`"));
    expect_saved(last);
  }
}

class Storage : public Tampering {
 public:
  std::string file(const std::string& pattern, int from_end = 1) const {
    return std::string(trim(ok(fmt::format("ls books/db/{} | tail -{} | head -1", pattern, from_end))));
  }
  /// Nothing may open it, and nothing may change it.
  void expect_left_alone() const {
    const std::string before = listing("books");
    for (const char* command : {"tieout verify", kReplay, "tieout checkpoint", "tieout keys revoke pjm"})
      EXPECT_THAT(expect(1, command).out, IsEmpty());
    EXPECT_EQ(listing("books"), before);
  }
};

TEST_F(Storage, NothingRestsOnTheWriteAheadLog) {
  EXPECT_EQ(ok("cat books/db/*.log; find books -name '*.blob'"), "");
  const std::string log = file("*.log");
  write(log, Bytes(100, 'x'));
  const Outcome outcome = run(kReplay);
  EXPECT_TRUE(outcome.status == 1 || columns(outcome.out, {"amount"}) == (Strings{"60.00", "70.00"}));
  ok("tieout export saved && cmp saved/checkpoint books/checkpoint");
  fs::remove(path(log));
  ok("tieout verify");
  expect_unaffected();
}

TEST_F(Storage, AManifestCutAnywhereIsNoticedAndItsTablesAreSaved) {
  const std::string file_list = file("MANIFEST-*");
  const Bytes whole = read(file_list);
  std::optional<size_t> quiet_cut;
  for (size_t length = 0; length < whole.size(); ++length) {
    write(file_list, whole.substr(0, length));
    try {
      EXPECT_EQ(size(), end) << length;
    } catch (const Damage& damage) {
      if (damage.fault() == Fault::missing_events) quiet_cut = length;
    }
  }
  ASSERT_TRUE(quiet_cut) << "RocksDB opened no shortened MANIFEST, so the trap was not tried";
  for (const size_t length : {quiet_cut.value_or(0), size_t{0}}) {
    write(file_list, whole.substr(0, length));
    expect_left_alone();
    const std::string before = listing("books");
    ok("rm -rf saved && tieout export saved && cmp saved/checkpoint books/checkpoint");
    EXPECT_EQ(listing("books"), before);
  }
}

TEST_F(Storage, ADatabaseBehindItsHeadFileIsRefused) {
  ok("cp -r books/db behind && tieout keys add pjm --rights rules && rm -r books/db && mv behind books/db");
  expect_left_alone();
  expect_saved(end);
}

TEST_F(Storage, ADatabaseAheadOfItsHeadFileRollsForward) {
  ok("tieout checkpoint --as-of " + std::to_string(first) +
     " > early && mv early books/checkpoint && tieout verify");
  EXPECT_EQ(size(), end);
  expect_unaffected();
  ok("tieout keys revoke pjm && tieout checkpoint | cmp - books/checkpoint");
}

TEST_F(Storage, AMissingHeadFileIsNotTakenForAnEmptyOne) {
  fs::remove(path("books/checkpoint"));
  expect_left_alone();
  expect_saved(end);
}

TEST_F(Storage, AMissingTable) {
  fs::remove(path(file("*.sst", 2)));
  EXPECT_THAT(failed("tieout verify"), HasSubstr(fmt::format("event {}:", correction)));
  EXPECT_THAT(failed(kReplay), Not(HasSubstr("event 0")));
  expect_left_alone();
  expect_saved(correction);
}

TEST_F(Storage, AFileThatMayNotBeReadIsNotTakenForALostOne) {
  // The superuser may read anything, unless it gives that up.
  const std::string limited =
      ::geteuid() == 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search " : "";
  for (const std::string& name :
       Strings{file("*.sst", 2), file("MANIFEST-*"), "books/db/CURRENT", "books/checkpoint", "books/db"}) {
    ok("chmod 000 " + name);
    for (const char* command : {"tieout export saved", "tieout verify", kReplay})
      EXPECT_THAT(refused(limited + command), HasSubstr("permissions")) << name << command;
    ok("chmod u+rwX " + name + " && test ! -e saved");
  }
}

TEST(Scratch, GivesBackWhatWasWrittenOrRefuses) {
  constexpr unsigned kSeed = 7;
  std::mt19937 random(kSeed);
  Spool spool(1000);
  Bytes all;
  while (all.size() < 60'000) {
    Bytes piece(random() % 700 * (1 + all.size() / 5000), '\0');
    for (char& byte : piece) byte = static_cast<char>(random());
    spool.append(piece);
    all += piece;
  }
  Bytes buffer;
  for (int i = 0; i < 2000; ++i) {
    const size_t offset = random() % all.size();
    const size_t size =
        i % 10 == 0 ? all.size() - offset : random() % std::min<size_t>(9000, all.size() - offset + 1);
    ASSERT_EQ(spool.read({offset, size}, buffer), all.substr(offset, size)) << "seed " << kSeed;
  }
  std::fstream scratch;
  for (const auto& entry : fs::directory_iterator("/proc/self/fd")) {
    std::error_code ignored;
    if (fs::read_symlink(entry, ignored).filename().string().starts_with("tieout-"))
      scratch.open(entry.path());
  }
  for (const int at : {0, 4095, 4096, 50'000}) {
    const auto flip = [&] {
      const int byte = scratch.seekg(at).get();
      ASSERT_TRUE(scratch.seekp(at).put(static_cast<char>(byte ^ 1)).flush());
    };
    flip();
    EXPECT_THROW(spool.copy_to([](ByteView) {}), Refusal) << at;
    flip();
    EXPECT_EQ(spool.read({0, all.size()}, buffer), all);
  }
}

TEST_F(Storage, ADamagedTableDoesNotHideThoseBeforeIt) {
  const std::string table = file("*.sst", 2);
  write(table, with_bit_flipped(read(table), 20));
  expect_refused(correction - 1, "unreadable storage");
  expect_saved(correction);
}

TEST_F(Storage, NoFlippedBitInATableChangesWhatIsRead) {
  const std::string table = file("*.sst", 2);
  const Bytes whole = read(table);
  size_t noticed = 0;
  for (size_t at = 0; at < whole.size(); at += 29) {
    write(table, with_bit_flipped(whole, at));
    try {
      EXPECT_EQ(evidence::verify_ledger(path("books"), false, 1).size, end) << at;
      expect_unaffected();
    } catch (const Damage&) {
      ++noticed;
    }
  }
  EXPECT_GT(noticed, whole.size() / 29 / 2);
}

TEST_F(Storage, AMistypedPathIsLeftAsItWas) {
  ok("mkdir -p place/empty place/other/db");
  const std::string before = listing("place");
  for (const char* command : {"ingest readings.csv", "verify", "export saved"}) {
    refused(fmt::format("tieout {} --ledger place/absent", command));
    refused(fmt::format("tieout {} --ledger place/empty", command));
    failed(fmt::format("tieout {} --ledger place/other", command));
  }
  EXPECT_EQ(listing("place"), before);
}

}  // namespace
}  // namespace tieout::test
