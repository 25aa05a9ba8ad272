// Made-up files in the shapes that NYISO, PJM and FRED publish.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

constexpr const char* kPriceHeader =
    "\"Time Stamp\",\"Name\",\"PTID\",\"LBMP ($/MWHr)\",\"Marginal Cost Losses ($/MWHr)\","
    "\"Marginal Cost Congestion ($/MWHr)\"\r\n";
constexpr const char* kReportHeader =
    "RTD End Time Stamp,Zone Name,Zone PTID,RTD Zonal LBMP,RTD Zonal Losses,RTD Zonal Congestion,RTD Zonal "
    "Price Version\n";
constexpr const char* kLoadHeader = "Time Stamp,Time Zone,Name,PTID,Integrated Load\n";
constexpr const char* kFlowHeader =
    "Timestamp,Interface Name,Point ID,Flow (MWH),Positive Limit (MWH),Negative Limit (MWH)\n";

/// WEST's prices 1, 2, ... at the times of one date.
std::string prices(const std::string& date, const Strings& times, bool is_report = false) {
  std::string text = is_report ? kReportHeader : kPriceHeader;
  for (size_t i = 0; i < times.size(); ++i)
    text += fmt::format("\"{} {}\",\"WEST\",61752,{}.00,0.50,-0.25{}\r\n", date, times[i], i + 1,
                        is_report ? ",1" : "");
  return text;
}

/// Each of `rests` is what stands between the date and WEST. The prices count up from `first`.
Strings price_rows(const std::string& start, const Strings& rests, size_t first = 1) {
  Strings rows;
  for (const std::string& rest : rests)
    rows.push_back(fmt::format("{}T{} WEST {}.00 0.50 -0.25", start, rest, first + rows.size()));
  return rows;
}

/// Stamps five minutes apart, from and to these minutes of the day.
Strings stamps(int from, int to, const Strings& then = {}) {
  Strings times;
  for (int minute = from; minute <= to; minute += 5)
    times.push_back(fmt::format("{:02}:{:02}:00", minute / 60, minute % 60));
  times.insert(times.end(), then.begin(), then.end());
  return times;
}

/// The twelve intervals of each hour.
Strings intervals(const Strings& hours) {
  Strings rests;
  for (const std::string& hour : hours) {
    for (int second = 0; second < 3600; second += 300)
      rests.push_back(fmt::format("{} {}-{}", hour, second, second + 300));
  }
  return rests;
}

TEST(NyisoPrices, TheNameSaysWhichMarket) {
  const std::string text = prices("03/14/2024", {"23:00"});
  const Strings day_ahead = price_rows("da_prices 2024-03-14", {"23:00-04:00"});
  const Strings hourly = price_rows("rt_hourly_prices 2024-03-14", {"23:00-04:00"});
  expect_rows({"20240314damlbmp_zone (1).csv", text}, day_ahead);
  expect_rows({"20240314DAMLBMP_ZONE.CSV", replace_all(text, "Congestion ($/MWHr)", "Congestion ($/MWH")},
              day_ahead);
  expect_rows({"20240314rtlbmp_zone.csv", replace_all(text, "\"", "")}, hourly);
  expect_refusal({"prices.csv", text}, {"--table da_prices"});
  expect_rows({"prices.csv", text, {"table=da_prices"}}, day_ahead);
  expect_rows({"real-time prices.csv", text, {"table=rt_hourly_prices"}}, hourly);
  expect_refusal({"20240314rtlbmp_zone.csv", text, {"table=da_prices"}}, {"belongs in rt_hourly_prices"});
  expect_refusal({"realtime.csv", prices("03/14/2024", {"22:00", "23:00"})}, {"not interval prices"});
  expect_refusal({"20240314rtclbmp_zone.csv", text, {"table=rt_prices"}}, {"advisory"});
}

