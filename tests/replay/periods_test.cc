// Rules of a user's own, across periods and versions.

#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

class OwnRules : public testing::Test, public Workspace {
 protected:
  OwnRules() { init(); }

  void add(const std::string& name, const std::string& effective, const std::string& body) const {
    write("own.rule", "language 1 rule " + name + " \"\" effective " + effective + "\n" + body);
    ok("tieout rules add own.rule");
  }
  void load(const std::string& table, const std::string& text) const {
    write(table + ".csv", text);
    ok("tieout ingest " + table + ".csv");
  }
  Strings amounts(const std::string& period) const {
    return columns(ok("tieout replay --format csv --period " + period), {"amount"});
  }

  const std::string meters_ = "table meters per hour { key site mwh: MWh }\n";
};

TEST_F(OwnRules, ALineThatFindsNothingTheDayBeforeCanBeBundled) {
  add("rates", "2010-01-01", "parameter p = 1 $/MWh each hour { price = p }");
  ok("tieout rules add rates --effective 2010-11-01 --set p=2");
  add("site", "2010-01-01", meters_ + R"(each hour, site in meters {
    total = previous(total, 0 MWh) + meters.mwh
    now = meters.mwh
    charge carried { payer: site payee: "ISO" quantity: total rate: rates.price }
    charge stepped { payer: site payee: "ISO" quantity: previous(now) otherwise 1 MWh rate: rates.price } })");
  load("meters", "hour,site,mwh\n2010-11-01T00:00,A,5\n");
  ok("tieout invoice --period 2010-11");
  for (const auto& [charge, amount] :
       std::map<std::string, std::string>{{"carried", "10.00"}, {"stepped", "2.00"}}) {
    ok("tieout bundle " + charge + "/A/2010-11-01T00:00 --invoice 2010-11.v1 --out line.bundle");
    EXPECT_THAT(columns(ok("tieout verify line.bundle --format csv"), {"amount"}), ElementsAre(amount));
  }
}

TEST_F(OwnRules, ADailyLineIsTheSameInItsFirstHourAlone) {
  add("site", "2010-01-01",
      meters_ + R"(each day, site in meters { charge fee { payer: site payee: "ISO" amount: 10 $ } })");
  load("meters", "hour,site,mwh\n2010-11-01T10:00,A,5\n");
  EXPECT_THAT(amounts("2010-11-01"), ElementsAre("10.00"));
  EXPECT_THAT(amounts("2010-11-01T00:00"), ElementsAre("10.00"));
}

TEST_F(OwnRules, WhatHoldsAllDayIsStillEachKeysAndEachDaysOwn) {
  add("site", "2010-01-01", meters_ + R"(table fees per day { key site fee: $ parts: number }
    each hour, site in meters {
      each_part = fees.fee / fees.parts
      charge fee { payer: site payee: "ISO" amount: each_part * 2 + meters.mwh * 1 $/MWh } })");
  load("fees",
       "day,site,fee,parts\n2010-11-01,A,10,1\n2010-11-01,B,20,3\n2010-11-02,A,30,1\n2010-11-02,B,40,1\n2010-"
       "11-03,A,1,0\n");
  load("meters",
       "hour,site,mwh\n2010-11-01T21:00,B,1\n2010-11-01T22:00,A,2\n2010-11-01T22:00,B,3\n2010-11-01T23:00,A,"
       "4\n"
       "2010-11-02T00:00,A,5\n2010-11-02T01:00,B,6\n2010-11-03T04:00,A,7\n2010-11-03T09:00,A,8\n");
  EXPECT_THAT(amounts("2010-11-01..2010-11-02 --threads 1"),
              ElementsAre("14.33", "22.00", "16.33", "24.00", "65.00", "86.00"));
  EXPECT_THAT(refused("tieout replay --period 2010-11-03 --threads 1"),
              AllOf(HasSubstr("T04:00"), HasSubstr("T09:00")));
}

TEST_F(OwnRules, AFaultThatHoldsAllDayIsReportedForEveryHour) {
  add("site", "2010-01-01", R"(table sites effective { key site fee: $ parts: number }
    each day, site in sites { early = sum(each_part for each hour where clock_hour < 1) }
    each hour, site in sites {
      each_part = sites.fee / sites.parts
      charge fee { payer: site payee: "ISO" amount: early + each_part } })");
  load("sites", "effective,site,fee,parts\n2010-11-01,A,10,0\n");
  for (const std::string threads : {"1", "4"})
    EXPECT_THAT(refused("tieout replay --period 2010-11-01..2010-11-02 --threads " + threads),
                HasSubstr("48 hours"));
}

