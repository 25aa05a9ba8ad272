#include <random>

#include "tests/evidence/workbooks.h"
#include "tests/ferc/selling_books.h"

namespace tieout::test {
namespace {

class Journal : public SellingBooks {
 protected:
  explicit Journal(bool as_first_release = false) : SellingBooks(as_first_release) {}

  static constexpr const char* kJuly = "--period 2024-07 --party ACME";

  /// "month account amount", a credit being negative.
  Strings entries(const std::string& options = kJuly) const {
    Strings found;
    for (const CsvRow& row : parse_csv(ok("tieout journal --format csv " + options))) {
      EXPECT_NE(row.at("debit").empty(), row.at("credit").empty());
      found.push_back(fmt::format("{} {} {}", row.at("month"), row.at("account"),
                                  row.at("debit").empty() ? "-" + row.at("credit") : row.at("debit")));
    }
    return found;
  }
  /// ACME buys 10 MWh day-ahead at $30, and sells 2 back at $50.
  void buy_and_sell_back() const {
    price(kHour, "WEST", "30", "50");
    take(kHour, "10,8");
  }
  void add_fee() const {
    agree(
        "each hour, lse, zone in loads { charge fee { payer: lse payee: \"NYISO\" quantity: "
        "loads.actual_mwh rate: 2 $/MWh } }");
  }
  void book(const std::string& rows) const {
    load("charge_accounts", "effective,charge,market,account,form1_line", rows);
  }
};

TEST_F(Journal, AnHourThatBuysDayAheadAndSellsInRealTimeGoesToBothAccounts) {
  buy_and_sell_back();
  EXPECT_THAT(entries(), ElementsAre("2024-07 555 300.00", "2024-07 447 -100.00", "2024-07 232 -200.00"));
  EXPECT_THAT(columns(ok(std::string("tieout journal --form1 --format csv ") + kJuly), {"line", "amount"}),
              ElementsAre("1 ", "2 300.00", "3 -100.00", "4 0.00", "5 0.00", "6 ", "46 200.00"));
}

TEST_F(Journal, MegawattHoursDecideAnHourAndNotDollars) {
  // It buys 10 at -$5, and is paid 50.00. Then it sells 2 back at -$20, and pays 40.00.
  price(kHour, "WEST", "-5", "-20");
  take(kHour, "10,8");
  EXPECT_THAT(entries(), ElementsAre("2024-07 555 -50.00", "2024-07 447 40.00", "2024-07 143 10.00"));
}

TEST_F(Journal, ACompanysNamesAreNettedTogetherWithinAMarket) {
  // Day-ahead it buys 10 at $30 and sells 11 at $20: a net sale that costs 80.00. In real time it buys 2 at
  // $50 and sells 2 at $60: no net MWh, and 20.00 received.
  price(kHour, "WEST", "30", "50");
  price(kHour, "BUS", "20", "60");
  take(kHour, "10,12");
  inject(kHour, "11,13");
  EXPECT_THAT(entries("--period 2024-07 --party ACME --party GEN"),
              ElementsAre("2024-07 447 80.00", "2024-07 447 -20.00", "2024-07 232 -60.00"));
}

TEST_F(Journal, EnergyAtAPriceOfZeroStillDecidesItsHour) {
  price(kHour, "WEST", "0", "0");
  price(kHour, "BUS", "20", "0");
  take(kHour, "10,10");
  inject(kHour, "4,4");
  ok("tieout invoice --period 2024-07");
  for (const char* figures : {"--period 2024-07", "--invoice 2024-07.v1"})
    EXPECT_THAT(entries(std::string(figures) + " --party ACME --party GEN"),
                ElementsAre("2024-07 555 -80.00", "2024-07 143 80.00"));
}

TEST_F(Journal, TheRepeatedAutumnHourIsNettedTwice) {
  // The first 01:00 buys 3 in real time at $10, and the second sells 2 at $40. Together they would buy.
  price("2024-11-03T01:00-04:00", "WEST", "0", "10");
  price("2024-11-03T01:00-05:00", "WEST", "0", "40");
  take("2024-11-03T01:00-04:00", "5,8");
  take("2024-11-03T01:00-05:00", "5,3");
  EXPECT_THAT(entries("--period 2024-11 --party ACME"),
              ElementsAre("2024-11 555 30.00", "2024-11 447 -80.00", "2024-11 143 50.00"));
}

TEST_F(Journal, EachMonthBalancesByItself) {
  buy_and_sell_back();
  price("2024-08-31T23:00-04:00", "WEST", "10", "10");
  take("2024-08-31T23:00-04:00", "1,1");
  EXPECT_THAT(entries("--period 2024-Q3 --party ACME"),
              ElementsAre("2024-07 555 300.00", "2024-07 447 -100.00", "2024-07 232 -200.00",
                          "2024-08 555 10.00", "2024-08 232 -10.00"));
}

TEST_F(Journal, AChargeWithNoAccountIsRefusedUntilItHasOne) {
  buy_and_sell_back();
  add_fee();
  EXPECT_THAT(refused(std::string("tieout journal ") + kJuly),
              AllOf(HasSubstr("fee has no account"), HasSubstr("charge_accounts")));
  book("2024-01-01,fee,,575.7,Market fees");
  EXPECT_THAT(entries(), ElementsAre("2024-07 555 300.00", "2024-07 447 -100.00", "2024-07 575.7 16.00",
                                     "2024-07 232 -216.00"));
  EXPECT_THAT(ok(std::string("tieout journal --form1 --format csv ") + kJuly),
              AllOf(HasSubstr("7,Market fees,16.00"), HasSubstr("46,Total,216.00")));
  book("2024-01-01,fee,real-time,575.7,");
  EXPECT_THAT(refused(std::string("tieout journal ") + kJuly), HasSubstr("both a market and an account"));
}

TEST_F(Journal, CapacityStaysOutOfEnergyAndAChartOfAccountsRenumbers) {
  buy_and_sell_back();
  load("capacity_obligations", "month,lse,locality,kw,price", "2024-07,ACME,NYCA,100,3");
  load("chart_of_accounts", "effective,account,number,title", "2024-01-01,555,5010,=Power bought");
  EXPECT_THAT(entries(), ElementsAre("2024-07 5010 300.00", "2024-07 447 -100.00",
                                     "2024-07 555.capacity 300.00", "2024-07 232 -500.00"));
  EXPECT_THAT(ok(std::string("tieout journal --format csv --out j.xlsx ") + kJuly),
              HasSubstr("'=Power bought"));
  EXPECT_EQ(recalculated(*this, "j.xlsx")[0].at("Memo"), "=Power bought: net purchases, day-ahead");
}

TEST_F(Journal, ATrueUpBooksOnlyItsDifferenceInItsMonthOfIssue) {
  buy_and_sell_back();
  ok("tieout invoice --period 2024-07");
  take(kHour, "10,11");
  ok("tieout invoice --period 2024-07");
  EXPECT_THAT(entries("--invoice 2024-07.v1 --party ACME"),
              ElementsAre("2024-07 555 300.00", "2024-07 447 -100.00", "2024-07 232 -200.00"));
  // The sale of 100.00 is taken back, and a purchase of 50.00 takes its place.
  const std::string month(trim(ok("TZ=America/New_York date +%Y-%m")));
  EXPECT_THAT(entries("--invoice 2024-07.v2 --party ACME"),
              ElementsAre(month + " 555 50.00", month + " 447 100.00", month + " 232 -150.00"));
  EXPECT_THAT(run("tieout journal --invoice 2024-07.v1 --party ACME").err,
              HasSubstr("later version, 2024-07.v2"));
}

TEST_F(Journal, AStatementIsBookedAsBilledAndItsSuccessorsByTheirDifference) {
  const auto rows = [](const std::string& real_time) {
    return fmt::format(
        "start,charge,subject,quantity,rate,amount\n{0},da_energy,ACME:WEST,10,31,310\n"
        "{0},rt_energy,ACME:WEST,{1}\n",
        kHour, real_time);
  };
  state("A", rows("-2,50,-100"), "--party ACME --issued 2024-08-07");
  state("B", rows("1,50,50"), "--party ACME --issued 2024-12-06 --replaces A");
  state("C", fmt::format("start,charge,subject,amount\n{},da_energy,ACME:WEST,-10\n", kHour),
        "--party ACME --issued 2025-03-07 --adjusts B");
  EXPECT_THAT(entries("--statement A"),
              ElementsAre("2024-07 555 310.00", "2024-07 447 -100.00", "2024-07 232 -210.00"));
  EXPECT_THAT(entries("--statement B"),
              ElementsAre("2024-12 555 50.00", "2024-12 447 100.00", "2024-12 232 -150.00"));
  EXPECT_THAT(entries("--statement C"), ElementsAre("2025-03 555 -10.00", "2025-03 143 10.00"));
}

TEST_F(Journal, AStatementWithoutMegawattHoursTakesOursOrIsRefused) {
  state("A", fmt::format("start,charge,subject,amount\n{},rt_energy,ACME:WEST,41\n", kHour), "--party ACME");
  EXPECT_THAT(refused("tieout journal --statement A"), HasSubstr("A.csv, row 2"));
  price(kHour, "WEST", "0", "-20");
  take(kHour, "10,8");
  EXPECT_THAT(entries("--statement A"), ElementsAre("2024-07 447 41.00", "2024-07 232 -41.00"));
}

TEST_F(Journal, ADaysTotalOfEnergyIsBookedOnlyIfItsHoursAreAllOnOneSide) {
  buy_and_sell_back();
  state("A", "start,charge,subject,amount\n2024-07-01,rt_energy,ACME:WEST,-101\n", "--party ACME");
  EXPECT_THAT(entries("--statement A"), ElementsAre("2024-07 447 -101.00", "2024-07 143 101.00"));
  price(kNextHour, "WEST", "30", "50");
  take(kNextHour, "10,11");
  EXPECT_THAT(refused("tieout journal --statement A"),
              HasSubstr("some are net purchases and some net sales"));
}

TEST_F(Journal, ACompanysStatementsAreNettedTogetherAndNoneTwice) {
  state_rows("L", {"da_energy,ACME:WEST,100,30,3000"}, "--party ACME");
  state_rows("G", {"da_supply,GEN,60,30,-1800"}, "--party GEN");
  EXPECT_THAT(entries("--statement L --statement G"),
              ElementsAre("2024-07 555 1200.00", "2024-07 232 -1200.00"));
  // With 110 sold the hour turns: the purchase is taken back, and a sale of 300.00 booked.
  state_rows("G2", {"da_supply,GEN,110,30,-3300"}, "--party GEN --replaces G --issued 2024-12-06");
  EXPECT_THAT(entries("--statement L --statement G --statement G2"),
              ElementsAre("2024-07 555 1200.00", "2024-07 232 -1200.00", "2024-12 555 -1200.00",
                          "2024-12 447 -300.00", "2024-12 143 1500.00"));
  state_rows("G3", {"da_supply,GEN,111,30,-3330"}, "--party GEN --replaces G2 --issued 2025-03-07");
  EXPECT_THAT(expect(0, "tieout journal --form1 --statement G --statement G3").err,
              AllOf(HasSubstr("between G and G2 is left out"), HasSubstr("in a later year")));
  state_rows("L2", {"da_energy,ACME:WEST,101,30,3030"}, "--party ACME");
  EXPECT_THAT(refused("tieout journal --statement L --statement L2"), HasSubstr("booked twice"));
}

TEST_F(Journal, MegawattHoursThatAStatementGivesAgainCountOnce) {
  state_rows("A", {"da_energy,ACME:WEST,100,30,3000", "EN,GEN,60,29,-1740", "LOSS,GEN,60,1,-60"},
             "--party ACME --party GEN --charge da_supply=EN --charge da_supply=LOSS");
  state_rows("B", {"EN,GEN,60,1,-60"}, "--party ACME --party GEN --adjusts A --issued 2024-12-06");
  EXPECT_THAT(entries("--statement A"), ElementsAre("2024-07 555 1200.00", "2024-07 232 -1200.00"));
  EXPECT_THAT(entries("--statement B"), ElementsAre("2024-12 555 -60.00", "2024-12 143 60.00"));
}

TEST_F(Journal, OurMegawattHoursStandInOnlyForTheirOwnCharge) {
  buy_and_sell_back();
  state_rows("A", {"da_energy,ACME:WEST,,,300", "da_supply,ACME,100,30,-3000"}, "--party ACME");
  EXPECT_THAT(entries("--statement A"), ElementsAre("2024-07 447 -2700.00", "2024-07 143 2700.00"));
  state_rows("B", {"2024-07-01,da_energy,ACME:WEST,10,,300", "2024-07-01,da_supply,ACME,100,,-3000"},
             "--party ACME");
  EXPECT_THAT(refused("tieout journal --statement B"), HasSubstr("no line of da_supply"));
}

TEST_F(Journal, AQuantitysSignIsReadFromItsRowsOrTheGuessIsSaid) {
  const auto sides = [&](const std::string& id, const std::string& charge, const Strings& figures) {
    Strings rows;
    for (const std::string& one : figures)
      rows.push_back(fmt::format("2024-07-01T1{}:00,{},X,{}", rows.size(), charge, one));
    state_rows(id, rows, "--party ACME");
    const Outcome outcome = expect(0, "tieout journal --hours --format csv --statement " + id);
    return join(columns(outcome.out, {"side"}), " ") +
           (outcome.err.find("bought or sold") == std::string::npos ? "" : ", guessed");
  };
  EXPECT_EQ(sides("unsigned", "rt_energy", {"10,30,300", "10,30,300", "5,40,-200"}),
            "purchase purchase sale");
  EXPECT_EQ(sides("negative", "da_supply", {"-10,-5,50", "-10,-5,50", "-10,30,-300"}), "sale sale sale");
  EXPECT_EQ(sides("turned", "da_supply", {"10,-30,-300", "10,-30,-300", "10,5,50"}), "sale sale sale");
  EXPECT_EQ(sides("bare", "da_supply", {"10,,-300"}), "sale");
  EXPECT_EQ(sides("odd", "da_supply", {"10,-5,50"}), "sale, guessed");
}

TEST_F(Journal, AMistypedPartyChargeOrMarketIsNamed) {
  buy_and_sell_back();
  book("2024-01-01,regulaton,,555.9,");
  EXPECT_THAT(expect(0, std::string("tieout journal --party ACNE ") + kJuly).err,
              AllOf(HasSubstr("Did you mean ACME?"), HasSubstr("Did you mean regulation?")));
  book("2024-01-01,rt_energy,RT,,");
  EXPECT_THAT(refused(std::string("tieout journal ") + kJuly), HasSubstr("Write day-ahead or real-time"));
}

TEST_F(Journal, APartialAccrualSaysWhatItLacks) {
  price(kHour, "WEST", "30", "");
  take(kHour, "10,8");
  EXPECT_THAT(refused(std::string("tieout journal ") + kJuly),
              AllOf(HasSubstr("rt_prices"), HasSubstr("--partial")));
  const Outcome accrual =
      expect(0, std::string("tieout journal --partial --format csv --out j.xlsx ") + kJuly);
  EXPECT_THAT(columns(accrual.out, {"account", "debit", "credit"}),
              ElementsAre("555 300.00 ", "232  300.00"));
  EXPECT_THAT(columns(accrual.out, {"memo"}), testing::Each(HasSubstr("Partial accrual")));
  EXPECT_THAT(accrual.err, HasSubstr("rt_prices"));
  EXPECT_THAT(texts_of(*this, "j.xlsx"), HasSubstr("rt_prices"));
}

TEST_F(Journal, TheWorkbookNetsEachHourWithLiveFormulas) {
  buy_and_sell_back();
  ok(std::string("tieout journal --out j.xlsx ") + kJuly);
  const auto amounts = [&](const std::string& edits) {
    Strings found;
    for (const CsvRow& row : recalculated(*this, "j.xlsx " + edits))
      found.push_back(cents(row.at("Debit")) + " " + cents(row.at("Credit")));
    return found;
  };
  EXPECT_THAT(amounts(""), ElementsAre("300.00 0.00", "0.00 100.00", "0.00 200.00", "300.00 300.00"));
  EXPECT_THAT(amounts("Hours '2024-07|Dollars paid' 310"),
              ElementsAre("310.00 0.00", "0.00 100.00", "0.00 210.00", "310.00 310.00"));
}

TEST_F(Journal, RandomHoursAgreeWithNettingDoneAnotherWay) {
  std::mt19937 random(17);
  const auto within = [&](int least, int most) {
    return least + static_cast<int>(random() % static_cast<unsigned>(most - least + 1));
  };
  std::map<std::string, std::string> rows;
  std::map<std::string, int64_t> dollars;
  for (int i = 0; i < 240; ++i) {
    const std::string hour = fmt::format("2024-07-{:02}T{:02}:00-04:00", 1 + i / 24, i % 24);
    const std::array bought{within(2, 4), within(-2, 2)};
    const std::array sold{within(2, 4), within(-2, 2)};
    rows["loads"] += fmt::format("{},ACME,WEST,{},{}\n", hour, bought[0], bought[0] + bought[1]);
    rows["injections"] += fmt::format("{},GEN,BUS,{},{}\n", hour, sold[0], sold[0] + sold[1]);
    for (const size_t market : {0U, 1U}) {
      const std::array prices{within(-3, 6), within(-3, 6)};
      rows[market == 0 ? "da_prices" : "rt_hourly_prices"] +=
          fmt::format("{0},WEST,{1},0,0\n{0},BUS,{2},0,0\n", hour, prices[0], prices[1]);
      const int mwh = bought.at(market) - sold.at(market);
      const int paid = bought.at(market) * prices[0] - sold.at(market) * prices[1];
      dollars[(mwh != 0 ? mwh : paid) > 0 ? "2" : "3"] += paid;
      dollars["46"] += paid;
    }
  }
  load("loads", "hour,lse,zone,da_mwh,actual_mwh", rows["loads"]);
  load("injections", "hour,generator,location,da_mwh,actual_mwh", rows["injections"]);
  for (const char* table : {"da_prices", "rt_hourly_prices"})
    load(table, "hour,location,lbmp,losses,congestion", rows[table]);
  ok("tieout invoice --period 2024-07");
  ok("tieout replay --period 2024-07 --all --format csv >all.csv");
  ok("sed -E '1s/.*/start,charge,subject,quantity,rate,amount/; "
     "2,$s/^[^,]*,([^,]*,[^,]*,[^,]*),[^,]*,[^,]*/\\1/' all.csv |"
     " awk -F, -v OFS=, '$2 ~ /supply/ { $6 = -$6 } 1' >bill.csv");
  ok("tieout statement add bill.csv --id S --from NYISO --party ACME --party GEN");
  for (const char* figures : {"--period 2024-07", "--invoice 2024-07.v1", "--statement S"}) {
    const Strings lines =
        columns(ok(fmt::format("tieout journal --form1 --party ACME --party GEN --format csv {}", figures)),
                {"line", "amount"});
    for (const auto& [line, amount] : dollars)
      EXPECT_THAT(lines, testing::Contains(fmt::format("{} {}.00", line, amount))) << figures;
  }
}

class OldJournal : public Journal {
 protected:
  OldJournal() : Journal(true) {}
};

TEST_F(OldJournal, ALedgerWithoutTheRuleTakesTheReleasesAccountsAndSaysSo) {
  buy_and_sell_back();
  EXPECT_THAT(entries(), ElementsAre("2024-07 555 300.00", "2024-07 447 -100.00", "2024-07 232 -200.00"));
  EXPECT_THAT(run(std::string("tieout journal ") + kJuly).err, HasSubstr("tieout rules adopt ferc_forms"));
  ok("tieout rules adopt ferc_forms");
  EXPECT_THAT(expect(0, std::string("tieout journal ") + kJuly).err, Not(HasSubstr("nobody has signed")));
}

}  // namespace
}  // namespace tieout::test
