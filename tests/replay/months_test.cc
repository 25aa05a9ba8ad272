// Monthly lines: in parts of a month, on weekly invoices, across amendments, and with holes.

#include <fmt/core.h>

#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

/// Site A takes 1 MWh in each of February 2010's 672 hours, at $2, and pays 10% on that for the month.
class Months : public testing::Test, public Workspace {
 protected:
  Months() {
    init();
    ok(adding("power", R"(parameter price = 2 $/MWh
        table meters per hour { key site key meter mwh: MWh }
        each hour, site in meters {
          used = sum(row.mwh for row in meters[site])
          charge power { payer: site payee: "ISO" quantity: used rate: price }
        })"));
    ok(adding("levy", "parameter part = 0.1\n" + monthly("levy", "billed(power.power) * part")));
    std::string rows = "hour,site,meter,mwh\n";
    for (int hour = 0; hour < 672; ++hour)
      rows += fmt::format("2010-02-{0:02}T{1:02}:00,A,east,0.25\n2010-02-{0:02}T{1:02}:00,A,west,0.75\n",
                          hour / 24 + 1, hour % 24);
    write("meters.csv", rows);
    ok("tieout ingest meters.csv");
  }

  std::string adding(const std::string& name, const std::string& body) const {
    write(name + ".rule", "language 2\nrule " + name + " \"Agreed\" effective 2010-01-01\n" + body + "\n");
    return "tieout rules add " + name + ".rule";
  }
  static std::string monthly(const std::string& charge, const std::string& amount) {
    return fmt::format(
        "each month, site in meters {{ charge {} {{ payer: site payee: \"ISO\" amount: {} }} }}", charge,
        amount);
  }
  Strings amounts(const std::string& options) const {
    return columns(ok("tieout replay --format csv " + options), {"amount"});
  }
};

TEST_F(Months, OnlyThePartWithTheFirstHourHasTheLineAndBothSaySo) {
  EXPECT_THAT(amounts("--period 2010-02 --rule levy"), ElementsAre("134.40"));
  EXPECT_THAT(amounts("--period 2010-02-01T00:00 --rule levy"), ElementsAre("134.40"));
  EXPECT_THAT(amounts("--period 2010-02-02..2010-02-28 --rule levy"), IsEmpty());
  EXPECT_THAT(expect(0, "tieout replay --period 2010-02-01").err, HasSubstr("(levy) is for all of 2010-02"));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-02-02").err,
              HasSubstr("first hour of 2010-02, which this period does not have"));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-02").err, Not(HasSubstr("monthly")));
}

TEST_F(Months, AMonthsRowOutlastsTheDaysThatAreAddedUpBesideIt) {
  const std::string block = R"(table terms effective { key site  fee: $ }
      each month, site in terms { row = terms  due_now = {}
        charge fee { payer: site payee: "ISO" amount: due_now } })";
  ok(adding("fee", replace_all(block, "{}", "max(row.fee for each day)")));
  write("later.rule", "language 2\nrule fee \"Agreed\" effective 2010-11-15\n" +
                          replace_all(block, "{}", "previous(due_now, 1 $) + row.fee"));
  write("terms.csv", "effective,site,fee\n2010-10-01,A,7\n");
  ok("tieout rules add later.rule && tieout ingest terms.csv");
  EXPECT_THAT(amounts("--period 2010-12 --rule fee"), ElementsAre("14.00"));
}