TEST(NyisoPrices, GeneratorsKeepTheirNames) {
  expect_rows({"20240314damlbmp_gen.csv",
               std::string(kPriceHeader) +
                   "03/14/2024 00:00,MILLWOOD,24001,1,2,3\n03/14/2024 00:00,OAK___GT_1,24002,4,5,6\n"},
              {"da_prices 2024-03-14T00:00-04:00 MILLWOOD 1.00 2.00 3.00",
               "da_prices 2024-03-14T00:00-04:00 OAK___GT_1 4.00 5.00 6.00"});
}

TEST(NyisoPrices, TheDateInTheNameSettlesDayAndMonth) {
  const Strings rows = price_rows("da_prices 2024-03-04", {"00:00-05:00"});
  expect_rows({"20240304damlbmp_zone.csv", prices("03/04/2024", {"00:00"}), {"dates=day-first"}}, rows);
  expect_rows({"20240304damlbmp_zone.csv", prices("04/03/2024", {"00:00"})}, rows, {"read day first"});
  expect_rows({"20240303realtime_zone.csv",
               prices("03/03/2024", stamps(1385, 1435)) + "03/04/2024 00:00:00,WEST,61752,12,0.5,-0.25\n",
               {"dates=day-first"}},
              price_rows("rt_prices 2024-03-03", intervals({"23:00-05:00"})));
}

TEST(NyisoPrices, BothClockChanges) {
  expect_rows(
      {"20241103damlbmp_zone.csv", prices("11/03/2024", {"00:00", "01:00", "01:00", "02:00"})},
      price_rows("da_prices 2024-11-03", {"00:00-04:00", "01:00-04:00", "01:00-05:00", "02:00-05:00"}));
  expect_rows({"20061029realtime_zone.csv", prices("10/29/2006", stamps(5, 115, stamps(60, 120)))},
              price_rows("rt_prices 2006-10-29", intervals({"00:00-04:00", "01:00-04:00", "01:00-05:00"})));
  expect_rows({"20240310realtime_zone.csv", prices("03/10/2024", stamps(5, 115, stamps(180, 240)))},
              price_rows("rt_prices 2024-03-10", intervals({"00:00-05:00", "01:00-05:00", "03:00-04:00"})));
}

TEST(NyisoPrices, AnIntervalStartsWhereTheLastEnded) {
  const std::string text = prices("03/14/2024", {"23:05:00", "23:05:01", "23:14:00", "23:55:00"}) +
                           "03/15/2024 00:00:00,WEST,61752,5,0.5,-0.25\n";
  expect_rows(
      {"20240314realtime_zone.csv", text},
      price_rows("rt_prices 2024-03-14", {"23:00-04:00 0-300", "23:00-04:00 300-301", "23:00-04:00 301-840",
                                          "23:00-04:00 840-3300", "23:00-04:00 3300-3600"}),
      {"row 5 ends an interval of 41 minutes"});
}

TEST(NyisoPrices, LostSeconds) {
  Sample file{"20240314realtime_zone.csv", prices("3/14/24", {"0:05", "0:05", "0:58", "1:00"})};
  expect_refusal(file, {"row 3, column Time Stamp", "dropped the seconds", "--duplicates first"});
  file.options = {"duplicates=last"};
  expect_rows(file,
              price_rows("rt_prices 2024-03-14",
                         {"00:00-04:00 0-300", "00:00-04:00 300-3480", "00:00-04:00 3480-3600"}, 2),
              {"have no seconds", "row 3 was kept", "53 minutes"});
}

TEST(NyisoPrices, TodaysFilesKeepOnlySettledHours) {
  const Strings settled = price_rows("rt_prices 2024-03-14", intervals({"00:00-04:00"}));
  const auto today = [](int until, const Strings& advisory) {
    return Sample{"20240314realtime_zone.csv", prices("03/14/2024", stamps(5, until, advisory))};
  };
  expect_rows(today(60, {"01:15:00", "01:30:00"}), settled, {"advisory"});
  expect_rows(today(75, {"01:30:00", "01:45:00", "02:00:00"}), settled,
              {"advisory", "part of the hour 2024-03-14T01:00"});
  expect_rows(today(110, {"02:00:00", "02:15:00"}), settled, {"after 2024-03-14T01:50", "part of the hour"});
  Sample hourly{"20240314rtlbmp_zone.csv", prices("03/14/2024", {"00:00", "01:00"})};
  expect_rows(hourly, price_rows("rt_hourly_prices 2024-03-14", {"00:00-04:00"}), {"the day is unfinished"});
  hourly.options = {"complete=yes"};
  expect_rows(hourly, price_rows("rt_hourly_prices 2024-03-14", {"00:00-04:00", "01:00-04:00"}));
}

