// Files as people save or type them.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

using namespace std::literals;

constexpr const char* kHour = "2024-03-14T13:00-04:00";

/// A zone_loads file: the lines, with the zone WEST and loads 1, 2, ... after each.
Sample timed(const std::string& heading, const Strings& times, Strings options = {}) {
  std::string text = heading + ",zone,mwh\n";
  for (size_t i = 0; i < times.size(); ++i) text += fmt::format("{},WEST,{}\n", times[i], i + 1);
  return {"zone_loads.csv", text, std::move(options)};
}
std::string load(const std::string& hour, const std::string& mwh, const std::string& zone = "WEST") {
  return fmt::format("zone_loads {} {} {}", hour, zone, mwh);
}
/// What timed() gives if its lines name these hours in turn.
Strings loads(const Strings& hours) {
  Strings rows;
  for (const std::string& hour : hours) rows.push_back(load(hour, std::to_string(rows.size() + 1)));
  return rows;
}
Sample one_load(const std::string& zone, const std::string& mwh, Strings options = {}) {
  return {"zone_loads.csv", fmt::format("hour,zone,mwh\n{},{},{}\n", kHour, zone, mwh), std::move(options)};
}

std::string widened(std::string_view latin1, bool big_endian) {
  std::string bytes;
  for (const char c : latin1) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Typed, Encodings) {
  const std::string utf8 = "hour,zone,mwh\r\n2024-03-14 13:00,Qu\u00E9bec,1.5\r\n";
  const std::string latin1 = replace_all(utf8, "\u00E9", "\xE9");
  const Strings rows{load(kHour, "1.5", "Qu\u00E9bec")};
  for (const std::string& bytes : {utf8, "\xEF\xBB\xBF" + utf8, "\xFF\xFE" + widened(latin1, false),
                                   "\xFE\xFF" + widened(latin1, true), widened(latin1, false)})
    expect_rows({"zone_loads.csv", bytes}, rows);
  expect_rows({"zone_loads.csv", latin1}, rows, {"Windows-1252"});
  expect_refusal({"zone_loads.csv", "\xFF\xFE" + widened(latin1, false) + "x"}, {"row 3", "cut short"});
}

TEST(Typed, WhatIsNoTable) {
  for (const auto& [bytes, message] :
       std::map<std::string, std::string>{{"", "it is empty"},
                                          {"%PDF-1.7", "not CSV"},
                                          {"\xD0\xCF\x11\xE0", "old .xls"},
                                          {"\x1F\x8B\x08", "cut short"},
                                          {"<!DOCTYPE html>\n<p>404", "web page"}})
    expect_refusal({"loads.csv", bytes}, {message});
}

TEST(Typed, SeparatorsLineEndsAndHeaders) {
  for (const char* text : {
           "hour\tzone\tmwh\n2024-03-14 13:00\tWEST\t1.5\n",
           "hour;zone;mwh\n2024-03-14 13:00;WEST;1,5\n",
           "sep=;\nhour;zone;mwh\n2024-03-14 13:00;WEST;1.5\n",
           "hour|zone|mwh\n2024-03-14 13:00|WEST|1.5\n",
           "hour,zone,mwh\r2024-03-14 13:00,WEST,1.5\r",
           "hour,zone,mwh\r\r\n2024-03-14 13:00,WEST,1.5",
           "\n,,\nhour,zone,mwh\n\n,,\n2024-03-14 13:00,WEST,1.5\n\n",
           "hour,zone,mwh,,\n2024-03-14 13:00,WEST,1.5,,\n",
           " MWh , ZONE,Hour Beginning\n\"1.5\", WEST ,\"2024-03-14 13:00\"\n",
           "Hour (ET),Zone,mwh (MW)\n2024-03-14 13:00,=\"WEST\",1.5\n",
           "hour,zone,mwh\n\xEF\xBB\xBFhour,zone,mwh\n2024-03-14 13:00,WEST,1.5\n",
       })
    expect_rows({"zone_loads.csv", text}, {load(kHour, "1.5")});
}

