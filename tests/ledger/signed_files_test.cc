// Files that another party signed, in both formats of signature.

#include "ledger/base/compress.h"
#include "ledger/store/writer.h"
#include "ledger/trust/attestation.h"
#include "tests/ledger/scratch.h"

namespace tieout::test {
namespace {

/// With true, a signature covers the rows; with false only the bytes, as release 1.0 made it.
class SignedFiles : public MeterTest, public testing::WithParamInterface<bool> {
 public:
  SignedFiles() {
    ingest({"A,5"});
    add_key("pjm", "readings");
    add_key("clerk", "submit");
    write_readings({"A,6"});
    sign();
  }

  void sign(const std::string& name = "readings.csv", const std::string& options = "") const {
    ok(fmt::format("{}tieout sign {} --key pjm.key {}", GetParam() ? "" : "env -u TIEOUT_LEDGER ", name,
                   options));
    EXPECT_THAT(read(name + ".sig"),
                testing::StartsWith(GetParam() ? "tieout signed file v2" : "tieout signed file v1"));
  }

  /// readings.csv with its signature, and an event that claims to be its row.
  Forgery submission(const std::string& signer, int64_t mwh, const std::string& name = "readings.csv") const {
    const Bytes file = read("readings.csv");
    const Source source{1, name, sha256(file), file.size(), 0, "", read("readings.csv.sig")};
    return {signer,
            {{"readings", {reading("A", mwh, 1, 2)}}, {"@notes", {encode(Reason{"ingest"}), encode(source)}}},
            file};
  }
};

TEST_P(SignedFiles, AreRecordedInThePartysName) {
  ok("tieout ingest readings.csv --correct late --key clerk.key && tieout verify --deep");
  EXPECT_THAT(billed(), ElementsAre("A 60.00"));
  EXPECT_THAT(ok(fmt::format("tieout explain {}", kLineOfA)), HasSubstr("signed by pjm, recorded by clerk"));
  EXPECT_THAT(ok(fmt::format("tieout bundle {} --out a.bundle && tieout verify a.bundle 2>&1", kLineOfA)),
              HasSubstr("a bundle holds no file: readings.csv (signed by pjm, recorded by clerk)"));
  ok("tieout keys revoke pjm --compromised-since 0");
  EXPECT_THAT(ok("tieout verify"), HasSubstr("hold a file signed by"));
  EXPECT_THAT(ok(fmt::format("COLUMNS=200 tieout explain {}", kLineOfA)), HasSubstr("KEY COMPROMISED"));
}

TEST_P(SignedFiles, NeedTheRightBytesAndAPartyWithTheRight) {
  const std::string command = "tieout ingest readings.csv --correct late --key ";
  add_key("loader", "loads");
  refused(command + "loader.key");
  write_readings({"A,7"});
  EXPECT_THAT(refused(command + "root.key"), HasSubstr("not the file that its .sig signs"));
  ok("tieout sign readings.csv --key loader.key");
  EXPECT_THAT(refused(command + "root.key"), HasSubstr("does not have the right table:readings"));
  ok("tieout sign readings.csv --key pjm.key && tieout keys revoke pjm");
  EXPECT_THAT(refused(command + "clerk.key"), HasSubstr("not a current key"));
  ok("mv readings.csv.sig kept");
  EXPECT_THAT(refused(command + "clerk.key"), HasSubstr("does not have the right table:readings"));
  ok("mv kept readings.csv.sig");
  expect_refused(forge(submission("clerk", 7)), "not authorised");
}

TEST_P(SignedFiles, AFaithfulSubmissionCounts) {
  forge(submission("clerk", 6));
  ok("tieout verify");
  EXPECT_THAT(billed(), ElementsAre("A 60.00"));
}

TEST_P(SignedFiles, ASubmitterCannotPutOtherValuesUnderThem) {
  expect_refused(forge(submission("clerk", 600)), "bad source file");
  failed("tieout invoice --period 2010-01-05");
  failed(fmt::format("tieout explain {}", kLineOfA));
}

TEST_P(SignedFiles, NorCanARecorderWhoHasTheTable) {
  expect_named(forge(submission("root", 600)), "bad source file");
}

TEST_P(SignedFiles, CannotBeRenamed) {
  expect_refused(forge(submission("clerk", 6, "other.csv")), "bad signature");
}

TEST_P(SignedFiles, ASubmitterHasNoWordOfItsOwn) {
  expect_refused(forge({"clerk", {{"readings", {reading("A", 6)}}}}), "not authorised");
}

TEST_P(SignedFiles, ASubmitterCannotUndoACorrectionWithAnOldOne) {
  const std::string submit = "tieout ingest readings.csv --correct late --key clerk.key";
  ok(submit + " && mv readings.csv.sig first.sig");
  ingest({"A,7"}, "--correct reread --key pjm.key");
  write_readings({"A,6"});
  write("readings.csv.sig", read("first.sig") + "\u2014 padding AAAAAAA=\n");
  EXPECT_THAT(refused(submit), HasSubstr("already used"));
  ok("cp -r books sound");
  expect_refused(forge(submission("clerk", 6)) + 2, "not authorised");

  ok("rm -r books && mv sound books");
  write("readings.csv.sig",
        sign_attestation({key("pjm").public_key(), "readings.csv", sha256(read("readings.csv")), {}, 1},
                         key("pjm")));
  ok(submit);
  EXPECT_THAT(billed(), ElementsAre("A 60.00"));
}

TEST_P(SignedFiles, RowsThatAreHeldAreNotRecordedAgain) {
  write_readings({"A,5", "B,7"});
  sign();
  ok("tieout ingest readings.csv --key clerk.key && tieout verify --deep");
  EXPECT_THAT(billed(), ElementsAre("A 50.00", "B 70.00"));
  EXPECT_THAT(columns(ok("tieout history readings --period 2010-01-05 --format csv"), {"site", "_signer"}),
              ElementsAre("A root", "B pjm"));
  ok("tieout export out && tieout restore out --ledger again && tieout verify --ledger again");
}

TEST_P(SignedFiles, ASubmitterCannotLeaveOutOrAddARow) {
  write_readings({"A,6", "B,7"});
  sign();
  const Bytes a = reading("A", 6, 1, 2);
  const Bytes b = reading("B", 7, 1, 3);
  ok("cp -r books sound");
  const auto forged = [&](const std::vector<Bytes>& events, const std::vector<Bytes>& repeats) {
    ok("rm -r books && cp -r sound books");
    Forgery forgery = submission("clerk", 0);
    forgery.blocks[0].events = events;
    if (!repeats.empty())
      forgery.blocks.insert(forgery.blocks.begin() + 1, {"@repeats", {encode(Repeats{repeats})}});
    forge(forgery);
  };
  forged({a, b}, {});
  EXPECT_THAT(billed(), ElementsAre("A 60.00", "B 70.00"));
  for (const auto& [events, repeats] :
       std::vector<std::pair<std::vector<Bytes>, std::vector<Bytes>>>{{{b}, {}},
                                                                      {{b}, {a}},
                                                                      {{a}, {b}},
                                                                      {{b}, {reading("A", 5, 1, 2)}},
                                                                      {{a, b, reading("C", 1, 1, 4)}, {}},
                                                                      {{a, reading("B", 7, 1, 9)}, {}},
                                                                      {{reading("A", 9, 1, 2), a, b}, {}}}) {
    forged(events, repeats);
    EXPECT_THAT(failed("tieout verify"), HasSubstr("bad source file"));
    failed(kReplay);
  }
}

TEST_P(SignedFiles, OneMayGiveWayToAnotherInTheSameCommit) {
  write_readings({"A,5"});
  ok("mv readings.csv 'readings 1.csv'");
  write_readings({"A,6", "B,7"});
  sign("readings.csv", "--duplicates first");
  ok("tieout sign 'readings 1.csv' --key pjm.key && tieout ingest 'readings 1.csv' readings.csv --key "
     "clerk.key && tieout verify --deep");
  EXPECT_THAT(billed(), ElementsAre("A 50.00", "B 70.00"));
}

TEST_P(SignedFiles, OneThatGivesWayToAHeldValueIsKeptToo) {
  write_readings({"A,6"});
  ok("mv readings.csv 'readings 1.csv'");
  write_readings({"A,5", "B,7"});
  sign("readings.csv", "--duplicates last");
  ok("tieout sign 'readings 1.csv' --key pjm.key && tieout ingest 'readings 1.csv' readings.csv --key "
     "clerk.key && tieout verify --deep");
  EXPECT_THAT(billed(), ElementsAre("A 50.00", "B 70.00"));
}

TEST_P(SignedFiles, ASubmitterCannotChooseAmongAZipsMembers) {
  std::vector<Source> sources{{1, "readings.zip", {}}};
  for (const char* row : {"A,111", "A,222"}) {
    write_readings({row});
    const std::string name = fmt::format("{}/readings.csv", sources.size());
    write(name, read("readings.csv"));
    sources.push_back(
        {static_cast<uint32_t>(sources.size() + 1), name, sha256(read(name)), read(name).size(), 1});
  }
  ok("python3 -m zipfile -c readings.zip 1 2 && cp -r books sound");
  sign("readings.zip", "--duplicates last");
  const Bytes file = read("readings.zip");
  sources[0] = {1, "readings.zip", sha256(file), file.size(), 0, "", read("readings.zip.sig")};
  const Bytes first = reading("A", 111, 2, 2);
  const Bytes last = reading("A", 222, 3, 2);
  for (const auto& [recorded, repeats] :
       std::vector<std::pair<Bytes, std::vector<Bytes>>>{{last, {}}, {first, {}}, {first, {last}}}) {
    ok("rm -r books && cp -r sound books");
    Writer writer(path("books"), {key("clerk")});
    writer.append("readings", {recorded});
    if (!repeats.empty()) writer.append(stream::kRepeats, {encode(Repeats{repeats})});
    Bytes frame;
    compress(file, frame);
    writer.keep_piece(1, frame);
    for (const Source& source : sources) writer.add_source(source);
    writer.commit({"ingest"}, 0);
    expect(recorded == last ? 0 : 1, "tieout verify");
  }
}

TEST_F(MeterTest, DeepVerifyFindsEventsThatAreNotWhatTheFileSays) {
  ingest({"A,5"});
  write_readings({"B,7", "C,8"});
  const Bytes file = read("readings.csv");
  const ForgedBlock notes{
      "@notes",
      {encode(Reason{"ingest"}), encode(Source{1, "readings.csv", sha256(file), file.size(), 0, "", ""})}};
  const Bytes b = reading("B", 7, 1, 2);
  const Bytes c = reading("C", 8, 1, 3);
  ok("cp -r books sound");
  forge({"root", {{"readings", {b, c}}, notes}, file});
  EXPECT_THAT(ok("tieout verify --deep"), HasSubstr("exactly the 3 input events"));
  // A changed value, a wrong row number, a row left out, and rows made up with and without a file.
  for (const std::vector<Bytes>& events : std::vector<std::vector<Bytes>>{{b, reading("C", 9, 1, 3)},
                                                                          {b, reading("C", 8, 1, 4)},
                                                                          {b},
                                                                          {b, c, reading("D", 1, 1, 4)},
                                                                          {b, c, reading("D", 1)}}) {
    ok("rm -r books && cp -r sound books");
    forge({"root", {{"readings", events}, notes}, file});
    ok("tieout verify");
    EXPECT_THAT(failed("tieout verify --deep"), HasSubstr("bad source file"));
  }
}

TEST(Submissions, OfManyFilesSettleAsTheFilesDo) {
  const Workspace work;
  work.init();
  work.ok(R"(for name in pjm clerk; do tieout keygen --out $name.key; done &&
    tieout keys add pjm pjm.key.pub --rights 'table:*' && tieout keys add clerk clerk.key.pub --rights submit &&
    mkdir files && cp "$SOURCE"/fixtures/demo/*.csv files && head -40 files/da_prices.csv > da_prices.csv &&
    tieout ingest da_prices.csv && tieout sign files/*.csv --key pjm.key && tieout ingest files --key clerk.key &&
    tieout verify)");
  const Workspace plain;
  plain.init_with_demo();
  const std::string replay = fmt::format("tieout replay --period {} --format csv", kDemoPeriod);
  EXPECT_EQ(work.ok(replay), plain.ok(replay));
}

INSTANTIATE_TEST_SUITE_P(Formats, SignedFiles, testing::Bool());

TEST(Signing, ShowsWhatItReadAndNeedsNoLedger) {
  const Workspace work;
  work.ok("tieout keygen --out root.key");
  work.write("meter.csv", "Interval End,Usage (kWh)\n2024-07-15 01:00,1500\n2024-07-15 02:00,250\n");
  const std::string sign =
      "tieout sign meter.csv --table zone_loads --constant zone=WEST --column 'mwh=Usage (kWh)' --format csv";
  EXPECT_THAT(columns(work.ok(sign + " --dry-run && test ! -e meter.csv.sig"),
                      {"table", "rows", "from", "to", "totals"}),
              ElementsAre("zone_loads 2 2024-07-15T00:00-04:00 2024-07-15T01:00-04:00 mwh 1.75"));
  EXPECT_THAT(work.refused(sign + " --hour-numbers clock --unit mwh=Wh"), HasSubstr("it says kWh"));
  work.ok(sign + " && tieout init --origin example.com/o && tieout ingest meter.csv && tieout verify --deep");
  EXPECT_THAT(work.read("meter.csv.sig"), testing::StartsWith("tieout signed file v2\n"));
}

TEST(Signing, TheDigestIsTheOneThatTheFormatPageWorksOut) {
  const Workspace work;
  work.ok("tieout keygen --out root.key");
  work.write("zone_loads.csv", "hour,zone,mwh\n2010-01-05 00:00,WEST,1\n");
  work.ok("tieout sign zone_loads.csv");
  using namespace std::literals;
  // Hour 350,741 is 5 5A 15. The row is 2, and its 7 bytes are the key, one row, and 1 as 16 * 2.
  const Hash rows = sha256("\x00\x05\x5A\x15\x00\x00\x00\x02\x00\x00\x00\x07\x04WEST\x01\x20"sv);
  const Hash document = sha256({rows.view(), "\x00\x00\x00\x29zone_loads 1 zone,1,1,0,0,0 mwh,0,0,0,1,1"sv});
  EXPECT_EQ(split(work.read("zone_loads.csv.sig"), '\n')[5], to_base64(sha256(document.view()).view()));
}

TEST_F(MeterTest, WithoutItsTableOnlyAFilesBytesAreSigned) {
  add_key("clerk", "submit");
  write_readings({"A,6"});
  EXPECT_THAT(expect(0, "env -u TIEOUT_LEDGER tieout sign readings.csv").err,
              HasSubstr("only the bytes of readings.csv are signed"));
  ok("tieout ingest readings.csv --key clerk.key && tieout verify --deep && test ! -e books/format");
  EXPECT_THAT(billed(), ElementsAre("A 60.00"));
}

TEST(Signing, AHeaderAloneDoesNotChooseAmongTablesThatAreUnknown) {
  const Workspace work;
  work.init();
  work.write("own.rule",
             "language 1\nrule own \"Own\" effective 2010-01-01\ntable meter per hour { key zone mwh: MWh }\n"
             "table quotes per hour { key site price: optional $ price_da: optional $ }\n");
  work.write("meter.csv", "hour,zone,mwh\n2010-01-05 00:00,WEST,1\n");
  // Release 1.0 gave this heading to one column in a plain file, and to both in any other.
  work.write("quotes.csv", "hour,site,Price (DA)\n2010-01-05T00:00-05:00,A,7\n");
  work.ok(
      "tieout rules add own.rule && env -u TIEOUT_LEDGER tieout sign meter.csv quotes.csv && tieout ingest "
      "meter.csv quotes.csv && tieout verify --deep");
  EXPECT_THAT(
      columns(work.ok("tieout values quotes --period 2010-01-05 --format csv"), {"price", "price_da"}),
      ElementsAre(" 7.00"));
  work.write("quotes.csv", "hour,site,Price (DA)\n2010-01-06 00:00,A,7\n");
  EXPECT_THAT(work.refused("env -u TIEOUT_LEDGER tieout sign quotes.csv && tieout ingest quotes.csv"),
              HasSubstr("reads them differently"));
}

TEST_F(MeterTest, RowsThatAreReadOtherwiseThanTheirSignerReadThemAreRefused) {
  write_readings({"A,6"});
  write("readings.csv.sig", sign_attestation({key("root").public_key(),
                                              "readings.csv",
                                              sha256(read("readings.csv")),
                                              {},
                                              1,
                                              sha256("other rows")},
                                             key("root")));
  EXPECT_THAT(refused("tieout ingest readings.csv"), HasSubstr("not read here as its signer read them"));
}

}  // namespace
}  // namespace tieout::test