TEST(NyisoPrices, JoinedDaysLoseWhatEachWouldAlone) {
  const std::string fetched_at_one =
      prices("07/15/2024", stamps(5, 60, {"01:15:00", "01:30:00", "01:45:00", "02:00:00"}));
  const Strings first = price_rows("rt_prices 2024-07-15", intervals({"00:00-04:00"}));
  Strings both = first;
  std::ranges::copy(price_rows("rt_prices 2024-07-16", intervals({"00:00-04:00"})), std::back_inserter(both));
  expect_rows({"realtime.csv", fetched_at_one + prices("07/16/2024", stamps(5, 60))}, both,
              {"after 2024-07-15T01:00:00-04:00 are 15 minutes apart"});
  // A later fetch of the same day has the dispatch's own prices at those stamps.
  expect_rows({"realtime.csv", fetched_at_one + prices("07/15/2024", stamps(5, 120))},
              price_rows("rt_prices 2024-07-15", intervals({"00:00-04:00", "01:00-04:00"})), {"advisory"});
  // Advisory rows that run up to the next day's first row.
  const std::string late =
      prices("07/15/2024", stamps(22 * 60 + 5, 23 * 60, {"23:15:00", "23:30:00", "23:45:00", "24:00:00"}));
  both.erase(both.begin(), both.begin() + 12);
  const Strings evening = price_rows("rt_prices 2024-07-15", intervals({"22:00-04:00"}));
  both.insert(both.begin(), evening.begin(), evening.end());
  expect_rows({"realtime.csv", late + prices("07/16/2024", stamps(5, 60))}, both, {"advisory"});
  expect_rows({"rtlbmp.csv", prices("07/15/2024", {"00:00", "01:00"}) + prices("07/16/2024", {"23:00"})},
              {"rt_hourly_prices 2024-07-15T00:00-04:00 WEST 1.00 0.50 -0.25",
               "rt_hourly_prices 2024-07-16T23:00-04:00 WEST 1.00 0.50 -0.25"},
              {"2024-07-15T01:00-04:00, was left out"});
}

TEST(NyisoPrices, AFileThatDecidesARowsNumberIsKept) {
  const Workspace work;
  work.init();
  work.write("b realtime.csv", prices("07/15/2024", stamps(5, 60)));
  work.ok(
      "(head -1 b*.csv && tail -n +2 b*.csv | tac) > 'a realtime.csv' && tieout ingest a*.csv b*.csv && "
      "tieout verify --deep");
}

TEST(NyisoPrices, SecondsOfZeroAreStillSeconds) {
  Strings times = stamps(5, 55, {"00:57:00", "01:00:00"});
  scenario::MemoryEvents events = no_inputs();
  EXPECT_THAT(load_into(events, "realtime.csv", prices("09/14/2024", times)), IsEmpty());
  expect_refusal({"prices.csv", prices("09/14/2024", times), {"table=da_prices"}},
                 {"not on the hour", "--table rt_prices"});
}

TEST(NyisoPrices, TheFinalFileNeedsNoCorrection) {
  const Workspace work;
  work.init();
  work.write("today/20240314realtime_zone.csv",
             prices("03/14/2024", stamps(5, 110, {"02:00:00", "02:15:00"})));
  work.write("20240301realtime_zone_csv.zip",
             zip_of({{"20240314realtime_zone.csv", prices("03/14/2024", stamps(5, 180))}}));
  work.ok("tieout ingest today");
  EXPECT_THAT(columns(work.ok("tieout ingest *.zip --format csv"), {"new", "corrected", "unchanged"}),
              ElementsAre("24 0 12"));
  work.ok("tieout verify --deep");
}