TEST(Typed, WhatIsLeftOutIsNamed) {
  const std::string header = "hour,zone,mwh\n";
  const std::string row = "2024-03-14 13:00,WEST,1.5\n";
  for (const auto& [text, notice] : std::map<std::string, std::string>{
           {"March loads, final\n\n" + header + row, "above the header in row 3"},
           {header + row + "Total,,1.5\n", "row 3 was left out as a total"},
           {header + row + ",WEST Total,1.5\nSource: meters\n",
            "row 3 was left out as a total or a remark (1 more"},
           {header + "# checked, twice\n" + row, "row 2 was left out"},
           {header + ",,(MWh)\n" + row, "row 2 was left out as a row of units"},
           {"hour,note,zone,mwh\n2024-03-14 13:00,\"a\nb\",WEST,1.5\n", "no such column: \"note\""},
           {"hour,HE,zone,mwh\n2024-03-14 13:00,14,WEST,1.5\n", "no such column: \"HE\""},
           {"hour,zone,mwh,\n2024-03-14T13:00-04:00,WEST,1.5,7\n", "row 2 has \"7\" in column 4"}})
    expect_rows({"zone_loads.csv", text}, {load(kHour, "1.5")}, {notice});
}

TEST(Typed, RowsOutOfShape) {
  const std::string header = "hour,zone,mwh\n";
  for (const auto& [text, message] : std::map<std::string, std::string>{
           {header + "2024-03-14 13:00,WEST,1,234.5\n", "row 2, column 4: the row has 4 values"},
           {header + "2024-03-14 13:00,WEST\n", "row 2, column mwh: the row ends before"},
           {header + "2024-03-14 13:00,WEST,\n", "row 2, column mwh: it is empty"},
           {header + "2024-03-14 13:00,\"WEST,1\n", "row 2, column zone: a quotation mark"},
           {header + ",Total Gas,1\n", "row 2, column hour: it is empty"},
           {header + ",,kW\n2024-03-14 13:00,WEST,1\n", "row 2, column mwh: it says kW"},
           {"2024-03-14 13:00,WEST,1\n" + header, "row 1: it holds values, and stands above the header"}})
    expect_refusal({"zone_loads.csv", text}, {message});
  const std::string schedules = "hour,transaction,requested_mw,scheduled_mw,generator_mw\n";
  const std::string shifted = "2024-03-14 13:00,T1,1,200,,\n";
  const std::string sound = "2024-03-14 13:00,T2,5,,\n";
  expect_refusal({"a.csv", schedules + shifted + sound}, {"row 2, column 6", "others have 5"});
  expect_refusal({"a.csv", schedules + sound + shifted}, {"row 3, column 6", "others have 5"});
}

TEST(Typed, ChoosingTheTableAndColumns) {
  const std::string prices = "hour,location,lbmp,losses,congestion\n2024-03-14 13:00,WEST,1,2,3\n";
  const Strings rows{"da_prices 2024-03-14T13:00-04:00 WEST 1.00 2.00 3.00"};
  for (const char* name : {"da_prices.csv", "DA Prices (2).CSV", "march-da-prices.txt"})
    expect_rows({name, prices}, rows);
  expect_rows({"x.csv", prices, {"table=da_prices"}}, rows);
  expect_refusal({"x.csv", prices}, {"da_prices and rt_hourly_prices", "--table"});
  expect_refusal({"x.csv", prices, {"table=da_price"}}, {"Did you mean da_prices?"});
  const std::string row = "\n2024-03-14 13:00,WEST,1.5\n";
  expect_rows({"x.csv", "hour,zone,mwh" + row}, {load(kHour, "1.5")});
  expect_rows({"zone_loads.csv", "hour,Area,mwh" + row, {"column=zone=Area"}}, {load(kHour, "1.5")});
  expect_refusal({"zone_loads.csv", "hour,zoen,mwh" + row},
                 {"row 1", "Did you mean zone?", "--column zone="});
  expect_refusal({"zone_loads.csv", "hour,zone,mwh,MWh" + row}, {"columns 3 and 4"});
}

TEST(Typed, RefusalListsSeveralProblems) {
  expect_refusal(timed("hour", {"soon", "2024-03-14 13:00", "2024-02-30 13:00"}),
                 {"2 problems", "row 2, column hour", "row 4, column hour"});
  expect_refusal(timed("hour", Strings(30, "soon")), {"The first 10 problems", "row 11,"});
}

