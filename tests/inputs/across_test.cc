// Hours and names across the page, and columns that a file lacks. All files are made up.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

/// `pattern` has a place for each number.
Strings numbered(const std::string& pattern, int first, int last) {
  Strings texts;
  for (int number = first; number <= last; ++number)
    texts.push_back(fmt::format(fmt::runtime(pattern), number));
  return texts;
}
std::string listed(const std::string& pattern, int first, int last) {
  return join(numbered(pattern, first, last), ",");
}

Sample wide(const std::string& headings, const std::string& rows, Strings options = {}) {
  options.insert(options.end(), {"across=mwh", "constant=zone=WEST"});
  return {"zone_loads.csv", fmt::format("Date,{}\n{}\n", headings, rows), options};
}

/// The day's hours hold 101, 102 and so on.
Strings counted_day(const std::string& day) {
  const Calendar& calendar = catalog().calendar();
  const Period period = Period::parse(day, calendar);
  Strings rows;
  for (Hour hour = period.start; hour < period.end; ++hour)
    rows.push_back(fmt::format("zone_loads {} WEST {}", calendar.format(hour), 101 + rows.size()));
  return rows;
}

TEST(HoursAcross, Headings) {
  const std::string july = "7/15/2024," + listed("{}", 101, 124);
  for (const std::string& headings :
       {listed("HE{}", 1, 24), listed("EPT HE {:02}", 1, 24), listed("Hour Ending {}", 1, 24),
        listed("{}", 1, 24), listed("{}", 0, 23), listed("HB{}", 0, 23), listed("{:02}:00", 0, 23),
        listed("{}:00", 1, 24), listed("{}:00", 1, 23) + ",0:00", listed("H{} (MWh)", 1, 24),
        listed("{:02}00", 1, 24), listed("{0:02}:00:00 - {0:02}:59:59", 0, 23),
        "12 AM," + listed("{} AM", 1, 11) + ",12 PM," + listed("{}:00 PM", 1, 11)})
    expect_rows(wide(headings, july), counted_day("2024-07-15"));
  expect_refusal(wide(listed("{}", 1, 8), "7/15/2024," + listed("{}", 1, 8)),
                 {"--hours beginning or --hours ending"});
  expect_refusal(wide(listed("HE{}", 1, 24), july, {"hours=beginning"}), {"\"HE1\" disagrees"});
  expect_rows(wide(listed("HE{} (kWh)", 1, 24), "7/15/2024," + listed("{}000", 101, 124)),
              counted_day("2024-07-15"), {"mwh from kWh"});
}

TEST(HoursAcross, Autumn) {
  const std::string values = "2024-11-03," + listed("{}", 101, 125);
  for (const std::string& headings :
       {"HE1,HE2,HE2*," + listed("HE{}", 3, 24), "HE1,HE2,HE2," + listed("HE{}", 3, 24),
        "HE1,HE2,HE2.1," + listed("HE{}", 3, 24), "HE1,HE2,HE25," + listed("HE{}", 3, 24),
        listed("HE{}", 1, 25), "0,1,1X," + listed("{}", 2, 23), listed("{}", 0, 24)})
    expect_rows(wide(headings, values), counted_day("2024-11-03"));
  // A repeated hour that is listed last.
  for (const char* last : {",HE2*", ",HE25 (DST)"})
    expect_rows(wide(listed("HE{}", 1, 24) + last, "2024-11-03,101,102," + listed("{}", 104, 125) + ",103"),
                counted_day("2024-11-03"));
  expect_refusal(wide(listed("HE{}", 1, 24), "2024-11-03," + listed("{}", 101, 124)),
                 {"row 2", "has 25 hours"});
  expect_refusal(
      wide("HE1,HE2,HE2*," + listed("HE{}", 3, 24), "2024-11-03,101,102,," + listed("{}", 104, 125)),
      {"row 2"});
}

TEST(HoursAcross, SpringAndOrdinaryDaysLackSome) {
  const std::string headings = listed("HE{}", 1, 25);
  for (const std::string& values :
       {"101,102,," + listed("{}", 103, 123) + ",", "101,," + listed("{}", 102, 123) + ",",
        listed("{}", 101, 123) + ",,", "101,0," + listed("{}", 102, 123) + ",",
        listed("{}", 101, 123) + ",0,0", "101,102,0," + listed("{}", 103, 123) + ",0",
        "101,102,N/A," + listed("{}", 103, 123) + ",-"})
    expect_rows(wide(headings, "2024-03-10," + values), counted_day("2024-03-10"));
  expect_refusal(wide(headings, "2024-03-10," + listed("{}", 101, 124) + ","),
                 {"row 2, column HE3", "does not exist"});
  expect_rows(wide(headings, "2024-07-15," + listed("{}", 101, 124) + ","), counted_day("2024-07-15"));
  expect_refusal(wide(headings, "2024-07-15," + listed("{}", 101, 125)),
                 {"row 2, column HE25", "has no hour"});
}

