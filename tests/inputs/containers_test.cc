// Workbooks and zips, and the limits on all files.

#include "replay/inputs/limits.h"
#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

constexpr const char* kLoads = "hour,zone,mwh\n2024-03-14 13:00,WEST,1.5\n";
constexpr const char* kLoaded = "zone_loads 2024-03-14T13:00-04:00 WEST 1.5";

std::string text(const std::string& value) { return "<c t='inlineStr'><is><t>" + value + "</t></is></c>"; }
std::string number(const std::string& value, int style = 0) {
  return fmt::format("<c s='{}'><v>{}</v></c>", style, value);
}
/// 45365 is 2024-03-14.
std::string date(const std::string& serial) { return number(serial, 1); }
std::string row(const Strings& cells) { return "<row>" + join(cells, "") + "</row>"; }
std::string header() { return row({text("hour"), text("zone"), text("mwh")}); }
std::string at_one(const std::string& mwh) { return row({date("45365.541666666664"), text("WEST"), mwh}); }

struct Sheet {
  std::string name;
  std::string rows;
  std::string after = {};
  std::string state = "visible";
};

/// Styles 1 to 3 are a date, a date and time, and a percentage. Shared string 0 is WEST.
Sample workbook(const std::vector<Sheet>& sheets, const std::string& settings = "", Strings options = {}) {
  std::vector<Member> members{
      {"xl/sharedStrings.xml", "<sst><si><r><t>WE</t></r><r><t>ST</t></r></si></sst>"},
      {"xl/styles.xml",
       "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[$-409]m/d/yy\\ h:mm'/></numFmts>"
       "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf "
       "numFmtId='10'/></cellXfs></styleSheet>"}};
  std::string list;
  std::string links;
  for (const Sheet& sheet : sheets) {
    list += fmt::format("<sheet name='{}' state='{}' r:id='r{}'/>", sheet.name, sheet.state, members.size());
    links += fmt::format("<Relationship Id='r{0}' Target='s{0}.xml'/>", members.size());
    members.push_back(
        {fmt::format("xl/s{}.xml", members.size()),
         fmt::format("<worksheet><sheetData>{}</sheetData>{}</worksheet>", sheet.rows, sheet.after)});
  }
  members.push_back(
      {"xl/workbook.xml", fmt::format("<workbook>{}<sheets>{}</sheets></workbook>", settings, list)});
  members.push_back({"xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>"});
  return {"book.xlsx", zip_of(members), std::move(options)};
}

TEST(Workbook, Cells) {
  for (const std::string& cells :
       {at_one(number("1.5")), at_one(number("1.4999999999999998")), at_one(text("$1.50")),
        at_one("<c><f>3/2</f><v>1.5</v></c>"),
        row({number("45365.541666666664", 2), "<c t='s'><v>0</v></c>", number("15E-1")}),
        row({text("3/14/2024 1:00 PM"), "<c t='str'><f>A9</f><v>WEST</v></c>", number("1.5")})})
    expect_rows(workbook({{"Sheet1", header() + cells}}), {kLoaded});
  expect_rows(
      workbook({{"Sheet1", header() + row({date("43903.541666666664"), text("WEST"), number("1.5")})}},
               "<workbookPr date1904='1'/>"),
      {kLoaded});
  expect_rows(workbook({{"prime_rates",
                         row({text("month"), text("percent")}) + row({date("45352"), number("0.085", 3)})}}),
              {"prime_rates 2024-03-01 8.5"});
}

TEST(Workbook, FormulasWithNoValue) {
  const std::string place = "sheet Sheet1, row 2, column mwh";
  expect_refusal(workbook({{"Sheet1", header() + at_one("<c><f>3/2</f></c>")}}), {place, "recalculate"});
  expect_refusal(workbook({{"Sheet1", header() + at_one("<c t='e'><f>1/0</f><v>#DIV/0!</v></c>")}}),
                 {place, "#DIV/0!"});
  const Sheet zero{"Sheet1", header() + at_one("<c><f>B9</f><v>0</v></c>")};
  expect_refusal(workbook({zero}, "<calcPr fullCalcOnLoad='1'/>"), {place, "recalculate"});
  expect_rows(workbook({zero}), {"zone_loads 2024-03-14T13:00-04:00 WEST 0"});
}

TEST(Workbook, SeveralSheets) {
  const std::vector<Sheet> sheets{{"Notes", row({text("From the meters")})},
                                  {"March", header() + at_one(number("1.5"))},
                                  {"Station Power", row({text("day"), text("lse"), text("withdrawal_mwh")}) +
                                                        row({date("45365"), number("7"), number("2")})},
                                  {"Old", header() + at_one(number("9")), "", "hidden"}};
  expect_rows(workbook(sheets), {"station_power 2024-03-14 7 2", kLoaded},
              {"Notes was skipped", "Old was skipped: it is hidden"});
  expect_rows(workbook(sheets, "", {"sheet=old", "sheet=April"}),
              {"zone_loads 2024-03-14T13:00-04:00 WEST 9"}, {"no sheet named april"});
  expect_refusal(workbook(sheets, "", {"sheet=April"}), {"Its sheets are Notes, March"});
  expect_refusal(workbook({sheets[1], {"loads", row({text("when"), text("who")})}}),
                 {"sheet loads", "needs the columns"});
}

TEST(Workbook, MergedCells) {
  const std::string rows = header() + at_one(number("1.5"));
  const std::string north = "<c r='B3' t='inlineStr'><is><t>NORTH</t></is></c>";
  expect_rows(workbook({{"Sheet1", rows + row({north, number("2")}),
                         "<mergeCells><mergeCell ref='A2:A3'/></mergeCells>"}}),
              {"zone_loads 2024-03-14T13:00-04:00 NORTH 2", kLoaded});
  expect_refusal(workbook({{"Sheet1", rows + row({date("45365.5"), north}),
                            "<mergeCells><mergeCell ref='C2:C3'/></mergeCells>"}}),
                 {"row 3, column mwh", "merged"});
}

TEST(Workbook, DatesThatASpreadsheetHalfConverted) {
  // 03/12/2024 became 3 December, and 03/13/2024 stayed text.
  const std::string rows = header() + row({date("45629.5"), text("WEST"), number("1")}) +
                           row({text("03/13/2024 12:00"), text("WEST"), number("2")});
  expect_refusal(workbook({{"Sheet1", rows}}), {"row 2, column hour", "swapped day and month", "--dates"});
  expect_rows(workbook({{"Sheet1", rows}}, "", {"dates=month-first"}),
              {"zone_loads 2024-03-13T12:00-04:00 WEST 2", "zone_loads 2024-12-03T12:00-05:00 WEST 1"});
}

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
  std::filesystem::resize_file(work.path("loads.csv"), inputs::kMaxFileBytes + 1);  // sparse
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