TEST(Typed, Numbers) {
  for (const auto& [text, value] : std::map<std::string, std::string>{{"\"$1,234.50\"", "1234.5"},
                                                                      {"(12.00)", "-12"},
                                                                      {"\"($1,234.50)\"", "-1234.5"},
                                                                      {"-$5", "-5"},
                                                                      {"12.5-", "-12.5"},
                                                                      {"\u22127", "-7"},
                                                                      {"+.5", "0.5"},
                                                                      {"1e2", "100"},
                                                                      {"1.5E-03", "0.0015"},
                                                                      {"$ -", "0"},
                                                                      {"-0.0", "0"},
                                                                      {"1 234.5", "1234.5"},
                                                                      {"\"1.234,5\"", "1234.5"},
                                                                      {"\"1,234,567\"", "1234567"},
                                                                      {"\"0,125\"", "0.125"},
                                                                      {"1.234", "1.234"},
                                                                      {"0.123456789", "0.123456789"}})
    expect_rows(one_load("WEST", text), {load(kHour, value)});
  for (const char* text :
       {"abc", "1.2.3", "--5", "\"12,34,5\"", "5%", "-", "n/a", "inf", "#DIV/0!", "1e15", "5 kW"})
    expect_refusal(one_load("WEST", text), {"row 2, column mwh"});
}

TEST(Typed, FloatNoiseIsRoundedWithOneNotice) {
  expect_rows(
      {"zone_loads.csv",
       "hour,zone,mwh\n2024-03-14 13:00,NORTH,0.30000000000000004\n2024-03-14 13:00,WEST,-2.9999999995\n"},
      {load(kHour, "0.3", "NORTH"), load(kHour, "-3")}, {"rounded to nine"});
}

TEST(Typed, ALoneSeparatorNeedsEvidenceOrAnOption) {
  expect_refusal(one_load("WEST", "\"1,234\""), {"row 2, column mwh", "--decimal point"});
  expect_rows(one_load("WEST", "\"1,234\"", {"decimal=point"}), {load(kHour, "1234")});
  expect_rows(one_load("WEST", "\"1,234\"", {"decimal=comma"}), {load(kHour, "1.234")});
  const std::string start = "hour;zone;mwh\n2024-03-14 13:00;NORTH;1.234\n";
  expect_refusal({"zone_loads.csv", start}, {"--decimal comma"});
  expect_refusal({"zone_loads.csv", "hour\tzone\tmwh\n14.03.2024 13:00\tWEST\t1.234\n"}, {"--decimal comma"});
  expect_rows({"zone_loads.csv", start + "2024-03-14 13:00;WEST;2,5\n"},
              {load(kHour, "1234", "NORTH"), load(kHour, "2.5")});
  expect_rows({"zone_loads.csv", start + "2024-03-14 13:00;WEST;2.5\n"},
              {load(kHour, "1.234", "NORTH"), load(kHour, "2.5")});
}

TEST(Typed, FlagsChoicesAndEmptyValues) {
  const std::string start = "hour,eastern,central,western\n2024-03-14 13:00,";
  for (const char* flags : {"yes,no,Yes", "Y,N,y", "1,0,1", "TRUE,False,true"})
    expect_rows({"a.csv", start + flags}, {"pjm_constraints 2024-03-14T13:00-04:00 true false true"});
  expect_refusal({"a.csv", start + "1,2,"},
                 {"column central: \"2\" is not a flag", "column western: it is empty"});
  const std::string generator = "effective,generator,class,capacity_mw,in_service\n2024-03-14,G\u00A01,";
  expect_rows({"a.csv", generator + "Run of River,5,6/15/65"},
              {"generators 2024-03-14 G 1 run_of_river 5 1965-06-15 _"}, {"read as 1940 to 2039"});
  expect_refusal({"a.csv", generator + "wnid,5,1965-06-15"}, {"Did you mean wind?"});
  expect_rows({"da_schedules.csv", "hour,transaction,requested_mw,scheduled_mw\n2024-03-14 13:00,T1,5,#N/A"},
              {"da_schedules 2024-03-14T13:00-04:00 T1 5 _ _"},
              {"\"#N/A\" in scheduled_mw was read as empty"});
}