TEST_F(Months, AShareNeedsEveryoneOfACompleteTableWhoeverAndWhateverDayIsAskedFor) {
  ok(adding("pool", R"(table members per hour complete { key site  mwh: MWh }
      each hour, site in members { charge pool { payer: site payee: "ISO" amount: share(100 $, members.mwh) } })"));
  write("members.csv", "hour,site,mwh\n2010-02-01T00:00,A,1\n2010-02-01T00:00,B,3\n2010-02-02T00:00,A,1\n");
  ok("tieout ingest members.csv");
  EXPECT_THAT(amounts("--period 2010-02-01T00:00 --rule pool --party A"), ElementsAre("25.00"));
  for (const char* whose : {"", " --party A", " --subject A"})
    EXPECT_THAT(refused(std::string("tieout invoice --period 2010-02-02T00:00 --rule pool") + whose),
                HasSubstr("members has no row for B"));
}

TEST_F(Months, AHoleInACompleteTableThatNoChargeReadsRefusesNothing) {
  ok(adding("two", R"(table other per hour complete { key site  mwh: MWh }
      parameter fee = 3 $
      each hour, site in other { used = other.mwh })"));
  ok(adding("fees", monthly("fee", "two.fee")));
  write("other.csv", "hour,site,mwh\n2010-02-01T00:00,A,1\n");
  ok("tieout ingest other.csv");
  EXPECT_THAT(amounts("--period 2010-02 --rule fees"), ElementsAre("3.00"));
}

TEST_F(Months, EachPayerIsTaxedOnItsOwnHoursAndSeesNoOthersMeter) {
  ok(adding("let", R"(table lets effective { key site  firm: text }
      table firms effective { key firm  taxed: flag }
      each hour, site in meters { charge rent { payer: lets.firm payee: "ISO" amount: power.used * 1 $/MWh } }
      each month, firm in firms { charge duty { payer: firm payee: "State" amount: billed(rent[payer: firm]) / 2 } })"));
  write("lets.csv", "effective,site,firm\n2010-01-01,A,Ash\n2010-02-03,A,Birch\n");
  write("firms.csv", "effective,firm,taxed\n2010-01-01,Ash,yes\n2010-01-01,Birch,yes\n");
  ok("tieout ingest lets.csv firms.csv");
  // Ash has 48 hours, and Birch the other 624.
  EXPECT_THAT(amounts("--period 2010-02 --rule let --party State"), ElementsAre("24.00", "312.00"));
  EXPECT_THAT(ok("tieout explain duty/Ash/2010-02"), HasSubstr("96 rows of meters"));
  ok("tieout workpaper duty/Ash/2010-02 --out a.xlsx && tieout bundle duty/Ash/2010-02 --out a.bundle");
  EXPECT_THAT(columns(ok("tieout verify a.bundle --format csv"), {"amount"}), ElementsAre("24.00"));
  ok("tieout retract meters site=A --period 2010-02-20T05:00 --reason lost");
  EXPECT_THAT(amounts("--period 2010-02 --rule let --subject Ash"), ElementsAre("24.00"));
  EXPECT_THAT(refused("tieout explain duty/Birch/2010-02"), HasSubstr("2010-02-20T05:00"));
}

TEST_F(Months, ATotalThatFillsItsHolesSaysHowMany) {
  ok(adding("east", monthly("east", R"(sum(meters[site, "east"].mwh otherwise 0 for each hour) * 4 $/MWh)")));
  ok("tieout retract meters meter=east --period 2010-02-20 --reason lost");
  EXPECT_THAT(ok("COLUMNS=200 tieout explain east/A/2010-02"),
              AllOf(HasSubstr("$648.00"), HasSubstr("sparse: meters has no row in 24 hours")));
}

TEST_F(Months, AStatementMayDateAMonthlyChargeOnAnyDayOfIt) {
  write("bill.csv", "day,charge,subject,amount\n2010-02-28,levy,A,134.40\n");
  ok("tieout reconcile bill.csv --period 2010-02 --rule levy");
}

TEST_F(Months, AMonthWithNoRowOfAMonthlyTableIsWarnedOf) {
  write("capacity_obligations.csv",
        "month,lse,locality,kw,price\n2010-01-01,A,NYC,10,2\n2010-03-01,A,NYC,10,2\n");
  write("posted_rates.csv", "month,item,rate\n2010-01-01,ntac,1\n");
  write("loads.csv",
        "hour,lse,zone,da_mwh,actual_mwh\n2010-01-31T23:00,A,WEST,1,1\n2010-02-01T00:00,A,WEST,1,1\n");
  ok("tieout ingest capacity_obligations.csv posted_rates.csv loads.csv");
  EXPECT_THAT(
      expect(0, "tieout replay --period 2010-01..2010-03 --rule capacity").err,
      AllOf(HasSubstr("capacity has nothing to charge in 2010-02-01"), HasSubstr("capacity is unconfirmed")));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-01 --rule capacity").err, Not(HasSubstr("warning")));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-01-31T23:00..2010-02-01T00:00 --rule services").err,
              HasSubstr("posted_rates has no rows in 2010-02-01T00:00"));
}

TEST_F(Months, WeeklyInvoicesBillItOnceAndALateCorrectionReachesTheFirst) {
  for (const char* week : {"01..2010-02-05", "06..2010-02-12", "13..2010-02-19", "20..2010-02-28"})
    ok(fmt::format("tieout invoice --period 2010-02-{}", week));
  write("meters.csv", "hour,site,meter,mwh\n2010-02-27T10:00,A,east,50.25\n");
  ok("tieout ingest meters.csv --correct late");
  EXPECT_THAT(ok("tieout status | grep 2010-02-05.v1"), HasSubstr("changed: 1 line by $10.00"));
  EXPECT_THAT(ok("tieout diff 2010-02-01..2010-02-05.v1 --format csv"),
              AllOf(HasSubstr("late"), HasSubstr("from 0.25 to 50.25")));
  EXPECT_THAT(
      columns(ok("tieout invoice --period 2010-02 --format csv"), {"charge", "billed_before", "difference"}),
      ElementsAre("levy 134.40 10.00", "power 1344.00 100.00"));
  ok("tieout replay --invoice 2010-02-01..2010-02-05.v1");
}

TEST_F(Months, ItsOwnVersionIsThatOfTheFirstDayAndEachHoursIsThatHours) {
  EXPECT_THAT(expect(0, "tieout rules add levy --effective 2010-02-15 --set part=0.5").err,
              HasSubstr("from 2010-03"));
  EXPECT_THAT(amounts("--period 2010-02 --rule levy"), ElementsAre("134.40"));
  ok("tieout rules add power --effective 2010-02-15 --set price=3");
  // 336 hours at 2 and 336 at 3.
  EXPECT_THAT(amounts("--period 2010-02 --rule levy"), ElementsAre("168.00"));
  ok("tieout invoice --period 2010-02 && tieout bundle levy/A/2010-02-01T00:00 --invoice 2010-02.v1 --out "
     "a.bundle");
  EXPECT_THAT(ok("tieout explain levy/A/2010-02-01T00:00 --bundle a.bundle"),
              AllOf(HasSubstr("$168.00"), HasSubstr("power version 1"), HasSubstr("power version 2")));
}

TEST_F(Months, EveryWayToTotalAMonthRefusesAHoleUnlessItSaysSparse) {
  const Strings totals{"billed(power.power)",
                       "billed(power.power[payer: site])",
                       "sum(power.used for each hour) * 2 $/MWh",
                       "total(power.used) * 2 $/MWh",
                       "sum(sum(row.mwh for row in meters[site]) for each hour) * 2 $/MWh",
                       "sum(sum(power.used for each hour) for each day) * 2 $/MWh",
                       "sum(sum(billed(power.power) for each hour) for each day)"};
  const auto replay = [&](const std::string& amount) {
    adding("draft", monthly("whole", amount));
    return std::string("tieout replay --period 2010-02 --format csv --rule draft --draft draft.rule");
  };
  for (const std::string& total : totals)
    EXPECT_THAT(columns(ok(replay(total)), {"amount"}), ElementsAre("1344.00")) << total;
  // Only one of its two meters lacks the day, so every hour still has a line.
  ok("tieout retract meters meter=east --period 2010-02-10 --reason lost");
  for (const std::string& total : totals) {
    EXPECT_THAT(refused(replay(total)),
                HasSubstr("meters has no row for A:east: 2010-02-10T00:00-05:00..2010-02-10T23:00-05:00"))
        << total;
    EXPECT_THAT(columns(ok(replay("sparse(" + total + ")")), {"amount"}), ElementsAre("1332.00")) << total;
    EXPECT_THAT(ok("COLUMNS=999 tieout explain whole/A/2010-02-01T00:00 --draft draft.rule"),
                HasSubstr("sparse, so a row"))
        << total;
  }
}

TEST_F(Months, AMonthWithNoRowAtAllIsNoZero) {
  ok(adding("flat", "table contracts effective { key site fee: $ }\n" +
                        replace_all(monthly("flat", "contracts.fee + billed(power.power)"), "in meters",
                                    "in contracts")));
  write("contracts.csv", "effective,site,fee\n2010-01-01,B,5\n");
  ok("tieout ingest contracts.csv");
  EXPECT_THAT(refused("tieout replay --period 2010-02 --rule flat"), HasSubstr("meters has no row for B"));
}

TEST_F(Months, ARunningTotalDoesNotStartAgainAfterAHole) {
  ok(adding("running", R"(each day, site in meters {
      so_far = previous(so_far, 0 $) + billed(power.power)
      charge running { payer: site payee: "ISO" when: day_of_month(day) == 28 amount: so_far } })"));
  EXPECT_THAT(amounts("--period 2010-02 --rule running"), ElementsAre("1344.00"));
  ok("tieout retract meters --period 2010-02-10 --reason lost");
  EXPECT_THAT(refused("tieout replay --period 2010-02 --rule running"),
              HasSubstr("meters has no row for A: 2010-02-10"));
}

TEST_F(Months, EachLanguageUsesTheOthersValues) {
  ok(adding("usage", "each month, site in meters { month_mwh = total(power.used) }"));
  write(
      "first.rule",
      "language 1 rule first \"\" effective 2010-01-01 each day, site in meters { kW = usage.month_mwh / 28\n"
      "charge daily { payer: site payee: \"ISO\" quantity: kW rate: 1 $/MWh } }");
  ok("tieout rules add first.rule && " + adding("second", monthly("again", "billed(first.daily)")));
  EXPECT_THAT(amounts("--period 2010-02-09 --rule first"), ElementsAre("24.00"));
  EXPECT_THAT(amounts("--period 2010-02 --rule second"), ElementsAre("672.00"));
}

TEST_F(Months, AWeeksStatementSaysWhereAMonthlyLineMayBe) {
  write("week.csv", "start,end,charge,subject,amount\n2010-02-01,2010-02-05,power,A,240\n");
  ok("tieout statement add week.csv --id W --from ISO --party A");
  EXPECT_THAT(columns(expect(1, "tieout reconcile --statement W --format csv").out, {"charge", "cause"}),
              ElementsAre(HasSubstr("levy missing: ours for the whole month")));
}

}  // namespace
}  // namespace tieout::test
