// Made-up prices in the shapes that gridstatus saves, and other files that name their market.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

constexpr const char* kFrameHeader =
    ",Time,Interval Start,Interval End,Market,Location,Location Type,LMP,Energy,Congestion,Loss\n";

/// 45 is 30 + 13 + 2.
std::string frame_row(const std::string& market, const std::string& start, const std::string& end,
                      const std::string& rest = "N.Y.C.,Zone,45.0,30.0,13.0,2.0") {
  return fmt::format("0,2024-07-15 {0}-04:00,2024-07-15 {0}-04:00,2024-07-15 {1}-04:00,{2},{3}\n", start, end,
                     market, rest);
}
Sample frame(const std::string& rows, Strings options = {}) {
  return {"lmp.csv", kFrameHeader + rows, std::move(options)};
}
std::string first_hour(const std::string& market,
                       const std::string& rest = "N.Y.C.,Zone,45.0,30.0,13.0,2.0") {
  return frame_row(market, "00:00:00", "01:00:00", rest);
}

TEST(Frames, GoByTheirMarket) {
  const std::string values = " 2024-07-15T00:00-04:00 N.Y.C. 45.00 2.00 -13.00";
  expect_rows(frame(first_hour("DAY_AHEAD_HOURLY")), {"da_prices" + values}, {"sign was turned"});
  expect_rows({"pjm_prices.csv", kFrameHeader + first_hour("REAL_TIME_HOURLY")},
              {"rt_hourly_prices" + values}, {"sign was turned"});
  expect_refusal(frame(first_hour("DAY_AHEAD_HOURLY"), {"table=rt_hourly_prices"}),
                 {"They belong in da_prices"});
  expect_refusal(frame(frame_row("REAL_TIME_15_MIN", "00:00:00", "00:15:00")),
                 {"REAL_TIME_15_MIN", "advisory"});
  const std::string both =
      first_hour("DAY_AHEAD_HOURLY") + first_hour("REAL_TIME_HOURLY", "N.Y.C.,Zone,1,1,0,0");
  expect_refusal(frame(both), {"--table da_prices or --table rt_hourly_prices"});
  expect_rows(frame(both, {"table=da_prices"}), {"da_prices" + values}, {"sign was turned", "other markets"});
  expect_rows(
      {"io.csv",
       "interval_start_utc,interval_end_utc,market,location,location_type,lmp,energy,congestion,loss\n"
       "2024-07-15 04:00,2024-07-15 05:00,DAY_AHEAD_HOURLY,N.Y.C.,Zone,45,30,13,2\n"},
      {"da_prices" + values}, {"sign was turned"});
}

TEST(Frames, OnlyTheirLocationsNameTheIso) {
  const std::string bus = "SOME BUS,Generator,45,30,13,2";
  expect_refusal(frame(first_hour("REAL_TIME_HOURLY", bus)),
                 {"--table rt_hourly_prices or --table pjm_prices"});
  expect_rows(frame(first_hour("REAL_TIME_HOURLY", bus), {"table=pjm_prices"}),
              {"pjm_prices 2024-07-15T00:00-04:00 SOME BUS 45.00"});
  expect_refusal(frame(first_hour("DAY_AHEAD_HOURLY", "PJM-RTO,ZONE,45,30,13,2")),
                 {"PJM's", "Nothing here is settled"});
  expect_refusal(frame(first_hour("REAL_TIME_HOURLY"), {"table=pjm_prices"}),
                 {"NYISO's", "rt_hourly_prices"});
}

TEST(Frames, OfOtherIsosAreNotNyisos) {
  expect_refusal(frame(first_hour("DAY_AHEAD_HOURLY", "SOME HUB,HUB,45,30,13,2"), {"table=da_prices"}),
                 {"another ISO's", "Nothing here is settled"});
  expect_refusal(frame(replace_all(first_hour("DAY_AHEAD_HOURLY"), "-04:00", "-05:00")),
                 {"another time zone's"});
  expect_refusal({"a.csv", "Time,Market,Location,LMP\n2024-07-15 00:00,REAL_TIME_HOURLY,N.Y.C.,45\n"},
                 {"no column for losses"});
  expect_refusal({"a.csv", "Time,Location,LMP\n2024-07-15 00:00,N.Y.C.,45\n"}, {"a zone of NYISO's"});
}