TEST(Typed, Zones) {
  for (const auto& [text, zone] : std::map<std::string, std::string>{{"J", "N.Y.C."},
                                                                     {"Zone j", "N.Y.C."},
                                                                     {"nyc", "N.Y.C."},
                                                                     {"61761", "N.Y.C."},
                                                                     {"a", "WEST"},
                                                                     {"Hudson Valley", "HUD VL"},
                                                                     {"MHK_VL", "MHK VL"},
                                                                     {"Long Island", "LONGIL"},
                                                                     {"61844", "H Q"}})
    expect_rows(one_load(text, "1"), {load(kHour, "1", zone)}, {"as " + zone});
  for (const char* other : {"L", "A1", "6 1761", "WEST 2", "Zone"})
    expect_rows(one_load(other, "1"), {load(kHour, "1", other)});
  expect_rows(one_load("J", "1", {"names-as-written=yes"}), {load(kHour, "1", "J")});
}

TEST(Typed, ANewSpellingOfAHeldNameIsNoticed) {
  scenario::MemoryEvents events = no_inputs();
  load_into(events, "a.csv", one_load("Bus One", "1").bytes);
  EXPECT_THAT(load_into(events, "b.csv", one_load("Bus Two", "1").bytes), IsEmpty());
  EXPECT_THAT(
      load_into(events, "c.csv", one_load("BUS-ONE", "1").bytes),
      ElementsAre(HasSubstr("c.csv, row 2: \"BUS-ONE\" is new to zone_loads, which holds \"Bus One\"")));
}

TEST(Typed, ZonesInOtherSpellings) {
  const auto zone = [](const std::string& name) {
    return Sample{"zone_loads.csv", fmt::format("hour,zone,mwh\n2024-07-15T01:00-04:00,\"{}\",1\n", name)};
  };
  for (const char* name : {"61761.0", "61,761", "J - New York City", "Zone J \u2013 NYC", "N.Y.C. (J)",
                           "NYISO Zone J", "J: N.Y.C. (61761)", "ZoneJ"})
    expect_rows(zone(name), {"zone_loads 2024-07-15T01:00-04:00 N.Y.C. 1"}, {"zones were read"});
  for (const char* name : {"61761.5", "JK", "J Street", "WEST CENTRAL", "N.Y.C._LONGIL"})
    expect_rows(zone(name), {fmt::format("zone_loads 2024-07-15T01:00-04:00 {} 1", name)});
  for (const char* name : {"Zone G - Hudson Val", "Hud Valley", "6.1758E4"})
    expect_rows(zone(name), {fmt::format("zone_loads 2024-07-15T01:00-04:00 {} 1", name)},
                {"If it is HUD VL"});
  expect_refusal(zone("A - New York City"), {"row 2, column zone", "names two zones"});
}

TEST(Typed, SpellingsOfOneNameAreNoticedWhereverTheyStand) {
  const std::string head = "hour,lse,zone,da_mwh,actual_mwh\n";
  scenario::MemoryEvents events = no_inputs();
  EXPECT_THAT(load_into(events, "loads.csv",
                        head + "2024-07-16 01:00,Acme,WEST,1,1\n2024-07-15 02:00,ACME,NORTH,1,1\n2024-07-15 "
                               "02:00,Big Co,NORTH,1,1\n"),
              ElementsAre(HasSubstr(
                  "loads.csv, row 3: \"ACME\" is new to loads, beside \"Acme\" in loads.csv, row 2")));
  EXPECT_THAT(load_into(events, "loads.csv",
                        head + "2024-09-01 01:00,BIG CO.,WEST,1,1\n2024-09-01 01:00,ACME,WEST,1,1\n"),
              ElementsAre(HasSubstr("\"BIG CO.\" is new to loads, which holds \"Big Co\"")));
  EXPECT_THAT(load_into(events, "loads.csv", head + "2025-01-01 01:00,Big Co,WEST,1,1\n"), IsEmpty());
}

