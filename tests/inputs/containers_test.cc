// Zips and other containers, and the limits on all files.

#include "replay/containers/zip.h"
#include "replay/inputs/text/limits.h"
#include "tests/inputs/made_workbook.h"

namespace tieout::test {
namespace {

TEST(Zip, Members) {
  expect_rows({"a.zip", zip_of({{"x/inner.zip", zip_of({{"zone_loads.csv", kLoads}})},
                                {"__MACOSX/._a.csv", "?"},
                                {"read me.txt", "Hello"},
                                {"scan.pdf", "%PDF"}})},
              {kLoaded}, {"read me.txt was skipped", "scan.pdf was skipped"});
  const std::string zip = zip_of({{"zone_loads.csv", kLoads}});
  expect_refusal({"a.zip", replace_all(zip, "1.5", "2.5")}, {"zone_loads.csv is damaged"});
  expect_refusal({"a.zip", zip.substr(0, zip.size() - 30)}, {"cut short"});
  expect_refusal({"a.zip", zip_of({{"a.csv", kLoads}, {"a.csv", kLoads}})}, {});
  expect_refusal({"a.zip", zip_of({{"a.csv", replace_all(kLoads, "1.5", "x")}})},
                 {"a.zip!a.csv, row 2, column mwh"});
}

TEST(Zip, OnlyMethodsThatEveryMachineReads) {
  const Workspace work;
  work.init();
  work.write("zone_loads.csv", kLoads);
  work.ok(
      "python3 -c \"import zipfile; zipfile.ZipFile('b.zip', 'w', "
      "zipfile.ZIP_BZIP2).write('zone_loads.csv')\"");
  EXPECT_THAT(work.refused("tieout ingest b.zip"),
              HasSubstr("b.zip: zone_loads.csv is compressed with bzip2"));
}

TEST(Gzip, IsReadAndKeptAsItCame) {
  const Workspace work;
  work.init();
  work.write("zone_loads.csv", kLoads);
  work.write("inner.zip", zip_of({{"zone_loads.csv", replace_all(kLoads, "WEST", "NORTH")}}));
  work.ok(
      "gzip -c zone_loads.csv > zone_loads.csv.gz && echo '2024-03-14 14:00,WEST,2' | gzip >> "
      "zone_loads.csv.gz && gzip inner.zip");
  work.ok(
      "tieout ingest zone_loads.csv.gz inner.zip.gz && tieout verify --deep && tieout source "
      "zone_loads.csv.gz | cmp - zone_loads.csv.gz");
  EXPECT_THAT(columns(work.ok("tieout values zone_loads --period 2024-03 --format csv"), {"zone", "mwh"}),
              ElementsAre("NORTH 1.5", "WEST 1.5", "WEST 2"));
  EXPECT_THAT(work.ok("tieout source 'inner.zip.gz!zone_loads.csv'"), HasSubstr("NORTH"));
  EXPECT_THAT(work.refused("head -c -4 zone_loads.csv.gz > cut.csv.gz && tieout ingest cut.csv.gz"),
              HasSubstr("cut short or damaged"));
  EXPECT_THAT(work.refused("head -c 100M /dev/zero | gzip > big.csv.gz && tieout ingest big.csv.gz"),
              HasSubstr("more than the limit of 500 times"));
  EXPECT_THAT(work.refused("tar czf all.tar.gz zone_loads.csv && tieout ingest all.tar.gz"),
              HasSubstr("a tar archive"));
}

TEST(OtherKindsOfFile, AreRefusedByName) {
  using namespace std::literals;
  for (const auto& [bytes, kind] :
       {std::pair("PAR1\x15\0\0"s, "Parquet"), std::pair("\xEF\xBB\xBF{\n  \"rows\": []}"s, "JSON"),
        std::pair("[\n {\"a\": 1}]"s, "JSON"), std::pair("\xFF\xFE[\0{\0"s, "JSON"),
        std::pair("<?xml version='1.0'?><a/>"s, "XML"), std::pair("<feed xmlns='x/espi'>"s, "Green Button"),
        std::pair("<table><tr>"s, "web page"), std::pair("7z\xBC\xAF"s, "7-Zip")})
    expect_refusal({"zone_loads.csv", bytes}, {kind});
  expect_rows({"zone_loads.csv", "[Hour],[Zone],[MWh]\n2024-03-14 13:00,WEST,1.5\n"}, {kLoaded});
}

TEST(Limits, OnZips) {
  using namespace inputs;
  std::string nested = zip_of({{"a.csv", kLoads}});
  for (int depth = 1; depth < kMaxZipDepth; ++depth) nested = zip_of({{"a.zip", nested}});
  expect_rows({"a.zip", nested}, {kLoaded});
  expect_refusal({"a.zip", zip_of({{"a.zip", nested}})}, {"more than 4 deep"});
  expect_refusal({"a.zip", zip_of({{"a.csv", kLoads, kRatioAppliesFrom + 1}})}, {"500 times its size"});
  expect_refusal({"a.zip", zip_of({{"a.csv", kLoads, 10}})}, {"damaged"});
  std::vector<Member> members;
  while (members.size() < 5) members.push_back({fmt::format("{}.csv", members.size()), "", 4'000'000'000});
  expect_refusal({"a.zip", zip_of(members)}, {"limit of 16 GiB"});
  while (members.size() <= kMaxZipMembers) members.push_back({std::to_string(members.size()), ""});
  expect_refusal({"a.zip", zip_of(members)}, {"more than 50000 members"});
  expect_refusal({"a.xlsx", zip_of({{"xl/workbook.xml", std::string(kMaxSheetBytes / kMaxZipRatio + 1, ' '),
                                     kMaxSheetBytes + 1}})},
                 {"limit of 512 MiB"});
}

TEST(Limits, OnText) {
  using namespace inputs;
  const std::string longest(kMaxTextBytes, 'x');
  expect_rows({"a.csv", replace_all(kLoads, "WEST", longest)}, {replace_all(kLoaded, "WEST", longest)});
  expect_refusal({"a.csv", replace_all(kLoads, "WEST", longest + "x")},
                 {"row 2, column zone", "1,000 bytes"});
  expect_refusal({"a.csv", kLoads + std::string(kMaxRowBytes + 1, 'x')}, {"row 3", "60,000 bytes"});
  std::string titles;
  for (uint32_t i = 0; i < kMaxTitleRows; ++i) titles += "Title\n";
  expect_rows({"a.csv", titles + kLoads}, {kLoaded}, {"above the header in row 51"});
  expect_refusal({"a.csv", titles + "Title\n" + kLoads}, {"nor its header fits"});
  expect_refusal(
      {"rt_schedules.csv", "start,end,transaction,requested_mw\n2024-01-01T00:00Z,2025-01-01T00:01Z,T,1\n"},
      {"row 2, column end", "366 days"});
}

TEST(Limits, OnAFile) {
  const Workspace work;
  work.init();
  work.write("loads.csv", "");
  std::filesystem::resize_file(work.path("loads.csv"), kMaxFileBytes + 1);  // sparse
  EXPECT_THAT(work.refused("tieout ingest loads.csv"), HasSubstr("limit of 16 GiB"));
}

TEST(Ingest, KeepsWorkbooksZipsAndOptionsForVerifying) {
  const Workspace work;
  work.init();
  const std::string book =
      workbook({{"Notes", row({text("Hello")})}, {"March", header() + at_one(number("1.5"))}}).bytes;
  work.write("in/a.zip", zip_of({{"book.xlsx", book}, {"same.csv", kLoads}}));
  work.write("in/b.csv", "hour;zone;mwh\n03/04/2024 10:00;A;1,5\n03/04/2024 10:00;A;2,5\n");
  work.write("in/~$book.xlsx", "lock");
  work.ok("tieout ingest in --dates day-first --duplicates last");
  EXPECT_THAT(
      columns(work.ok("tieout values zone_loads --period 2024-03..2024-04 --format csv"), {"hour", "mwh"}),
      ElementsAre("2024-03-14T13:00-04:00 1.5", "2024-04-03T10:00-04:00 2.5"));
  EXPECT_THAT(work.ok("tieout log --format json"), AllOf(HasSubstr("day-first"), HasSubstr("row 3: kept")));
  EXPECT_EQ(work.ok("tieout source book.xlsx"), book);
  work.ok("tieout verify --deep");
}

TEST(Ingest, CorrectionsAndRetractions) {
  const Workspace work;
  work.init();
  work.write("a.csv", kLoads);
  work.write("b.csv", replace_all(kLoads, "1.5", "2"));
  work.ok("tieout ingest a.csv");
  const uint64_t size = work.ledger_size();
  work.ok("tieout ingest a.csv");
  work.ok("tieout ingest b.csv --dry-run");
  EXPECT_THAT(work.refused("tieout ingest b.csv"),
              AllOf(HasSubstr("b.csv, row 2"), HasSubstr("mwh from 1.5 to 2"), HasSubstr("--correct")));
  EXPECT_EQ(work.ledger_size(), size);
  EXPECT_THAT(columns(work.ok("tieout ingest b.csv --correct reread --format csv"), {"before", "after"}),
              ElementsAre("1.5 2"));
  work.ok("tieout retract zone_loads zone=A --period 2024-03-14 --reason wrong");
  work.refused("tieout ingest a.csv");
  EXPECT_THAT(
      columns(work.ok("tieout history zone_loads --period 2024-03 --format csv"), {"mwh", "_state", "_file"}),
      ElementsAre("1.5 replaced a.csv", "2 replaced b.csv", " retracted "));
  work.ok("tieout verify --deep");
}

TEST(Ingest, FormulasAreNeutralisedInOutputAndReadBack) {
  const Workspace work;
  work.init();
  std::string loads = "hour,zone,mwh\n";
  for (const char* name : {"+x", "-5", "-x", "=1+1", "@x"})
    loads += fmt::format("2024-03-14 13:00,{},-1.5\n", name);
  work.write("a.csv", loads);
  work.ok("tieout ingest a.csv && tieout values zone_loads --period 2024-03 --format csv > b.csv");
  EXPECT_THAT(columns(work.read("b.csv"), {"zone", "mwh"}),
              ElementsAre("'+x -1.5", "-5 -1.5", "'-x -1.5", "'=1+1 -1.5", "'@x -1.5"));
  EXPECT_THAT(work.ok("tieout ingest b.csv"), HasSubstr("Nothing is new"));
}

TEST(Ingest, TablesListsUnitsAndTemplates) {
  const Workspace work;
  work.init();
  EXPECT_THAT(work.ok("tieout tables"), HasSubstr("lse (key), zone (key), da_mwh (MWh)"));
  EXPECT_EQ(work.ok("tieout tables loads --template"), "hour,lse,zone,da_mwh,actual_mwh\n");
  EXPECT_THAT(work.refused("tieout tables laods"), HasSubstr("Did you mean loads?"));
}

TEST(Ingest, StatementsPassThroughTheSameReader) {
  const Workspace work;
  work.init();
  work.write("in/costs.csv",
             "hour,supplier_payment,supplier_charge,generator_charge,nyca_load_mwh,opening_surplus\n2024-03-"
             "14 13:00,2469,0,0,100,0\n");
  work.write("in/loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2024-03-14 13:00,L,WEST,0,50\n");
  work.ok("tieout ingest in");
  const std::string scope = " --rule regulation --period 2024-03-14T13:00-04:00 --format csv";
  const std::string charge = columns(work.ok("tieout replay" + scope), {"charge"}).at(0);
  work.write("theirs.txt",
             "\xEF\xBB\xBFStatement\r\nDate\tHE\tCharge\tSubject\tBilled\r\n3/14/"
             "2024\t14\tREG\tL\t$1,234.75\r\nTotal\t\t\t\t$1,234.75\r\n");
  work.write("map.txt",
             "\xEF\xBB\xBF"
             "column amount=Billed\r\ncharge " +
                 charge + " = REG\r\n");
  // Half of $2,469.
  EXPECT_THAT(columns(work.expect(1, "tieout reconcile theirs.txt --map map.txt" + scope).out,
                      {"billed", "computed", "difference"}),
              ElementsAre("1234.75 1234.50 0.25"));
  work.write("stamped.csv", "timestamp,start,charge,subject,amount\n2024-04-01 09:00,2024-03-14 13:00," +
                                charge + ",L,1234.50\n");
  work.ok("tieout reconcile stamped.csv" + scope);
}

}  // namespace
}  // namespace tieout::test