TEST_F(OwnRules, ADailySumFollowsEveryChangeInItsRowsAndItsDay) {
  add("site", "2010-01-01", R"(table sites effective { key site fee: $ }
    table units effective { key unit size: number built: date }
    each day, site in sites {
      fleet = sum(unit.size for unit in units)
      running = sum(unit.size for unit in units where unit.built <= day)
      charge all_units { payer: site payee: "ISO" amount: fleet * sites.fee }
      charge built_units { payer: site payee: "ISO" amount: running * sites.fee } })");
  load("sites", "effective,site,fee\n2010-11-01,A,1\n2010-11-04,A,10\n");
  load("units",
       "effective,unit,size,built\n2010-11-01,U,2,2000-01-01\n2010-11-01,V,3,2010-11-02\n2010-11-03,U,4,2000-"
       "01-01\n2010-11-05,W,1,2000-01-01\n");
  EXPECT_THAT(
      amounts("2010-11-01..2010-11-05 --threads 1"),
      ElementsAre("5.00", "2.00", "5.00", "5.00", "7.00", "7.00", "70.00", "70.00", "80.00", "80.00"));
}

TEST_F(OwnRules, ANameIsQuotedInCsvWhereverItsCommaOrQuoteStands) {
  add("site", "2010-01-01",
      meters_ + R"(each hour, site in meters { charge fee { payer: site payee: "ISO" amount: 1 $ } })");
  std::set<std::string> names;
  std::string rows = "hour,site,mwh\n";
  for (const size_t size : {1UL, 3UL, 4UL, 7UL, 8UL, 9UL, 16UL, 17UL, 23UL, 24UL, 33UL}) {
    for (size_t at = 0; at < 2 * size; ++at) {
      const std::string name = std::string(size, 'A').replace(at / 2, 1, at % 2 == 0 ? "," : "\"");
      names.insert(name);
      rows += "2010-11-01T00:00,\"" + replace_all(name, "\"", "\"\"") + "\",1\n";
    }
  }
  load("meters", rows);
  EXPECT_THAT(columns(ok("tieout replay --format csv --period 2010-11-01"), {"payer"}),
              testing::ElementsAreArray(names));
}

TEST_F(OwnRules, AValueIsNotCarriedToAVersionWithItsKeysInAnotherOrder) {
  const auto rule = [](const std::string& keys) {
    return "table paths per day { key from key to fee: $ }\neach day, " + keys + R"( in paths {
      total = previous(total, 0 $) + paths.fee
      charge toll { payer: from payee: to amount: total } })";
  };
  add("tolls", "2010-01-01", rule("from, to"));
  load("paths", "day,from,to,fee\n2010-11-01,A,B,100\n2010-11-02,A,B,1\n2010-11-02,B,A,2\n");
  EXPECT_THAT(amounts("2010-11-02"), ElementsAre("101.00", "2.00"));
  add("tolls", "2010-11-02", rule("to, from"));
  EXPECT_THAT(refused("tieout replay --period 2010-11-02"), HasSubstr("defines otherwise"));
}

TEST_F(OwnRules, ARowOfOneTableIsNotTakenForAnothers) {
  const std::string tables = "table old per day { mw: MW } table fees per day { fee: $ }\n";
  add("own", "2010-01-01", tables + "each day { row = old }");
  add("own", "2010-11-02", tables + R"(each day in fees { row = fees
    charge fee { payer: "A" payee: "B" amount: row.fee on add_days(day, -1) } })");
  load("old", "day,mw\n2010-11-01,777\n");
  load("fees", "day,fee\n2010-11-02,1\n");
  EXPECT_THAT(refused("tieout replay --period 2010-11-02"), HasSubstr("defines otherwise"));
}

TEST(Holes, HoursWithNoRowsAreNamedForTheRuleAndForEachSubject) {
  const Workspace work;
  work.init_with_demo();
  const std::string period = std::string(" --rule energy --period ") + kDemoPeriod;
  EXPECT_THAT(work.expect(0, "tieout replay" + period).err, IsEmpty());
  EXPECT_THAT(work.ok("tieout status" + period), HasSubstr("No gaps for energy."));

  work.ok("tieout retract loads --period 2010-11-07 --reason lost");
  work.ok("tieout retract loads 'lse=Harbor Power' --period 2010-11-08T05:00 --reason lost");
  const auto all =
      HasSubstr("energy has nothing to charge in 2010-11-07T00:00-04:00..2010-11-07T23:00-05:00 (25 hours)");
  const auto one = HasSubstr("energy has no row for Harbor Power:N.Y.C. in 2010-11-08T05:00-05:00.");
  for (const std::string command : {"replay", "replay --threads 1", "invoice"})
    EXPECT_THAT(work.expect(0, "tieout " + command + period).err, AllOf(all, one)) << command;
  EXPECT_THAT(work.expect(0, "tieout replay --party 'Lakeside Co-op'" + period).err,
              AllOf(all, Not(HasSubstr("Harbor"))));
  EXPECT_THAT(work.ok("tieout status" + period),
              AllOf(HasSubstr("energy has no row for Harbor Power"), Not(HasSubstr("No gaps"))));
}

}  // namespace
}  // namespace tieout::test
