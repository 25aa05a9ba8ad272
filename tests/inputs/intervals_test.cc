// Rows named by their ends, and rows shorter than an hour. All files are made up.

#include <random>

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

Sample meter(const std::string& headings, const Strings& rows, Strings options = {"add-up=yes"}) {
  options.insert(options.end(), {"table=zone_loads", "constant=zone=WEST"});
  return {"meter.csv", fmt::format("{}\n{}\n", headings, join(rows, "\n")), options};
}

/// Intervals of 1, 2 and so on.
Strings rows_at(const std::string& day, const Strings& times) {
  Strings rows;
  for (const std::string& time : times) rows.push_back(fmt::format("{} {},{}", day, time, rows.size() + 1));
  return rows;
}

Strings hours_of(const std::string& day, const Strings& rests) {
  Strings rows;
  for (const std::string& rest : rests)
    rows.push_back(fmt::format("zone_loads {}T{}", day, replace_all(rest, "=", " WEST ")));
  return rows;
}

TEST(Ends, AreKnownByTheirHeadings) {
  const Strings row = rows_at("2024-07-15", {"01:00"});
  for (const char* heading : {"Interval End", "period_end", "Time Stamp (HE)", "IntervalEnding", "End Time",
                              "EPT Hour Ending", "INTERVAL_END_LOCAL", "end"})
    expect_rows(meter(fmt::format("{},mwh", heading), row, {}), hours_of("2024-07-15", {"00:00-04:00=1"}));
  for (const char* heading : {"ReadEndDT", "to_time", "Timestamp HE", "endtimestamp", "Until"})
    expect_rows(meter(fmt::format("{},mwh", heading), row, {fmt::format("column=hour={}", heading)}),
                hours_of("2024-07-15", {"00:00-04:00=1"}));
  for (const char* heading : {"Weekend time", "Pending", "Interval Start", "Calendar"})
    expect_rows(meter(fmt::format("{},mwh", heading), row, {fmt::format("column=hour={}", heading)}),
                hours_of("2024-07-15", {"01:00-04:00=1"}));
}

TEST(Ends, OrByATitle) {
  const Strings row = rows_at("2024-07-15", {"05:00"});
  expect_rows(meter("All times are hour-ending\ntime,mwh", row, {}),
              hours_of("2024-07-15", {"04:00-04:00=1"}), {"above the header"});
  expect_rows(meter("Period ending 7/31/2024\ntime,mwh", row, {}), hours_of("2024-07-15", {"05:00-04:00=1"}),
              {"above the header"});
  expect_refusal(meter("Hour ending\nInterval Start,mwh", row, {}), {"row 1", "--hours beginning"});
  expect_rows(meter("Time zone:,UTC\ntime,mwh", row, {}), hours_of("2024-07-15", {"01:00-04:00=1"}),
              {"above the header", "read as \"utc\""});
  expect_rows(meter("Hour,mwh\nEnding,MWh", row, {}), hours_of("2024-07-15", {"04:00-04:00=1"}),
              {"row of units"});
  expect_refusal(meter("time,mwh", {row[0], "Times are hour ending"}, {}), {"row 3", "--hours ending"});
  expect_refusal(meter("time,mwh", {row[0], "All times are UTC"}, {}), {"row 3", "--timezone"});
  for (const std::string title : {"Made 7/16/2024 9:00 UTC", "Time zone: (UTC-05:00) Eastern Time",
                                  "Interval End:,July 31 2024", "Central Hudson service times"})
    expect_rows(meter(title + "\ntime,mwh", row, {}), hours_of("2024-07-15", {"05:00-04:00=1"}),
                {"above the header"});
}

TEST(Ends, AtMidnightAndAsClocksGoBack) {
  expect_rows(meter("Interval End,mwh", rows_at("2024-07-15", {"22:00", "23:00", "00:00"}), {}),
              hours_of("2024-07-15", {"21:00-04:00=1", "22:00-04:00=2", "23:00-04:00=3"}),
              {"that day's end"});
  for (const char* second : {"01:00", "02:00"})
    expect_rows(meter("Interval End,mwh", rows_at("2024-11-03", {"01:00", second, "02:00", "03:00"}), {}),
                hours_of("2024-11-03", {"00:00-04:00=1", "01:00-04:00=2", "01:00-05:00=3", "02:00-05:00=4"}));
}