TEST(NyisoReports, Markets) {
  expect_rows({"OASIS.csv", prices("2024/03/14", stamps(50, 120), true)},
              price_rows("rt_prices 2024-03-14", intervals({"01:00-04:00"}), 4),
              {"part of the hour 2024-03-14T00:00"});
  const std::string header =
      "Eastern Date Hour,Eastern Date Hour Time Zone,Zone Name,Zone PTID,DAM Zonal LBMP,DAM Zonal Losses,DAM "
      "Zonal Congestion";
  expect_rows(
      {"OASIS.csv",
       header + "\n11/3/24 1:00,EST,WEST,61752,2,0.5,-0.25\n11/3/24 1:00,EDT,WEST,61752,1,0.5,-0.25\n"},
      price_rows("da_prices 2024-11-03", {"01:00-04:00", "01:00-05:00"}));
  Sample added{"OASIS.csv", "Adjusted LBMP," + header + "\n9,3/14/24 0:00,EDT,WEST,61752,1,0.5,-0.25\n"};
  expect_refusal(added, {"columns 1 and 6", "--ignore"});
  added.options = {"ignore=Adjusted LBMP"};
  expect_rows(added, price_rows("da_prices 2024-03-14", {"00:00-04:00"}));
  expect_refusal({"OASIS.csv", replace_all(kReportHeader, "RTD", "RTC")}, {"RTC prices are advisory"});
}

TEST(NyisoLoads, LabelsGapsAndRepeats) {
  const std::string header = kLoadHeader;
  expect_rows({"20061029palIntegrated.csv",
               header + "10/29/2006 01:00:00,EDT,WEST,61752,1\n10/29/2006 01:00:00,EDT,WEST,61752,2\n"
                        "10/29/2006 02:00:00,EDT,WEST,61752,3\n10/29/2006 03:00:00,EDT,WEST,61752,\n"},
              {"zone_loads 2006-10-29T01:00-04:00 WEST 1", "zone_loads 2006-10-29T01:00-05:00 WEST 2",
               "zone_loads 2006-10-29T02:00-05:00 WEST 3"},
              {"labels are wrong", "row 5, were left as gaps"});
  Sample twice{
      "20010729palIntegrated.csv",
      header + "07/29/2001 13:00:00,EDT,N.Y.C._LONGIL,,1\n07/29/2001 13:00:00,EDT,N.Y.C._LONGIL,,2\n"};
  expect_refusal(twice, {"row 3", "N.Y.C._LONGIL at 2001-07-29T13:00-04:00", "row 2", "--duplicates"});
  twice.options = {"duplicates=first"};
  expect_rows(twice, {"zone_loads 2001-07-29T13:00-04:00 N.Y.C._LONGIL 1"}, {"row 2: kept"});
  twice.options = {"duplicates=last"};
  expect_rows(twice, {"zone_loads 2001-07-29T13:00-04:00 N.Y.C._LONGIL 2"}, {"row 3: kept"});
  expect_refusal({"20240314pal.csv", "Time Stamp,Time Zone,Name,PTID,Load\n"}, {"Download palIntegrated"});
}

TEST(NyisoLoads, TheCustomReportAndAFileThatLostItsColumn) {
  expect_rows({"OASIS.csv",
               "Eastern Date Hour,Zone Name,Zone PTID,TWI Actual Load\n2024/11/03 "
               "01:00:00,WEST,61752,1\n2024/11/03 01:00:00,WEST,61752,2\n"
               "2024/11/03 02:00:00,WEST,61752,\n"},
              {"zone_loads 2024-11-03T01:00-04:00 WEST 1", "zone_loads 2024-11-03T01:00-05:00 WEST 2"},
              {"left as gaps"});
  expect_refusal({"20240715palIntegrated.csv",
                  "Time Stamp,Time Zone,Name,PTID,Value\n07/15/2024 00:00:00,EDT,WEST,61752,5\n"},
                 {"no column \"Integrated Load\""});
}