TEST(Frames, AndFilesLikeThemHeedTheOptions) {
  const std::string own = "Time,Location,Location Type,LMP\n2024-07-15 05:00,APS,Zone,45\n";
  expect_rows({"pjm_prices.csv", own, {"timezone=utc"}}, {"pjm_prices 2024-07-15T01:00-04:00 APS 45.00"},
              {"Location Type"});
  expect_rows(frame(replace_all(first_hour("Markets.DAY_AHEAD_HOURLY", "WEST,Zone,1,1,0,0"), "-04:00", ""),
                    {"timezone=utc"}),
              {"da_prices 2024-07-14T20:00-04:00 WEST 1.00 0.00 0.00"});
}

TEST(Frames, EnergyShowsTheSignOfCongestion) {
  const std::string older = first_hour("DAY_AHEAD_HOURLY", "WEST,Zone,45,30,-13,2");
  expect_rows(frame(older), {"da_prices 2024-07-15T00:00-04:00 WEST 45.00 2.00 -13.00"});
  expect_refusal(frame(older, {"congestion=added"}), {"row 2, column Congestion", "it is not added"});
  expect_refusal(frame(older + first_hour("DAY_AHEAD_HOURLY")),
                 {"added to the price in row 3 and subtracted in row 2"});
  expect_refusal(frame(first_hour("DAY_AHEAD_HOURLY", "WEST,Zone,45,10,13,2")),
                 {"row 2, column Congestion", "LMP is not Energy"});
  expect_refusal(frame(older, {"ignore=Energy"}), {"--congestion added or --congestion subtracted"});
  expect_rows({"da_prices.csv",
               "hour,location,lbmp,losses,congestion,Energy\n2024-07-15T00:00-04:00,WEST,45,2,13,30\n"},
              {"da_prices 2024-07-15T00:00-04:00 WEST 45.00 2.00 -13.00"}, {"sign was turned", "\"Energy\""});
}

TEST(Frames, AnIntervalStartsWhereTheLastEnded) {
  const auto row = [](const char* market, const char* start, const char* end, int price) {
    return frame_row(market, start, end, fmt::format("WEST,Zone,{0},{0},0,0", price));
  };
  expect_rows(frame(row("REAL_TIME_5_MIN", "00:00:00", "00:05:00", 1) +
                    row("REAL_TIME_5_MIN", "00:02:30", "00:07:30", 2) +
                    row("REAL_TIME_5_MIN", "00:10:00", "00:15:00", 3) +
                    row("REAL_TIME_15_MIN", "00:15:00", "00:30:00", 9)),
              {"rt_prices 2024-07-15T00:00-04:00 0-300 WEST 1.00 0.00 0.00",
               "rt_prices 2024-07-15T00:00-04:00 300-450 WEST 2.00 0.00 0.00",
               "rt_prices 2024-07-15T00:00-04:00 450-900 WEST 3.00 0.00 0.00"},
              {"\"REAL_TIME_15_MIN\" in row 5"});
  const std::string old =
      "Time,Market,Location,Location Type,LMP,Energy,Congestion,Loss\n2024-07-15 "
      "00:05:00-04:00,REAL_TIME_5_MIN,WEST,Zone,1,1,0,0\n";
  expect_refusal({"old.csv", old}, {"--hours beginning or --hours ending"});
  expect_rows({"old.csv", old, {"hours=ending"}},
              {"rt_prices 2024-07-15T00:00-04:00 0-300 WEST 1.00 0.00 0.00"});
  expect_rows({"old.csv", old, {"hours=beginning"}},
              {"rt_prices 2024-07-15T00:00-04:00 300-600 WEST 1.00 0.00 0.00"});
}

TEST(Markets, ThatAnOwnFileNamesMustBeItsTables) {
  const std::string row = "2024-07-15T00:00-04:00,APS,45";
  expect_refusal({"pjm_prices.csv", "hour,location,lmp,Market\n" + row + ",DAM\n"},
                 {"row 2, column Market", "day-ahead"});
  expect_rows({"pjm_prices.csv", "hour,location,lmp,Market\n" + row + ",Real-Time\n"},
              {"pjm_prices 2024-07-15T00:00-04:00 APS 45.00"});
  expect_refusal({"pjm_prices.csv", "hour,location,DA LMP\n" + row + "\n", {"column=lmp=DA LMP"}},
                 {"row 1", "day-ahead"});
  expect_refusal({"pjm_prices.csv", "Day-Ahead prices\nhour,location,lmp\n" + row + "\n"},
                 {"row 1", "day-ahead"});
}

}  // namespace
}  // namespace tieout::test