TEST(Times, Spellings) {
  for (const char* text :
       {"2024-03-14T13:00-04:00", "2024-03-14T17:00:00.000Z", "2024-03-14 17:00 UTC", "2024-03-14 18:00+0100",
        "2024/03/14 13:00:00", "3/14/2024 1:00 PM", "3/14/24 13:00", "03-14-2024 1pm", "14-Mar-2024 13:00",
        "\"Thu, March 14, 2024 13:00 EDT\"", "3.14.2024 13:00"})
    expect_rows(timed("hour", {text}), loads({kHour}));
  expect_rows(timed("date,time", {"3/14/2024,1:00 PM"}), loads({kHour}));
  expect_rows(timed("hour", {"3/14/2024", "3/14/2024 12:00 PM"}),
              loads({"2024-03-14T00:00-04:00", "2024-03-14T12:00-04:00"}));
  for (const char* text :
       {"2024-03-14 13:30", "2024-03-14", "1024-03-14 13:00", "24-03-14 13:00", "3/14/2024 13:00 PST"})
    expect_refusal(timed("hour", {text}), {"row 2, column hour"});
  expect_refusal(timed("hour", {"45365.5416667"}), {"Format the column as a date"});
  for (const char* month : {"2024-04", "Apr-2024", "4/2024", "2024-04-01"})
    expect_rows({"prime_rates.csv", "month,percent\n"s + month + ",8.5%"}, {"prime_rates 2024-04-01 8.5"});
  expect_rows({"interest_rates.csv", "quarter,percent\n2024 Q2,8.5"}, {"interest_rates 2024-04-01 8.5"});
}

TEST(Times, TheClockInAHeadingOrOption) {
  expect_rows(timed("hour_utc", {"2024-03-14 17:00"}), loads({kHour}));
  expect_rows(timed("Hour (UTC-05:00)", {"2024-03-14 12:00"}), loads({kHour}));
  expect_rows(timed("Date (UTC),Hour Beginning", {"2024-03-14,17"}), loads({kHour}));
  expect_rows(timed("hour", {"2024-03-14 17:00"}, {"timezone=utc"}), loads({kHour}));
  expect_rows(timed("hour", {"2024-03-14 12:00"}, {"timezone=est"}), loads({kHour}));
  expect_refusal(timed("Hour (EST)", {"2024-03-14 13:00"}), {"not in force", "--timezone eastern"});
  expect_rows(timed("Hour (EST)", {"2024-03-14 13:00"}, {"timezone=eastern"}), loads({kHour}));
  expect_rows(timed("Hour (EST)", {"2024-03-14 12:00"}, {"timezone=est"}), loads({kHour}));
  expect_refusal(timed("Hour (CST)", {"2024-03-14 12:00"}), {"headed as \"cst\""});
  expect_refusal({"rt_schedules.csv", "start_ept,end_utc,transaction,requested_mw\n"}, {"different clocks"});
}

TEST(Times, DayAndMonth) {
  const Strings march = loads({"2024-03-04T10:00-05:00"});
  const Strings april = loads({"2024-04-03T10:00-04:00"});
  expect_rows(timed("hour", {"03/04/2024 10:00"}), march, {"read month first"});
  expect_rows(timed("hour", {"03/04/2024 10:00"}, {"dates=day-first"}), april, {"read day first"});
  expect_rows(timed("hour", {"03/04/2024 10:00", "13/04/2024 10:00"}),
              loads({"2024-04-03T10:00-04:00", "2024-04-13T10:00-04:00"}), {"read day first"});
  expect_refusal(timed("hour", {"03/14/2024 10:00", "13/04/2024 10:00"}), {"row 3", "--dates"});
  expect_refusal(timed("hour", {"01/04/2024 10:00", "02/04/2024 10:00"}), {"follow one another", "--dates"});
  expect_refusal(timed("hour", {"03.04.2024 10:00"}), {"row 2, column hour", "--dates month-first"});
  const std::string european = "hour;zone;mwh\n03/04/2024 10:00;WEST;1,0\n";
  expect_refusal({"a.csv", european}, {"row 2, column hour", "--dates day-first"});
  expect_rows({"a.csv", european, {"dates=month-first"}}, march);
  expect_rows({"a.csv", replace_all(european, "/", ".")}, april, {"read day first"});
}

