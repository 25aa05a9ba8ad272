#include "tests/audit/billed_books.h"

namespace tieout::test {
namespace {

class Causes : public BilledBooks {
 protected:
  /// The cause of the one difference in a new statement.
  std::string cause_in(const std::string& text, const std::string& options = "") {
    const std::string id = fmt::format("S{}", ++count_);
    state(id, text, options);
    const std::vector<CsvRow> rows = reconciled(id);
    EXPECT_EQ(rows.size(), 1U) << text;
    return rows.empty() ? "" : rows[0].at("cause");
  }
  /// With "quantity,rate,amount" for the first hour's day-ahead energy, which is 10 at 30.
  static std::string with_factors(const std::string& first) {
    return fmt::format(
        "start,charge,subject,quantity,rate,amount\n{},da_energy,ACME:WEST,{}\n{},da_energy,ACME:WEST,10,30,"
        "300\n2010-11,rt_energy,,,,200\n",
        kFirst, first, kSecond);
  }
  static std::string monthly(const std::string& day_ahead, const std::string& real_time) {
    return fmt::format("{}2010-11,da_energy,,{}\n2010-11,rt_energy,,{}\n", kHead, day_ahead, real_time);
  }

 private:
  int count_ = 0;
};

using testing::StartsWith;

TEST_F(Causes, TheFirstThatFitsIsGiven) {
  EXPECT_EQ(cause_in(hourly() + kFirst + ",da_energy,ACME:WEST,300\n"),
            "duplicate: S1.csv, row 6 repeats S1.csv, row 2, and once would be right");
  EXPECT_THAT(cause_in(hourly("600")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(hourly("200") + kFirst + ",da_energy,ACME:WEST,200\n"), StartsWith("unknown"));
  EXPECT_THAT(cause_in(hourly("-300")), StartsWith("sign"));
  EXPECT_THAT(cause_in(hourly("0")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(hourly("299.99")), StartsWith("rounding"));
  EXPECT_THAT(cause_in(hourly("300.004")), StartsWith("rounding"));
  EXPECT_THAT(cause_in(hourly("300.02")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(monthly("600.02", "200")), StartsWith("rounding"));
  EXPECT_THAT(cause_in(monthly("600.03", "200")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(hourly() + kFirst + ",da_energy,BOLT:WEST,600\n"), StartsWith("unexpected"));
  EXPECT_EQ(cause_in(with_factors("11,30,330")), "quantity: billed for 11, and ours is 10");
  EXPECT_EQ(cause_in(with_factors("10,31.5,315")), "rate: billed at 31.50, and ours is 30.00");
  EXPECT_THAT(cause_in(with_factors("11,31,341")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(with_factors("10,30,301")), StartsWith("unknown"));
  EXPECT_THAT(cause_in(with_factors("11,,330")), StartsWith("unknown"));
  EXPECT_THAT(
      cause_in("month,charge,MWh,Price,amount\n2010-11,da_energy,20,31,620\n2010-11,rt_energy,4,50,200\n"),
      StartsWith("rate"));
}

TEST_F(Causes, SupersededNamesTheCommitThatTheIssuerLacked) {
  correct_load("ACME,WEST,10,13", "first re-read");  // rt_energy 150
  const uint64_t first = ledger_size();
  correct_load("BOLT,WEST,20,25", "of another");
  correct_price("60", "price fixed");  // 180
  const uint64_t second = ledger_size();
  EXPECT_EQ(cause_in(hourly()),
            fmt::format("superseded: billed on values that commit {} has since corrected (loads, recorded by "
                        "root, \"first re-read\"); our figure changed again at {}",
                        first, second));
  EXPECT_THAT(cause_in(hourly("300", "150")), AllOf(HasSubstr("price fixed"), Not(HasSubstr("again"))));
  EXPECT_THAT(cause_in(monthly("600", "250")), AllOf(StartsWith("superseded"), HasSubstr("price fixed")));
  // The old meter at the new price was never our figure.
  EXPECT_THAT(cause_in(hourly("300", "120")), StartsWith("unknown"));

  ok(adding("fee", "parameter price = 10 $/MWh " + fee_at("price")));
  ok("tieout rules add fee --effective 2010-11-02 --set price=11 --reason amended");
  EXPECT_THAT(cause_in(monthly("600", "280") + "2010-11,fee,,250\n"),
              AllOf(StartsWith("superseded: billed under rules"), HasSubstr("fee version 2")));
  ok("tieout retract loads lse=ACME --period 2010-11-01 --reason 'not ours'");
  EXPECT_THAT(cause_in(monthly("600", "100") + "2010-11,fee,,132\n"),
              AllOf(StartsWith("superseded"), HasSubstr("retracted"), HasSubstr("not ours")));
}

TEST_F(Causes, AnHourMayBeShiftedEitherWayEvenFromOutsideThePeriod) {
  write("more/loads.csv",
        "hour,lse,zone,da_mwh,actual_mwh\n2010-11-01T09:00,ACME,WEST,7,7\n2010-11-01T11:00,ACME,WEST,8,8\n");
  for (const std::string table : {"da_prices", "rt_hourly_prices"})
    write(
        "more/" + table + ".csv",
        "hour,location,lbmp,losses,congestion\n2010-11-01T09:00,WEST,30,0,0\n2010-11-01T11:00,WEST,30,0,0\n");
  ok("tieout ingest more");
  const auto one_hour = [](const char* amount) {
    return fmt::format("{0}{1},da_energy,ACME:WEST,{2}\n{1},rt_energy,ACME:WEST,100\n", kHead, kFirst,
                       amount);
  };
  EXPECT_EQ(cause_in(one_hour("210")), "shifted: our figure for the hour before");
  EXPECT_EQ(cause_in(one_hour("240")), "shifted: our figure for the hour after");
  EXPECT_THAT(cause_in("start,end,charge,amount\n2010-11-01T10:00,2010-11-01T12:00,da_energy,510\n2010-11-"
                       "01T10:00,,rt_energy,100\n"),
              StartsWith("shifted"));
}

TEST_F(Causes, WhatCannotBeComputedIsUncheckedAndNeverZero) {
  state("A", hourly() + "2010-11-01,black_start,,150\n2010-11-01,regulation,ACME,-50\n");
  EXPECT_THAT(differences("A", 0), ElementsAre("black_start  unchecked", "regulation  unchecked"));
  EXPECT_THAT(ok("tieout reconcile --statement A"),
              HasSubstr("80% of the billed dollars was recomputed. Not checked: black_start ($150.00), "
                        "regulation (-$50.00)"));
  // A file with our lines' own signs keeps its exit code.
  EXPECT_THAT(columns(expect(1, "tieout reconcile A.csv --period 2010-11 --party ACME --format csv").out,
                      {"difference"}),
              ElementsAre("150.00", "-50.00"));
  ok("tieout reconcile A.csv --period 2010-11 --party ACME --net");

  state("J", std::string(kHead) + "2010-11,ALL,,830\n", "--charge da_energy+rt_energy+regulation=ALL");
  EXPECT_THAT(differences("J", 0), ElementsAre("da_energy+regulation+rt_energy  unchecked"));
  state("U", std::string(kHead) + "2010-11,DAM,,600\n2010-11,rt_energy,,200\n");
  EXPECT_THAT(ok("tieout audit U --out u"), HasSubstr("may be only names that are not mapped"));

  ok("tieout retract da_prices --period 2010-11-02 --reason lost");
  state("B", monthly("600", "200"));
  EXPECT_THAT(refused("tieout reconcile --statement B"), HasSubstr("da_prices has no row for WEST"));
  EXPECT_THAT(differences("B", 0, "--partial"), ElementsAre("da_energy  unchecked"));
}

TEST_F(Causes, OnlyThePartysLinesWithTheIssuerCountAndTheyAreNet) {
  add_generator();
  ok(adding("toll",
            "each hour, lse, zone in loads { charge toll { payer: lse payee: \"Wires\" amount: 9 $ } }"));
  state("A", monthly("600", "200") + "2010-11,da_supply,,-150\n2010-11,rt_supply,GEN,50\n", "--party GEN");
  EXPECT_THAT(differences("A"), ElementsAre("rt_supply 100.00 sign"));
}

TEST_F(Causes, OneWrongRateIsOneGroup) {
  std::string loads = "hour,lse,zone,da_mwh,actual_mwh\n";
  std::string bill = "start,charge,subject,quantity,rate,amount\n";
  for (int hour = 0; hour < 72; ++hour) {
    const std::string start = fmt::format("2010-12-{:02}T{:02}:00", 1 + hour / 24, hour % 24);
    loads += fmt::format("{},ACME,WEST,1,{}\n", start, 1000 + hour);
    bill += fmt::format("{},fee,ACME:WEST,{},{},{}\n", start, 1000 + hour, hour == 5 ? 17 : 11,
                        (1000 + hour) * (hour == 5 ? 17 : 11));
  }
  write("loads.csv", loads);
  ok("tieout ingest loads.csv && " + adding("fee", fee_at("10 $/MWh")));
  state("A", bill);
  // 1,000 + ... + 1,071 = 74,556 MWh, of which the sixth hour has 1,005.
  EXPECT_THAT(columns(expect(1, "tieout reconcile --statement A --rule fee --summary --format csv").out,
                      {"count", "difference", "cause"}),
              ElementsAre("71 73551.00 rate: billed at 11.00, and ours is 10.00",
                          "1 7035.00 rate: billed at 17.00, and ours is 10.00"));
}

TEST_F(Causes, ExplainShowsTheirRowBesideOurTrace) {
  state("A", monthly("610", "200") + "2010-11,a/b,,1\n");
  const std::string explain = "tieout explain --statement A ";
  EXPECT_THAT(ok(explain + line("da_energy", "ACME")),
              AllOf(HasSubstr("A.csv, row 2"), HasSubstr("Billed $610.00, computed $600.00 in 2 lines"),
                    HasSubstr("10 × 30.00 = $300.00")));
  EXPECT_THAT(columns(ok(explain + line("da_energy", "ACME") + " --format csv"), {"table", "row"}),
              ElementsAre("statement:A 2", "da_prices 2", "loads 2"));
  EXPECT_THAT(ok(explain + "'a/b/*/2010-11' --format json"), HasSubstr("\"cause\": \"unchecked"));
  EXPECT_THAT(ok(explain + line("da_energy", "BOLT")), Not(HasSubstr("BOLT pays")));
  refused(explain + "da_energy/ACME:WEST/2010-12");
}

}  // namespace
}  // namespace tieout::test
