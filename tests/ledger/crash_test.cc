// Nothing acknowledged is lost, nothing is half written, and nothing wrong is printed as right: under failing
// calls, kills, power cuts and other commands at work. faults.cc makes the faults.

#include <csignal>

#include "ledger/store/writer.h"
#include "replay/evidence/verify.h"
#include "tests/ledger/scratch.h"

namespace tieout::test {
namespace {

namespace fs = std::filesystem;

#ifdef TIEOUT_FAULTS
constexpr std::string_view kFaults = TIEOUT_FAULTS;
#else
constexpr std::string_view kFaults;
#endif

/// Each trial corrects A and adds B, in `disk`: a fresh copy of the ledger, the key and the file.
class Crashes : public MeterTest {
 public:
  void SetUp() override {
    if (kFaults.empty()) GTEST_SKIP() << "no library can be preloaded under a sanitizer";
    ingest({"A,5"});
    before_ = size();
    write_readings({"A,6", "B,7"});
    ok("mkdir start && cp -r books root.key root.key.heads readings.csv start");
  }

  static std::string ingest_in(const std::string& folder) {
    return fmt::format(
        "tieout ingest {0}/readings.csv --correct reread --ledger {0}/books --key {0}/root.key --threads 1",
        folder);
  }
  std::string faulty(const std::string& fault, int at) const {
    return fmt::format("FAULT={} FAULT_AT={} FAULT_FOLDER='{}' LD_PRELOAD='{}' ", fault, at,
                       fs::canonical(path("disk")).string(), kFaults);
  }
  void reset() const {
    for (const char* name : {"disk", "disk.hit", "disk.bytes", "disk.names"}) fs::remove_all(path(name));
    fs::copy(path("start"), path("disk"), fs::copy_options::recursive);
  }

  /// Makes the fault at each call in turn, until the command ends before it. Returns the calls that were hit.
  std::string at_each_call(const std::string& fault, const std::function<void(const Outcome&)>& check) {
    std::string hit;
    for (int at = 1; !HasFailure(); ++at) {
      reset();
      const Outcome outcome = run(faulty(fault, at) + ingest_in("disk") + "; exit $?");
      const std::string call = fs::exists(path("disk.hit")) ? read("disk.hit") : "";
      SCOPED_TRACE(fmt::format("{} at call {}: {}{}", fault, at, call, outcome.err));
      check(outcome);
      if (call.empty()) {
        EXPECT_EQ(outcome.status, 0);
        break;
      }
      hit += call;
    }
    return hit;
  }

  /// Whether the commit is in `folder`, which must be sound, and must take the same command again.
  bool landed(const std::string& folder) {
    // Most calls change nothing, so a state that has been seen is not checked again.
    std::set<std::string> files;
    for (const auto& entry : fs::recursive_directory_iterator(path(folder))) {
      if (!entry.is_regular_file()) continue;
      const std::string name = entry.path().extension() == ".partial" ? "partial" : entry.path().filename();
      const bool is_head = name == "checkpoint" || name == "root.key.heads";
      const bool as_before =
          is_head && read(entry) == read("start" / entry.path().lexically_relative(path(folder)));
      // A table's size varies with its random salts.
      const uint64_t bytes =
          name.ends_with(".sst") ? std::min<uint64_t>(entry.file_size(), 1) : entry.file_size();
      files.insert(fmt::format("{} {} {}", name, bytes, as_before));
    }
    const uint64_t size = Ledger(path(folder) / "books").size();
    const bool whole = size != before_;
    EXPECT_EQ(size, whole ? before_ + 5 : before_);
    if (!seen_.insert(files).second) return whole;
    EXPECT_EQ(evidence::verify_ledger(path(folder) / "books", true, 1).size, size);
    const Strings corrected{"A 60.00", "B 70.00"};
    EXPECT_EQ(billed("--ledger " + folder + "/books"), whole ? corrected : Strings{"A 50.00"});
    EXPECT_THAT(ok(ingest_in(folder)), HasSubstr(whole ? "Nothing is new" : "Signed"));
    EXPECT_EQ(evidence::verify_ledger(path(folder) / "books", true, 1).size, before_ + 5);
    return whole;
  }

  /// What the command said must be what happened.
  void expect_truthful(const Outcome& outcome) {
    ASSERT_LE(outcome.status, 3);
    EXPECT_THAT(outcome.err, Not(HasSubstr("This was not expected")));
    const bool in_doubt = outcome.status == 3;
    EXPECT_EQ(in_doubt, outcome.err.find("`tieout log` shows") != std::string::npos && outcome.status != 0);
    EXPECT_TRUE(landed("disk") == (outcome.status == 0) || in_doubt);
  }

