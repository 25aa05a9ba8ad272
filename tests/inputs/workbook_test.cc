#include "replay/inputs/grid/biff.h"
#include "tests/inputs/made_workbook.h"

namespace tieout::test {
namespace {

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

TEST(Workbook, NoSavedValueCountsWhereNothingWasCalculated) {
  for (const char* settings : {"<calcPr fullCalcOnLoad='true'/>", "<calcPr calcCompleted='0'/>",
                               "<calcPr calcMode='manual' calcOnSave='false'/>"}) {
    for (const char* saved : {"0.0", "7", "-0"})
      expect_refusal(
          workbook({{"Sheet1", header() + at_one(fmt::format("<c><f>B9</f><v>{}</v></c>", saved))}},
                   settings),
          {"row 2, column mwh", "formula"});
  }
  // The second row of an array formula has no formula of its own.
  const std::string spilled =
      row({date("45365.5"), text("WEST"), number("1"), "<c><f t='array' ref='D2:D3'>X</f><v>0</v></c>"});
  expect_refusal(workbook({{"Sheet1", row({text("hour"), text("zone"), text("note"), text("mwh")}) + spilled +
                                          row({date("45366.5"), text("WEST"), number("1"), number("0")})}},
                          "<calcPr fullCalcOnLoad='1'/>"),
                 {"row 3, column mwh"});
}

TEST(Workbook, FlagsAndDatesInTheirOtherForms) {
  const auto flag = [](const char* value) { return fmt::format("<c t='b'><v>{}</v></c>", value); };
  const std::string flags = row({text("hour"), text("eastern"), text("central"), text("western")});
  expect_rows(
      workbook({{"pjm_constraints", flags + row({date("45365.5"), flag("true"), flag("false"), flag("1")})}}),
      {"pjm_constraints 2024-03-14T12:00-04:00 true false true"});
  expect_refusal(
      workbook({{"pjm_constraints", flags + row({date("45365.5"), flag("yes"), flag("0"), flag("1")})}}),
      {"row 2, column eastern"});
  for (const char* stored : {"2024-03-14T13:00:00Z", "2024-03-14T13:00:00.000", "2024-03-14T12:59:59.9999Z",
                             "2024-03-14T13:00+01:00"})
    expect_rows(workbook({{"Sheet1", header() + row({fmt::format("<c t='d' s='2'><v>{}</v></c>", stored),
                                                     text("WEST"), number("1.5")})}}),
                {kLoaded});
  expect_rows(workbook({{"Sheet1", header() + at_one(number("1500", 4))}}), {kLoaded}, {"mwh from kWh"});
  expect_refusal(workbook({{"Sheet1", header() + at_one(number("1.5", 9))}}),
                 {"row 2, column 3", "format is missing"});
}

TEST(Workbook, NamesAreNotGarbled) {
  const auto named = [](const std::string& cell) {
    return workbook({{"Sheet1", header() + row({date("45365.541666666664"), cell, number("1.5")})}});
  };
  for (const auto& [cell, name] : std::vector<std::pair<std::string, std::string>>{
           {text("A_x0020_B"), "A B"},
           {text("A_x005F_x0020_B"), "A_x0020_B"},
           {text("_xD83D__xDE00_ Caf_x00E9_"), "\U0001F600 Caf\u00E9"},
           {text("R<![CDATA[&D]]> <![CDATA[<1>]]>"), "R&D <1>"},
           {text("A_x_B"), "A_x_B"},
           {"<c t='str'><f>X</f><v>P_x0026_L</v></c>", "P&L"},
           {"<c t='inlineStr'><is><r><t>Big</t></r><r><t> "
            "</t></r><r><t>Co</t></r><rPh><t>x</t></rPh></is></c>",
            "Big Co"}})
    expect_rows(named(cell), {fmt::format("zone_loads 2024-03-14T13:00-04:00 {} 1.5", name)});
  for (const char* error : {"#CALC!", "#GETTING_DATA", "#FIELD!", "#NV"})
    expect_refusal(named(fmt::format("<c t='e'><v>{}</v></c>", error)),
                   {"row 2, column zone", "formula with no value"});
}

TEST(Workbook, PartsAreFoundByTheirRelationships) {
  const auto links = [](const std::vector<std::pair<std::string, std::string>>& targets) {
    std::string xml;
    for (const auto& [type, target] : targets)
      xml += fmt::format("<Relationship Id='{0}' Type='http://example.com/{0}' Target='{1}'/>", type, target);
    return "<Relationships>" + xml + "</Relationships>";
  };
  const std::string cells =
      row({"<c t='s'><v>0</v></c>", text("percent")}) + row({date("45352"), number("0.0325", 2)});
  expect_rows({"prime_rates.xlsx",
               zip_of({{"_rels/.rels", links({{"officeDocument", "/Book/Main.xml"}})},
                       {"book/main.xml",
                        "<x:workbook><x:sheets><x:sheet name='S' r:id='worksheet'/></x:sheets></x:workbook>"},
                       {"book/_rels/main.xml.rels", links({{"worksheet", "../my%20sheets/1.xml"},
                                                           {"styles", "look.xml"},
                                                           {"sharedStrings", "./TEXTS.xml"}})},
                       {"my sheets/1.xml", "<worksheet><sheetData>" + cells + "</sheetData></worksheet>"},
                       {"book/look.xml",
                        "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf "
                        "numFmtId='10'/></cellXfs></styleSheet>"},
                       {"book/texts.xml", "<sst><si><t>month</t></si></sst>"}})},
              {"prime_rates 2024-03-01 3.25"});
}

TEST(OldWorkbook, BinaryNumbers) {
  EXPECT_EQ(inputs::binary_number_text(0x3FF8'0000'0000'0000), "1.5");
  EXPECT_EQ(inputs::binary_number_text(0xC059'0000'0000'0000), "-100");
  EXPECT_THAT(inputs::binary_number_text(0x3FB9'9999'9999'999A),
              testing::StartsWith("0.1000000000000000055"));
  EXPECT_EQ(inputs::binary_number_text(0x8000'0000'0000'0000), "0");
  EXPECT_EQ(inputs::binary_number_text(0x7FF0'0000'0000'0000), "#NUM!");
  EXPECT_EQ(inputs::short_number_text(0x3FF0'0000), "1");
  EXPECT_EQ(inputs::short_number_text(12'345 << 2 | 3), "12345e-2");
  EXPECT_EQ(inputs::short_number_text(0xFFFF'FFFE), "-1");
}

TEST(OldWorkbook, AsLibreOfficeSavesOne) {
  const Workspace work;
  work.init();
  // Long names make the table of texts run over several records, in both widths of character.
  std::string rows = header();
  Strings wanted;
  for (int i = 100; i < 160; ++i) {
    const std::string name =
        fmt::format("{}{}{}", i, std::string(300, 'x'), i % 2 == 0 ? "\u00E9" : "\u0416");
    rows += row({number("45365.541666666664", 2), text(name),
                 i == 100 ? "<c><f>3/2</f></c>" : number(fmt::format("-{}.123456", i))});
    wanted.push_back(
        fmt::format("2024-03-14T13:00-04:00 {} {}", name, i == 100 ? "1.5" : fmt::format("-{}.123456", i)));
  }
  work.write("book.xlsx", workbook({{"zone_loads", rows},
                                    {"prime_rates", row({text("month"), text("percent")}) +
                                                        row({date("45352"), number("0.0325", 3)})},
                                    {"Old", header() + at_one(number("9")), "", "hidden"}})
                              .bytes);
  work.ok("soffice --headless -env:UserInstallation=file://$PWD/profile --convert-to xls book.xlsx");
  EXPECT_THAT(work.expect(0, "tieout ingest book.xls && tieout verify --deep").err,
              HasSubstr("Old was skipped: it is hidden"));
  EXPECT_EQ(
      columns(work.ok("tieout values zone_loads --period 2024-03 --format csv"), {"hour", "zone", "mwh"}),
      wanted);
  EXPECT_THAT(columns(work.ok("tieout values prime_rates --period 2024-03 --format csv"), {"percent"}),
              ElementsAre("3.25"));
  EXPECT_THAT(work.refused("head -c 3000 book.xls > cut.xls && tieout ingest cut.xls"),
              HasSubstr("cut.xls: it is cut short or damaged"));
  // The last sector holds the directory.
  EXPECT_THAT(work.refused("head -c -300 book.xls > cut.xls && tieout ingest cut.xls"),
              HasSubstr("cut.xls: it is cut short or damaged"));
}

}  // namespace
}  // namespace tieout::test