TEST(NyisoLoads, FeedRegulation) {
  const Workspace work;
  work.init();
  std::string text = kLoadHeader;
  for (int ptid = 61752; ptid <= 61762; ++ptid)
    text += fmt::format("03/14/2024 13:00:00,EDT,{0},{0},100\n", ptid);
  work.write("in/20240314palIntegrated.csv", text);
  work.write("in/regulation_costs.csv",
             "hour,supplier_payment,supplier_charge,generator_charge,nyca_load_mwh,opening_surplus\n2024-03-"
             "14 13:00,2200,0,0,,0\n");
  work.write("in/loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2024-03-14 13:00,L,WEST,0,30\n");
  work.ok("tieout ingest in");
  // $2,200 over 11 zones of 100 MWh is $2 a MWh.
  const std::string lines =
      work.ok("tieout replay --rule regulation --period 2024-03-14T13:00-04:00 --format csv");
  ASSERT_THAT(columns(lines, {"amount"}), ElementsAre("60.00"));
  EXPECT_THAT(work.ok("tieout explain " + columns(lines, {"line"})[0]),
              HasSubstr("20240314palIntegrated.csv"));
}

TEST(NyisoFlows, SamplesStayInTheirHourAndWithinTenMinutes) {
  expect_rows(
      {"20240314ExternalLimitsFlows.csv",
       std::string(kFlowHeader) +
           "03/14/2024 00:02,WEST CENTRAL,1,10.5,9999,-9999\n"
           "03/14/2024 00:57,WEST CENTRAL,1,20,15,-9999\n03/14/2024 01:05,WEST CENTRAL,1,30,9999,-40\n"},
      {"interface_flows 2024-03-14T00:00-04:00 0-720 WEST CENTRAL 10.5 _ _",
       "interface_flows 2024-03-14T00:00-04:00 2820-3600 WEST CENTRAL 20 15 _",
       "interface_flows 2024-03-14T01:00-04:00 0-900 WEST CENTRAL 30 _ -40"},
      {"more than 10 minutes from any sample"});
}

TEST(NyisoFlows, ALoneSampleLeavesItsHourAMissingInputAndMarksTheLedger) {
  const Workspace work;
  work.init_as_first_release();
  work.ok("tieout rules add uts --bundled && tieout ingest \"$SOURCE/fixtures/demo\"");
  std::string whole = kFlowHeader;
  for (int minute = 0; minute < 60; minute += 5)
    whole += fmt::format("11/06/2010 09:{:02},CENTRAL EAST - VC,1,1900,2000,-9999\n", minute);
  work.write("a/20101106ExternalLimitsFlows.csv", whole);
  work.write("b/20101106ExternalLimitsFlows.csv",
             std::string(kFlowHeader) + "11/06/2010 10:00,CENTRAL EAST - VC,1,1900,2000,-9999\n");
  work.write("b/uts_flows.csv", work.ok("tieout tables uts_flows --template") +
                                    "2010-11-06 10:00,950,0,970,500,400,300,250,400,2000,5000,no\n");
  work.ok("tieout ingest a && test ! -e books/format && tieout ingest b --correct x && test -e books/format");
  work.ok(
      "tieout retract nyiso_constraints facility=central_east --period 2010-11-06T10:00 --reason x && tieout "
      "verify --deep");
  EXPECT_THAT(work.refused("tieout replay --rule uts --period 2010-11-06T10:00"),
              HasSubstr("interface_flows covers only part of the hour"));
}