TEST(HoursAcross, AnEmptyCellIsNoZero) {
  const std::string values = "2024-07-15," + listed("{}", 101, 123) + ",";
  expect_refusal(wide(listed("HE{}", 1, 24), values),
                 {"row 2, column HE24", "never taken as zero", "--gaps"});
  Strings rows = counted_day("2024-07-15");
  rows.pop_back();
  expect_rows(wide(listed("HE{}", 1, 24), values, {"gaps=yes"}), rows, {"left as gaps"});
}

TEST(HoursAcross, ATotalIsChecked) {
  // 24 values with a mean of 112.5.
  const auto totalled = [](const char* total) {
    return wide(
        listed("HE{}", 1, 24) + ",Daily Total,Max",
        fmt::format("2024-07-15,{},{},124\nTotal,{}", listed("{}", 101, 124), total, listed("{}", 101, 126)));
  };
  expect_rows(totalled("2700"), counted_day("2024-07-15"), {"no such column: \"Max\"", "row 3 was left out"});
  expect_rows(totalled("2703"), counted_day("2024-07-15"),
              {"\"Max\"", "row 3 was left out", "which rounding can explain"});
  expect_refusal(totalled("2800"), {"row 2, column Daily Total", "2800", "2700"});
}

TEST(NamesAcross, ZonesAndMeters) {
  const auto zones = [](const std::string& headings, const std::string& values) {
    return Sample{
        "z.csv", fmt::format("hour,{}\n2024-07-15 01:00,{}\n", headings, values), {"across=zone=mwh"}};
  };
  const Strings rows{"zone_loads 2024-07-15T01:00-04:00 CAPITL 10",
                     "zone_loads 2024-07-15T01:00-04:00 WEST 20"};
  expect_rows(zones("CAPITL,WEST,NYCA", "10,20,30"), rows);
  expect_rows(zones("Zone F (kWh),WEST (MWh),Total (MWh)", "10000,20,30"), rows,
              {"mwh from kWh", "zones were read"});
  for (const auto& [headings, values] :
       {std::pair("CAPITL kWh,WEST_kWh", "10000,20000"), std::pair("CAPITL,WEST,Units", "10000,20000,kWh"),
        std::pair("CAPITL,WEST,Site Total (kWh)", "10000,20000,30000")})
    expect_rows(zones(headings, values), rows, {"mwh from kWh"});
  expect_rows({"z.csv", ",kWh,MWh\nhour,CAPITL,WEST\n2024-07-15 01:00,10000,20\n", {"across=zone=mwh"}}, rows,
              {"mwh from kWh", "above the header"});
  expect_refusal(zones("CAPITL,WEST,Total", "10,20,40"), {"column Total", "add up to 30"});
  expect_refusal(zones("CAPITL,WEST,Temperature", "10,20,80"),
                 {"\"Temperature\" does not hold one zone's values", "--ignore"});
  expect_refusal(zones("CAPITL,WEST", "10,"), {"row 2, column WEST", "never taken as zero"});
  expect_refusal(zones("CAPITL,WEST", "10,x"), {"row 2, column WEST", "not a number"});
  expect_rows(
      {"m.csv",
       "Meters;\nDate;HE;1001;1002\n15.07.2024;2;1,5;2\n",
       {"table=loads", "across=lse=actual_mwh", "constant=zone=J", "constant=da_mwh=0.5"}},
      {"loads 2024-07-15T01:00-04:00 1001:N.Y.C. 0.5 1.5", "loads 2024-07-15T01:00-04:00 1002:N.Y.C. 0.5 2"},
      {"above the header", "day first", "zones were read"});
}

TEST(Constants, StandForColumnsThatAFileLacks) {
  expect_rows({"loads.csv",
               "HE,Usage (kWh)\n24,1500\n",
               {"column=actual_mwh=Usage (kWh)", "constant=date=2024-07-15", "constant=lse=A",
                "constant=zone=WEST", "constant=da_mwh=2"}},
              {"loads 2024-07-15T23:00-04:00 A:WEST 2 1.5"}, {"actual_mwh from kWh"});
  const std::string file = "hour,zone,mwh\n2024-07-15 01:00,NORTH,1\n";
  expect_refusal({"zone_loads.csv", file, {"constant=zone=WEST"}},
                 {"it has a column \"zone\"", "--ignore zone"});
  expect_rows({"zone_loads.csv", file, {"constant=zone=WEST", "ignore=zone"}},
              {"zone_loads 2024-07-15T01:00-04:00 WEST 1"});
  expect_refusal({"zone_loads.csv", "hour,zone\n2024-07-15 01:00,NORTH\n", {"constant=mwh=lots"}},
                 {"column mwh (--constant)", "not a number"});
}

}  // namespace
}  // namespace tieout::test
