// From an input back to its row, in each kind of file.

#include "tests/inputs/made_workbook.h"

namespace tieout::test {
namespace {

class SourceRows : public testing::Test, public Workspace {
 protected:
  SourceRows() { init(); }

  Strings listed(const std::string& command, const Strings& names) const {
    return columns(ok("tieout " + command + " --format csv"), names);
  }
  std::string event_of(const std::string& zone) const {
    return listed("history zone_loads --period 2024-03-14 --subject " + zone, {"_event"}).at(0);
  }
  /// Loads the file, and gives the rows that are shown for one zone's input.
  std::string rows_around(const Sample& file, const std::string& zone,
                          const std::string& options = "") const {
    write(file.name, file.bytes);
    ok("tieout ingest " + file.name + " --table zone_loads " + options);
    return ok("tieout source --format csv --input " + event_of(zone));
  }
};

TEST_F(SourceRows, CountsTitlesBlankLinesAndLineBreaksInCells) {
  EXPECT_EQ(
      rows_around({"a.csv",
                   "Meter report\r\n\r\nhour;zone;mwh;note\r\n2024-03-14 13:00;WEST;1,5;\"two\nlines\"\r\n"
                   "2024-03-14 13:00;NORTH;2,5;=1+1\r\n"},
                  "NORTH"),
      "row,is,A,B,C,D\n1,,Meter report,,,\n3,header,hour,zone,mwh,note\n"
      "4,,2024-03-14 13:00,WEST,\"1,5\",\"two\nlines\"\n6,input,2024-03-14 13:00,NORTH,\"2,5\",'=1+1\n");
}

TEST_F(SourceRows, FindsAMemberOfAZipInAZipAndReadsUtf16) {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string_view("hour\tzone\tmwh\n2024-03-14 13:00\tNORTH\t7\n")) wide += {c, '\0'};
  EXPECT_EQ(
      rows_around({"a.zip", zip_of({{"b.csv", kLoads}, {"in.zip", zip_of({{"b.csv", wide}})}})}, "NORTH"),
      "row,is,A,B,C\n1,header,hour,zone,mwh\n2,input,2024-03-14 13:00,NORTH,7\n");
  EXPECT_THAT(ok("tieout source --input " + event_of("WEST")),
              AllOf(HasSubstr("WEST"), HasSubstr("row 2 of a.zip!b.csv, signed by root")));
}

TEST_F(SourceRows, FindsAHiddenSheetAmongOthers) {
  const Sample book =
      workbook({{"Old", header() + at_one(number("1"))},
                {"New", row({text("Loads")}) + header() + at_one(number("2")), "", "hidden"}});
  EXPECT_THAT(columns(rows_around(book, "WEST", "--sheet New"), {"row", "is", "C"}),
              ElementsAre("1  ", "2 header mwh", "3 input 2"));
}

TEST_F(SourceRows, ShowsTheHeaderAboveTenRowsOnEachSideAndMovesOn) {
  std::string file = "hour,zone,mwh\n";
  for (int row = 2; row <= 60; ++row) file += fmt::format("2024-03-14 13:00,Z{0},{0}\n", row);
  const Strings shown = columns(rows_around({"a.csv", file}, "Z30"), {"row", "is", "C"});
  ASSERT_EQ(shown.size(), 22U);
  EXPECT_THAT((Strings{shown[0], shown[1], shown[11], shown[21]}),
              ElementsAre("1 header mwh", "20  20", "30 input 30", "40  40"));
  EXPECT_THAT(listed("source --row 69 --input " + event_of("Z30"), {"row"}), ElementsAre("1", "59", "60"));

  ok("tieout retract zone_loads zone=Z2 --period 2024-03-14 --reason gone");
  const std::string retraction =
      listed("history zone_loads --period 2024-03-14 --subject Z2", {"_event"}).at(1);
  EXPECT_THAT(refused("tieout source --input " + retraction), HasSubstr("is a retraction"));
  for (const uint64_t event : {uint64_t{0}, ledger_size() - 1, ledger_size()})
    EXPECT_THAT(refused(fmt::format("tieout source --input {}", event)), HasSubstr("is no input"));
}

}  // namespace
}  // namespace tieout::test