TEST(Ends, ADateAndAnHourInOneCell) {
  expect_rows(
      meter("EPT Hour Ending,mwh", rows_at("11/03/2024", {"01", "02", "02*", "24"}), {"dates=month-first"}),
      hours_of("2024-11-03", {"00:00-04:00=1", "01:00-04:00=2", "01:00-05:00=3", "23:00-05:00=4"}));
  expect_rows(meter("hour,mwh", rows_at("2024-07-15", {"HE01", "HE 24"}), {}),
              hours_of("2024-07-15", {"00:00-04:00=1", "23:00-04:00=2"}), {"named by its end"});
  expect_rows(meter("GMT Hour Ending,mwh", rows_at("07/16/2024", {"00", "01"}), {}),
              hours_of("2024-07-15", {"19:00-04:00=1", "20:00-04:00=2"}));
  expect_refusal(meter("hour,mwh", rows_at("07/15/2024", {"05", "06"}), {}),
                 {"row 2, column hour", "--hours"});
}

TEST(Ends, AnHourlyRowMustBeAnHourLong) {
  expect_rows(meter("Date,Start Time,End Time,mwh", {"2024-07-15,23:00,23:59,1"}, {}),
              hours_of("2024-07-15", {"23:00-04:00=1"}), {"its last minute"});
  expect_rows(
      meter("Start Date,Start Time,End Date,End Time,mwh", {"2024-07-15,23:00,2024-07-16,00:00,1"}, {}),
      hours_of("2024-07-15", {"23:00-04:00=1"}), {"\"End Date\""});
  expect_rows(meter("Date,Time,mwh", {"2024-07-15,03:00-04:00,1", "2024-07-15,05:00-06:00,2"}, {}),
              hours_of("2024-07-15", {"03:00-04:00=1", "05:00-04:00=2"}));
  expect_refusal(meter("start,end,mwh", {"2024-07-15T00:00-04:00,2024-07-16T00:00-04:00,24"}, {}),
                 {"row 2, column end", "1,440 minutes long"});
  expect_refusal(meter("start,end,mwh", {"2024-07-15T00:00-04:00,2024-07-15T00:15-04:00,1"}, {}),
                 {"--add-up"});
}

TEST(MeterIntervals, AreSummedOnlyWhenAsked) {
  const Strings rows = rows_at("2024-07-15", {"00:00", "00:15", "00:30", "00:45"});
  expect_refusal(meter("time,mwh", rows, {}), {"row 3, column time", "15 minutes apart", "--add-up"});
  expect_rows(meter("time,mwh", rows), hours_of("2024-07-15", {"00:00-04:00=10"}), {"15 minutes long"});
  const Strings ends = rows_at("2024-07-15", {"00:30", "01:00"});
  expect_refusal(meter("time,mwh", ends), {"row 2", "no interval from 00:00", "--hours ending"});
  expect_rows(meter("time,mwh", ends, {"add-up=yes", "hours=ending", "minutes=30"}),
              hours_of("2024-07-15", {"00:00-04:00=3"}), {"named by its end"});
}

TEST(MeterIntervals, AnHourMustBeWhole) {
  const Strings holed = rows_at("2024-07-15", {"00:00", "00:30", "01:00"});
  expect_refusal(meter("time,mwh", holed),
                 {"row 4", "the hour 2024-07-15T01:00-04:00 of WEST has no interval from 01:30"});
  expect_rows(meter("time,mwh", holed, {"add-up=yes", "gaps=yes", "minutes=30"}),
              hours_of("2024-07-15", {"00:00-04:00=3"}), {"left as a gap"});
  expect_refusal(meter("time,mwh", rows_at("2024-07-15", {"00:00", "00:30", "00:30"})),
                 {"row 4", "row 3 has another interval"});
  expect_refusal(meter("Date,HE,Interval,mwh", {"2024-07-15,24,1,5", "2024-07-15,24,2,5"}),
                 {"row 2 has another interval"});
  expect_refusal(meter("time,mwh", rows_at("2024-07-15", {"00:00", "00:30"}), {"add-up=yes", "minutes=15"}),
                 {"no interval from 00:15"});
  expect_refusal(meter("time,mwh", rows_at("2024-07-15", {"00:10", "00:40"})), {"runs into the next hour"});
  expect_refusal(meter("time,mwh", rows_at("2024-07-15", {"00:00"})), {"--minutes"});
}

TEST(MeterIntervals, OfPowerAreAveragedAndPricesAreNot) {
  const Strings rows = rows_at("2024-07-15", {"00:00", "00:15", "00:30", "00:45"});
  for (const char* heading : {"time,kW", "time,mwh (MW)"})
    expect_refusal(meter(heading, rows), {"Wh if each value is its row's energy", "if it is its mean power"});
  expect_rows(meter("time,kW", rows, {"add-up=yes", "minutes=15", "unit=mwh=kW"}),
              hours_of("2024-07-15", {"00:00-04:00=0.0025"}), {"mwh from kW"});
  expect_rows(meter("time,kW", rows, {"add-up=yes", "minutes=15", "unit=mwh=kWh"}),
              hours_of("2024-07-15", {"00:00-04:00=0.01"}), {"mwh from kWh"});
  const std::string prices =
      "time,location,lbmp,losses,congestion\n2024-07-15 00:00,WEST,1,0,0\n2024-07-15 00:05,WEST,2,0,0\n";
  expect_refusal({"rt_hourly_prices.csv", prices}, {"5 minutes apart", "--table rt_prices --minutes 5"});
  expect_refusal({"rt_hourly_prices.csv", prices, {"add-up=yes"}}, {"no energy or dollars to add up"});
}

