// Sums, selectors, and a party with several names.

#include <fmt/core.h>

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

/// With GEN, which is paid 150.00 and 50.00 in the first hour.
class Totals : public SmallBooks {
 protected:
  Totals() {
    write("injections.csv",
          fmt::format("hour,generator,location,da_mwh,actual_mwh\n{},GEN,WEST,5,6\n", kFirst));
    ok("tieout ingest injections.csv");
  }
  Strings sums(const std::string& options) const {
    const std::string text = ok("tieout totals --format csv " + options);
    const auto rows = split(trim(text), '\n');
    return {rows.begin(), rows.end()};
  }
};

TEST_F(Totals, OfSomeChargesOrOneCounterparty) {
  EXPECT_THAT(sums("--period 2010-11 --charge rt_energy --by payer"),
              ElementsAre("payer,lines,amount", "ACME,2,200.00", "BOLT,2,-100.00"));
  const std::string between = " --party NYISO --counterparty BOLT --charge da_energy";
  EXPECT_THAT(sums("--period 2010-11" + between), ElementsAre("charge,lines,amount", "da_energy,2,-1200.00"));
  ok("tieout invoice --period 2010-11");
  for (const char* lines : {"tieout replay --period 2010-11", "tieout replay --invoice 2010-11.v1"})
    EXPECT_THAT(columns(ok(lines + between + " --format csv"), {"payer", "amount"}),
                ElementsAre("BOLT 600.00", "BOLT 600.00"));
  for (const std::string command :
       {"totals --period 2010-11", "replay --invoice 2010-11.v1", "diff 2010-11.v1"})
    EXPECT_THAT(refused("tieout " + command + " --charge da_enrgy"), HasSubstr("Did you mean da_energy?"));
  EXPECT_THAT(refused("tieout totals --period 2010-11 --counterparty BOLT"), HasSubstr("--party"));

  // One more MWh ahead is 30.00 more, and 50.00 less in real time.
  correct_load("ACME,WEST,11,12", "schedule");
  EXPECT_THAT(columns(ok("tieout diff 2010-11.v1 --charge rt_energy --format csv"), {"change"}),
              ElementsAre("-50.00"));
  // Only the charge that needs a missing price is refused.
  ok("tieout retract rt_hourly_prices location=WEST --period 2010-11-02 --reason x");
  EXPECT_THAT(sums("--period 2010-11 --charge da_energy"),
              ElementsAre("charge,lines,amount", "da_energy,4,1830.00"));
  refused("tieout totals --period 2010-11 --charge rt_energy");
}

TEST_F(Totals, ByTimeAndByName) {
  EXPECT_THAT(
      sums("--period 2010 --by year,quarter,month,week --party ACME"),
      ElementsAre("year,quarter,month,week,lines,amount", "2010,2010-Q4,2010-11,2010-10-30,4,800.00"));
  EXPECT_THAT(sums("--period 2010-Q4 --by zone,day --party ACME --party GEN"),
              ElementsAre("zone,day,lines,amount", ",2010-11-01,2,-200.00", "WEST,2010-11-01,2,400.00",
                          "WEST,2010-11-02,2,400.00"));
  EXPECT_THAT(sums("--period 2010-11 --by party"),
              ElementsAre("party,lines,amount", "ACME,4,800.00", "BOLT,4,1100.00", "GEN,2,-200.00",
                          "NYISO,10,-1700.00"));
  EXPECT_THAT(sums("--period 2010-11 --by rule,payer"),
              ElementsAre("rule,payer,lines,amount", "energy,ACME,4,800.00", "energy,BOLT,4,1100.00",
                          "supply,NYISO,2,200.00"));
  EXPECT_THAT(sums("--period 2010-11 --by hour --top 1 --party NYISO"),
              ElementsAre("hour,lines,amount", std::string(kSecond) + ",4,-950.00"));
  EXPECT_THAT(refused("tieout totals --period 2010-11 --by zones"), HasSubstr("Did you mean zone?"));
}

TEST_F(Totals, ALineBetweenAPartysOwnNamesIsNothing) {
  ok(adding("inside",
            "each hour, generator in injections { charge inside { payer: \"ACME\" payee: generator amount: 7 "
            "$ } }"));
  EXPECT_THAT(sums("--period 2010-11 --rule inside --party ACME --party GEN"),
              ElementsAre("charge,lines,amount", "inside,1,0.00"));
  EXPECT_THAT(ok("tieout replay --period 2010-11 --party ACME --party GEN"),
              HasSubstr("Net, ACME and GEN pay $600.00."));
  EXPECT_THAT(expect(0, "tieout totals --period 2010-11 --party ACME --party GNE").err,
              HasSubstr("that party, GNE"));
}