 private:
  uint64_t before_ = 0;
  std::set<std::set<std::string>> seen_;
};

TEST_F(Crashes, AnErrorAtEachCall) {
  const std::string hit = at_each_call("error", [&](const Outcome& outcome) { expect_truthful(outcome); });
  for (const char* call :
       {"open ", "pread ", "write ", "fsync ", "fdatasync ", "rename ", "unlink ", "flock "})
    EXPECT_THAT(hit, HasSubstr(call));
}

TEST_F(Crashes, AFullDiskFromEachCallOn) {
  const std::string hit = at_each_call("full", [&](const Outcome& outcome) {
    expect_truthful(outcome);
    if (fs::exists(path("disk.hit"))) {
      EXPECT_THAT(outcome.err, HasSubstr("No space left"));
    }
  });
  EXPECT_THAT(hit,
              AllOf(HasSubstr(".sst"), HasSubstr("MANIFEST"), HasSubstr("checkpoint"), HasSubstr("heads")));
}

TEST_F(Crashes, AKillOrAPowerCutAtEachCall) {
  std::set<bool> outcomes;
  at_each_call("kill", [&](const Outcome& outcome) {
    ASSERT_TRUE(outcome.status == 0 || outcome.status == 128 + SIGKILL);
    for (const char* state : {"disk", "disk.bytes", "disk.names"}) {
      SCOPED_TRACE(state);
      const bool whole = landed(state);
      EXPECT_TRUE(whole || outcome.status != 0);
      if (outcome.status != 0) outcomes.insert(whole);
    }
  });
  EXPECT_THAT(outcomes, ElementsAre(false, true));
}

TEST_F(Crashes, ReadingNeverTriesToWrite) {
  reset();
  for (const std::string& command :
       Strings{"tieout verify --deep", kReplay, "tieout checkpoint", "tieout export saved"})
    ok(faulty("readonly", 0) + command + " --ledger disk/books");
  EXPECT_FALSE(fs::exists(path("disk.hit")));
  EXPECT_THAT(refused(faulty("readonly", 0) + ingest_in("disk")), HasSubstr("Read-only file system"));
  EXPECT_FALSE(landed("disk"));
}

using Sharing = MeterTest;

TEST_F(Sharing, ReadingLeavesTheFolderUntouched) {
  ingest({"A,5"});
  ok("chmod -R a-w books");
  const std::string before = listing("books");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
  ok(fmt::format(
      "tieout verify --deep && tieout log && tieout explain {0} && tieout bundle {0} --out a.bundle && "
      "tieout export saved && tieout source readings.csv && tieout ingest readings.csv --dry-run",
      kLineOfA));
  EXPECT_EQ(listing("books"), before);
  ok("chmod -R u+w books");
}

TEST_F(Sharing, ASecondWriterIsToldAndReadersGoOn) {
  ingest({"A,5"});
  write_readings({"B,7"});
  {
    Writer writer(path("books"), {key("root")});
    writer.append("readings", {reading("A", 6)});
    EXPECT_THAT(refused("tieout ingest readings.csv"), HasSubstr("another tieout command is writing"));
    EXPECT_THAT(billed(), ElementsAre("A 50.00"));
    writer.commit({"test"}, 0);
  }
  ok("tieout ingest readings.csv");
  EXPECT_THAT(billed(), ElementsAre("A 60.00", "B 70.00"));
}

TEST_F(Sharing, RacingWritersLoseNothingThatTheyAcknowledge) {
  const std::string acknowledged = ok(R"(for site in A B C D E F; do
      printf 'hour,site,mwh\n2010-01-05T00:00-05:00,%s,1\n' $site > $site.csv
      tieout ingest $site.csv > /dev/null && echo $site 10.00 &
    done | sort)");
  EXPECT_EQ(join(billed(), "\n") + "\n", acknowledged);
  ok("tieout verify --deep");
}

TEST_F(Sharing, AReaderSeesWholeCommitsWhileAWriterWorks) {
  ingest({"A,1", "B,1"});
  const std::string seen = ok(fmt::format(R"sh(
    (for n in $(seq 2 20); do
       printf 'hour,site,mwh\n2010-01-05T00:00-05:00,A,%s\n2010-01-05T00:00-05:00,B,%s\n' $n $n > next.csv
       tieout ingest next.csv --correct again > /dev/null || touch broken
     done; touch finished) &
    until
      {} | tail -n +2 | cut -d, -f9 | uniq -c || touch broken
      tieout verify > /dev/null || touch broken
      [ -e finished ]
    do :; done
    wait; [ ! -e broken ])sh",
                                          kReplay));
  for (const std::string_view line : split(trim(seen), '\n'))
    EXPECT_THAT(std::string(trim(line)), ::testing::StartsWith("2 "));
  EXPECT_THAT(billed(), ElementsAre("A 200.00", "B 200.00"));
}

TEST_F(Sharing, AnOpenLedgerOutlivesTheMergingOfItsTables) {
  ingest({"A,5"});
  const Ledger open(path("books"));
  const Path table(trim(ok("ls books/db/*.sst | tail -1")));
  for (int mwh = 6; mwh < 20; ++mwh) {
    Writer writer(path("books"), {key("root")});
    writer.append("readings", {reading("A", mwh)});
    writer.commit({"test"}, 0);
  }
  ASSERT_FALSE(fs::exists(path(table)));
  std::vector<Bytes> events;
  open.for_each("readings", [&](const EventView& event) { events.emplace_back(event.bytes); });
  EXPECT_THAT(events, ElementsAre(reading("A", 5, 1, 2)));
  EXPECT_THAT(billed(), ElementsAre("A 190.00"));
  ok("tieout verify");
}

}  // namespace
}  // namespace tieout::test