TEST(Times, HourEnding) {
  const Strings edges = loads({"2024-03-14T00:00-04:00", "2024-03-14T23:00-04:00"});
  const Strings inferred{"named by its end"};
  expect_rows(timed("Date,Hour Ending", {"3/14/2024,1", "3/14/2024,24"}), edges);
  expect_rows(timed("date,hour", {"3/14/2024,1", "3/14/2024,24"}), edges, inferred);
  expect_rows(timed("date,hour", {"3/14/2024,0", "3/14/2024,23"}), edges);
  expect_rows(timed("hour", {"3/14/2024 01:00", "3/14/2024 24:00"}), edges, inferred);
  expect_rows(timed("Hour Ending", {"3/14/2024 01:00", "3/15/2024 00:00"}), edges);
  expect_rows(timed("Period Ending", {"3/14/2024 14:00"}, {"column=hour=Period Ending"}), loads({kHour}));
  expect_rows(timed("date,hour", {"3/14/2024,HE14"}), loads({kHour}), inferred);
  expect_refusal(timed("date,hour", {"3/14/2024,14"}), {"row 2, column hour", "--hours ending"});
  expect_rows(timed("date,hour", {"3/14/2024,13"}, {"hours=beginning"}), loads({kHour}));
  expect_refusal(timed("hour", {"3/14/2024 00:00", "3/14/2024 24:00"}), {"--hours ending"});
  expect_refusal(timed("date,HE", {"3/14/2024,25"}), {"has no hour ending 25"});
  expect_refusal(timed("date,HB", {"3/14/2024,13"}, {"hours=ending"}), {"disagrees with --hours ending"});
  expect_rows(timed("date,HB", {"3/14/2024,14"}, {"hours=ending", "column=hour=HB"}), loads({kHour}),
              inferred);
}

Strings on(const std::string& prefix, const Strings& rests) {
  Strings texts;
  for (const std::string& rest : rests) texts.push_back(prefix + rest);
  return texts;
}

TEST(ClockChanges, Autumn) {
  const Strings hours =
      loads(on("2024-11-03T", {"00:00-04:00", "01:00-04:00", "01:00-05:00", "02:00-05:00", "23:00-05:00"}));
  expect_rows(timed("hour", on("2024-11-03 ", {"0:00", "1:00", "1:00", "2:00", "23:00"})), hours);
  expect_rows(
      timed("hour,tz", on("2024-11-03 ", {"0:00,EDT", "1:00,EDT", "1:00,EST", "2:00,EST", "23:00,EST"})),
      hours);
  expect_rows(timed("hour ending", on("2024-11-03 ", {"1:00", "2:00", "2:00", "3:00", "24:00"})), hours);
  expect_rows(
      timed("hour ending", on("2024-11-03 ", {"1:00 EDT", "1:00 EST", "2:00 EST", "3:00 EST", "24:00 EST"})),
      hours);
  for (const Strings& numbers : {Strings{"1", "2", "3", "4", "25"},
                                 {"1", "2", "2", "3", "24"},
                                 {"1", "2", "2*", "3", "24"},
                                 {"1", "2", "25", "3", "24"}})
    expect_rows(timed("date,HE", on("2024-11-03,", numbers)), hours);
  for (const Strings& numbers : {Strings{"0", "1", "2", "3", "24"}, {"0", "1", "25", "2", "23"}})
    expect_rows(timed("date,HB", on("2024-11-03,", numbers)), hours);
  expect_rows(timed("date,HE,tz", on("2024-11-03,", {"1,EDT", "2,EDT", "3,EST", "4,EST", "25,EST"})), hours);
  expect_refusal(timed("date,HE", on("2024-11-03,", {"1", "2", "3", "24"})), {"25 hours", "--hour-numbers"});
  expect_rows(timed("date,HE", {"2024-11-03,4"}, {"hour-numbers=count"}), loads({"2024-11-03T02:00-05:00"}));
  expect_rows(timed("date,HE", {"2024-11-03,4"}, {"hour-numbers=clock"}), loads({"2024-11-03T03:00-05:00"}));
}