TEST_F(Totals, AgainstAnotherPeriodAnInvoiceOrAWhatIf) {
  EXPECT_THAT(sums("--period 2010-11-02 --against 2010-11-01 --by rule --party ACME --party GEN"),
              ElementsAre("rule,lines,amount,before,change", "energy,2,400.00,400.00,0.00",
                          "supply,0,0.00,-200.00,200.00"));
  EXPECT_THAT(
      sums("--period 2010-11-02 --against 2010-11-01 --by hour --party NYISO"),
      ElementsAre("hour,lines,amount,before,change", std::string(kSecond) + ",4,-950.00,-750.00,-200.00"));
  EXPECT_THAT(sums("--period 2010-11-02..2010-11-03 --against 2010-11-01..2010-11-02 --by day --party ACME"),
              ElementsAre("day,lines,amount,before,change", "2010-11-02,2,400.00,400.00,0.00",
                          "2010-11-03,0,0.00,400.00,-400.00"));
  ok("tieout invoice --period 2010-11 --party BOLT");
  correct_price("60", "later");
  EXPECT_THAT(sums("--invoice 2010-11.v1"),
              ElementsAre("charge,lines,amount", "da_energy,2,1200.00", "rt_energy,2,-100.00"));
  EXPECT_THAT(sums("--period 2010-11 --by payee --rule energy --set 'energy.operator=\"ISO\"'"),
              ElementsAre("payee,lines,amount", "ISO,8,1910.00"));
  ok("tieout retract da_prices --period 2010-11-02 --reason lost");
  refused("tieout totals --period 2010-11");
}

TEST_F(Totals, AnInvoiceAndItsReportForSeveralNamesAreNet) {
  const std::string names = " --party ACME --party GEN";
  EXPECT_THAT(ok("tieout invoice --period 2010-11" + names),
              AllOf(HasSubstr("Net, ACME and GEN pay $600.00."), Not(HasSubstr("BOLT"))));
  ok("tieout replay --invoice 2010-11.v1 && tieout report --invoice 2010-11.v1 --out own.html");
  EXPECT_THAT(read("own.html"), AllOf(HasSubstr("da_supply: -$150.00"), HasSubstr("da_energy: $300.00")));
  EXPECT_THAT(
      columns(ok("tieout invoice --period 2010-11 --format csv"), {"payer", "difference"}),
      ElementsAre("ACME 0.00", "ACME 0.00", "BOLT 1200.00", "BOLT -100.00", "NYISO 0.00", "NYISO 0.00"));
  ok("tieout report --invoice 2010-11.v2 --out all.html");
  EXPECT_THAT(read("all.html"), AllOf(HasSubstr("da_supply: -$150.00"), HasSubstr("what NYISO is paid")));
}

TEST_F(Totals, SelectorsStandForLinesWhereverLinesAreTaken) {
  ok("tieout invoice --period 2010-11-01");
  const auto bundled = [&](const std::string& what) {
    ok("tieout bundle --out b.bundle " + what);
    return columns(ok("tieout verify b.bundle --format csv"), {"amount"});
  };
  EXPECT_THAT(bundled("'da_energy/*/2010-11'"), ElementsAre("300.00", "600.00", "300.00", "600.00"));
  EXPECT_THAT(bundled("'*/*/2010' --invoice 2010-11-01.v1 --party GEN"), ElementsAre("150.00", "50.00"));
  EXPECT_THAT(bundled("'*/ACME:WEST/2010-11-02' rt_energy/ACME:WEST/2010-11"),
              ElementsAre("100.00", "300.00", "100.00"));
  EXPECT_THAT(columns(ok("tieout explain 'da_energy/*/2010-11' --bundle b.bundle --format csv"), {"table"}),
              ElementsAre("da_prices", "loads"));
  EXPECT_THAT(ok("tieout explain '*/GEN/2010-11'"),
              AllOf(HasSubstr("pays GEN $150.00"), HasSubstr("pays GEN $50.00")));
  EXPECT_THAT(ok("tieout workpaper 'rt_energy/*/2010-11' --party BOLT --out w.xlsx"), HasSubstr("2 lines"));
  EXPECT_THAT(refused("tieout bundle 'da_enrgy/*/2010-11' --out b.bundle"),
              HasSubstr("Did you mean da_energy?"));
  EXPECT_THAT(refused("tieout workpaper '*/ACNE/2010-11' --out w.xlsx"), HasSubstr("selects no line"));

  refused("tieout bundle --party ACME --out b.bundle " + line("da_energy", "BOLT"));

  const std::string dispute = "tieout dispute open --invoice 2010-11-01.v1 --amount 1 --reason r ";
  refused(dispute + "'*/*/2010-11-02'");
  ok(dispute + "'da_energy/*/2010-11' && " + dispute + "'*/ACME:WEST/2010-11'");
  ok("tieout report --invoice 2010-11-01.v1 --party ACME --out r.html");
  EXPECT_THAT(read("r.html"), AllOf(HasSubstr("*/ACME:WEST/2010-11"), Not(HasSubstr("da_energy/*/"))));
}

}  // namespace
}  // namespace tieout::test