TEST(MeterIntervals, GreenButton) {
  const std::string head =
      "Name,A CUSTOMER\nAddress,\"1 MAIN ST, ANYTOWN NY\"\nAccount Number,1234\nService,Service 1\n\n";
  Strings rows;
  for (const char* times :
       {"01:00,01:29", "01:30,01:59", "01:00,01:29", "01:30,01:59", "02:00,02:29", "02:30,02:59"})
    rows.push_back(fmt::format("Electric usage,2024-11-03,{},{},kWh,$0.05,", times, 100 * (rows.size() + 1)));
  expect_rows(meter(head + "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES", rows,
                    {"add-up=yes", "column=mwh=USAGE"}),
              hours_of("2024-11-03", {"01:00-04:00=0.3", "01:00-05:00=0.7", "02:00-05:00=1.1"}),
              {"above the header", "not read, as", "its last minute", "mwh from kWh"});
  expect_rows(
      meter("Energy consumption time period,Usage(Real energy in kilowatt-hours)",
            {"2024-07-15 00:00:00 to 2024-07-15 00:30:00,1", "2024-07-15 00:30:00 to 2024-07-15 01:00:00,2"},
            {"add-up=yes", "column=hour=Energy consumption time period",
             "column=mwh=Usage(Real energy in kilowatt-hours)"}),
      hours_of("2024-07-15", {"00:00-04:00=0.003"}), {"mwh from kWh"});
}

TEST(MeterIntervals, AnyDayOfThemAddsUpHoweverItIsStamped) {
  const Calendar& calendar = catalog().calendar();
  for (unsigned seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(fmt::format("seed {}", seed));
    std::mt19937 random(seed);
    const Period day = Period::parse(Strings{"2024-03-10", "2024-11-03", "2024-07-15"}[seed % 3], calendar);
    const int step = std::array{300, 900, 1800, 3600}[seed / 3 % 4];
    // By its start; by its end on the clock then, or on the clock of the interval; or by its end with an
    // offset.
    const unsigned style = seed / 12;
    Strings rows;
    Strings sums;
    for (Hour hour = day.start; hour < day.end; ++hour) {
      uint64_t sum = 0;
      for (Instant start = hour.start(); start < (hour + 1).start(); start = start + step) {
        const uint64_t value = random() % 1000;
        sum += value;
        ClockTime clock = calendar.clock_at(style == 1 ? start + step : start);
        clock.second += style == 2 ? step : 0;
        rows.push_back(style == 3 ? fmt::format("{},{}", calendar.format(start + step), value)
                                  : fmt::format("{} {}:{:02},{}", clock.day.to_string(), clock.second / 3600,
                                                clock.second / 60 % 60, value));
      }
      sums.push_back(fmt::format("zone_loads {} WEST {}", calendar.format(hour), sum));
    }
    expect_rows(meter(style == 0 ? "Interval Start,mwh" : "Interval End,mwh", rows), sums,
                {fmt::format("{} minutes long", step / 60)});
  }
}

TEST(Intervals, WithOneTimeNeedALength) {
  const auto file = [](const char* heading, Strings options) {
    return Sample{"interface_flows.csv",
                  fmt::format("{},interface,flow_mw\n2024-07-15 00:30,T,1\n2024-07-15 01:00,T,2\n", heading),
                  std::move(options)};
  };
  const Strings by_end{"interface_flows 2024-07-15T00:00-04:00 0-1800 T 1 _ _",
                       "interface_flows 2024-07-15T00:00-04:00 1800-3600 T 2 _ _"};
  expect_refusal(file("Interval Ending", {}), {"needs the column start", "--minutes 30"});
  expect_rows(file("Interval Ending", {"minutes=30"}), by_end);
  expect_rows(file("start", {"minutes=30"}), {"interface_flows 2024-07-15T00:00-04:00 1800-3600 T 1 _ _",
                                              "interface_flows 2024-07-15T01:00-04:00 0-1800 T 2 _ _"});
  expect_refusal(file("Timestamp", {"minutes=30"}), {"--hours beginning or --hours ending"});
  expect_rows(file("Timestamp", {"minutes=30", "hours=ending"}), by_end, {"named by its end"});
  expect_refusal(file("end", {"minutes=45"}), {"overlaps"});
}

}  // namespace
}  // namespace tieout::test