TEST(NyisoFlows, StandInForAMissingConstraintRow) {
  const Workspace work;
  work.init_with_demo();
  std::string text = kFlowHeader;
  for (const char* sample :
       {"10:00,CENTRAL EAST - VC,1,1999", "10:55,CENTRAL EAST - VC,1,2001", "11:10,CENTRAL EAST - VC,1,2000",
        "11:30,CENTRAL EAST - VC,1,2000", "11:50,CENTRAL EAST - VC,1,2000", "12:00,CENTRAL EAST - VC,1,2001"})
    text += fmt::format("11/06/2010 {},2000,-9999\n", sample);
  work.write("20101106ExternalLimitsFlows.csv", text);
  // With nothing at Ramapo, NYISO's constraints decide the hour's charge.
  work.write("uts_flows.csv", work.ok("tieout tables uts_flows --template") +
                                  "2010-11-06 10:00,950,0,970,500,400,300,250,400,2000,5000,no\n");
  work.ok("tieout ingest *Flows.csv uts_flows.csv --correct test");
  for (const char* hour : {"10", "11"})
    work.ok(
        fmt::format("tieout retract nyiso_constraints facility=central_east --period 2010-11-06T{}:00-04:00 "
                    "--reason test",
                    hour));
  // 12:00 has a sample over its limit too, but its own row says otherwise.
  const Strings constrained =
      columns(work.ok("tieout values uts.nyiso_constrained --period 2010-11-06 --format csv"), {"value"});
  ASSERT_EQ(constrained.size(), 24);
  EXPECT_THAT(Strings(constrained.begin() + 10, constrained.begin() + 13),
              ElementsAre("true", "false", "false"));
  const std::string line =
      columns(work.ok("tieout replay --rule uts --all --period 2010-11-06T10:00-04:00 --format csv"),
              {"line"})
          .at(0);
  EXPECT_THAT(work.ok("tieout explain " + line), HasSubstr("20101106ExternalLimitsFlows.csv"));
}

TEST(Pjm, OnlyCurrentRealTimeRows) {
  const std::string text =
      "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,total_lmp_rt,row_is_current,version_"
      "nbr\n"
      "11/3/2024 6:00:00 AM,11/3/2024 1:00:00 AM,8,APS,99.000000,False,1\n"
      "11/3/2024 6:00:00 AM,11/3/2024 1:00:00 AM,8,APS,-1.234567,True,2\n";
  expect_rows({"rt_hrl_lmps.csv", text}, {"pjm_prices 2024-11-03T01:00-05:00 APS -1.234567"}, {"superseded"});
  expect_rows({"rt_hrl_lmps.csv", text, {"column=location=pnode_id"}},
              {"pjm_prices 2024-11-03T01:00-05:00 8 -1.234567"}, {"superseded"});
  expect_rows({"a.csv", "pnode_name,total_lmp_rt,datetime_beginning_ept\nWEST,5,3/14/2024 12:00:00 AM\n"},
              {"pjm_prices 2024-03-14T00:00-04:00 WEST 5.00"});
  expect_refusal({"da_hrl_lmps.csv", replace_all(text, "_rt", "_da")}, {"day-ahead"});
  expect_refusal({"a.csv", replace_all(text, "total_lmp_rt", "congestion_price_rt")}, {"no column for lmp"});
}

TEST(Pjm, NodesThatShareANameAreNoDuplicates) {
  const std::string file =
      "datetime_beginning_utc,pnode_id,pnode_name,total_lmp_rt\n7/15/2024 4:00:00 AM,901,MAPLE,1\n7/15/2024 "
      "4:00:00 AM,902,MAPLE,2\n";
  expect_refusal({"lmps.csv", file}, {"row 3", "--column location=pnode_id"});
  expect_refusal({"lmps.csv", file, {"duplicates=first"}}, {"share a name"});
  expect_rows({"lmps.csv", file, {"column=location=pnode_id"}},
              {"pjm_prices 2024-07-15T00:00-04:00 901 1.00", "pjm_prices 2024-07-15T00:00-04:00 902 2.00"});
}

TEST(Fred, PrimeRate) {
  const Strings rows{"prime_rates 1959-04-01 4.25"};
  expect_rows({"fredgraph.csv", "observation_date,MPRIME\n1959-04-01,4.25\n"}, rows);
  expect_rows({"MPRIME.csv", "date,value\n1959-04-01,4.25\n1959-05-01,.\n"}, rows, {"gaps"});
  expect_rows({"a.csv", "DATE,MPRIME\n4/1/59,4.25\n"}, rows, {"two-digit years"});
  expect_refusal({"DPRIME.csv", "date,value\n1959-04-02,4.25\n"}, {"not the first day of a month"});
  expect_refusal({"other.csv", "date,value\n1959-04-01,4.25\n"}, {"--table"});
}

}  // namespace
}  // namespace tieout::test
