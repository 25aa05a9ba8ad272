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