TEST(ClockChanges, TheRepeatedHourWithoutOrder) {
  const std::string first = "2024-11-03T01:00-04:00";
  const std::string second = "2024-11-03T01:00-05:00";
  expect_refusal(timed("hour", {"2024-11-03 1:00"}), {"row 2, column hour", "--repeated-hour first"});
  expect_rows(timed("hour", {"2024-11-03 1:00"}, {"repeated-hour=first"}), loads({first}));
  Sample mixed = timed("hour", {"2024-11-03 1:00", "2024-11-03 1:00"}, {"repeated-hour=second"});
  mixed.bytes += "2024-11-03 1:00,NORTH,3\n";
  expect_rows(mixed, {load(first, "1"), load(second, "3", "NORTH"), load(second, "2")});
  const Strings backwards = on("2024-11-03 ", {"2:00", "1:00", "1:00"});
  expect_refusal(timed("hour", backwards), {"--repeated-hour"});
  expect_rows(timed("hour", backwards, {"repeated-hour=second"}),
              {load(first, "3"), load(second, "2"), load("2024-11-03T02:00-05:00", "1")});
}

TEST(ClockChanges, Spring) {
  const Strings hours =
      loads(on("2024-03-10T", {"00:00-05:00", "01:00-05:00", "03:00-04:00", "23:00-04:00"}));
  expect_rows(timed("hour", on("2024-03-10 ", {"0:00", "1:00", "3:00", "23:00"})), hours);
  expect_rows(timed("hour ending", on("2024-03-10 ", {"1:00 EST", "3:00 EDT", "4:00 EDT", "24:00 EDT"})),
              hours);
  for (const Strings& numbers : {Strings{"1", "2", "4", "24"}, {"1", "3", "4", "24"}, {"1", "2", "3", "23"}})
    expect_rows(timed("date,HE", on("2024-03-10,", numbers)), hours);
  expect_refusal(timed("hour", {"2024-03-10 2:00"}),
                 {"row 2, column hour", "does not exist", "--timezone est"});
  expect_refusal(timed("date,HE", on("2024-03-10,", {"1", "2", "3", "24"})),
                 {"row 4, column HE", "does not exist"});
  expect_rows(timed("hour", {"2006-03-12 2:00"}), loads({"2006-03-12T02:00-05:00"}));
  expect_refusal(timed("hour", {"2006-04-02 2:00"}), {"does not exist"});
}

TEST(Times, Intervals) {
  const auto schedules = [](const std::string& rows, Strings options = {}) {
    return Sample{"rt_schedules.csv", "date,start,end,transaction,requested_mw\n" + rows, std::move(options)};
  };
  expect_rows(
      schedules("2024-11-03,1:00,1:30,T,1\n2024-11-03,1:30,1:00,T,2\n2024-11-03,1:00,2:00,T,3\n2024-11-03,22:"
                "30,0:00,T,4\n"),
      on("rt_schedules 2024-11-03T",
         {"01:00-04:00 0-1800 T 1 _ _ _", "01:00-04:00 1800-3600 T 2 _ _ _", "01:00-05:00 0-3600 T 3 _ _ _",
          "22:00-05:00 1800-3600 T 4 _ _ _", "23:00-05:00 0-3600 T 4 _ _ _"}));
  const std::string row = "2024-03-14,13:00,13:05,T,1\n";
  const std::string instant = "2024-03-14,13:05,13:05,T,2\n";
  expect_refusal(schedules(row + instant), {"row 3, column end", "dropped the seconds", "--duplicates"});
  expect_rows(schedules(row + instant, {"duplicates=first"}),
              {"rt_schedules 2024-03-14T13:00-04:00 0-300 T 1 _ _ _"}, {"no length"});
  expect_refusal(schedules(row + "2024-03-14,13:04,13:10,T,1\n"), {"row 3", "overlaps", "row 2"});
  expect_refusal(schedules("2024-03-14,13:05,13:00,T,1\n"), {"ends before it starts"});
}

}  // namespace
}  // namespace tieout::test
