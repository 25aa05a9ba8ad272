#include <random>

#include "replay/core/decimal.h"
#include "tests/ferc/selling_books.h"

namespace tieout::test {
namespace {

class Eqr : public SellingBooks {
 protected:
  explicit Eqr(bool as_first_release = false) : SellingBooks(as_first_release) {}

  static std::string eqr(const std::string& options,
                         const std::string& figures = "--period 2024-Q3 --party GEN") {
    return fmt::format("tieout eqr {} --contracts contracts.csv {}", figures, options);
  }
  Strings written(const Strings& names) const { return columns(read("out/transactions.csv"), names); }
  /// "begin end quantity price total" for each row.
  Strings sales() const {
    return written({"transaction_begin_date", "transaction_end_date", "transaction_quantity", "price",
                    "total_transaction_charge"});
  }
  void map_product(const std::string& row) const {
    load("eqr_products", "effective,charge,product,days_ahead,location", "2024-01-01," + row);
  }
  /// Writes theirs.csv. Each row is "id,begin,end,trade date,zone,location,quantity,price,total".
  void write_theirs(const Strings& rows) const {
    std::string text =
        "transaction_unique_id,transaction_begin_date,transaction_end_date,trade_date,time_zone,"
        "point_of_delivery_specific_location,transaction_quantity,price,total_transaction_charge,"
        "standardized_quantity,standardized_price,seller_company_name,customer_company_name,"
        "ferc_tariff_reference,contract_service_agreement,transaction_unique_identifier,type_of_rate,"
        "point_of_delivery_balancing_authority,class_name,term_name,increment_name,increment_peaking_name,"
        "product_name,rate_units,total_transmission_charge\n";
    for (const std::string& row : rows)
      text += fmt::format(
          "{},{},{},Gen LLC,New York Independent System Operator,Rate Schedule "
          "1,SA-C1,x,RTO/ISO,NYIS,NF,ST,H,FP,"
          "ENERGY,$/MWH,0\n",
          row, split(row, ',')[6], split(row, ',')[7]);
    write("theirs.csv", text);
  }
  void write_ident(const std::string& name, const std::string& quarter) const {
    write("ident.csv",
          "filer_unique_id,company_name,company_identifier,contact_name,contact_title,contact_address,"
          "contact_city,"
          "contact_state,contact_zip,contact_country_name,contact_phone,contact_email,"
          "transactions_reported_to_index_price_publishers,filing_quarter\n" +
              fmt::format("FS1,{},C000001,Desk,Settlements,1 Example Road,Albany,NY,12207,US,518-555-0100,"
                          "desk@example.com,N,{}\n",
                          name, quarter));
  }
};

TEST_F(Eqr, EachPriceHasItsRowAndEachRowItsLine) {
  meter_three_intervals();
  const Outcome made = expect(0, eqr("--out out"));
  EXPECT_THAT(sales(), ElementsAre("202407011000 202407011100 10 30.00 300.00",
                                   "202407011000 202407011020 1 20.00 20.00",
                                   "202407011040 202407011100 -2 -10.00 20.00"));
  EXPECT_THAT(written({"trade_date", "increment_name", "time_zone", "point_of_delivery_specific_location"}),
              ElementsAre("20240630 H ED BUS", "20240701 5 ED BUS", "20240701 5 ED BUS"));
  EXPECT_THAT(written({"seller_company_name", "contract_service_agreement", "type_of_rate",
                       "point_of_delivery_balancing_authority", "class_name", "rate_units"}),
              testing::Each("Gen LLC SA-C1 RTO/ISO NYIS NF $/MWH"));
  EXPECT_THAT(
      columns(read("out/trace.csv"), {"transaction_unique_id", "line"}),
      ElementsAre(fmt::format("T1 da_supply/GEN/{}", kHour), fmt::format("T2 rt_supply/GEN/{}", kHour),
                  fmt::format("T3 rt_supply/GEN/{}", kHour)));
  EXPECT_THAT(columns(read("out/checks.csv"), {"rule", "result"}), ElementsAre("F.25.21.2 warning"));
  EXPECT_THAT(made.err, AllOf(HasSubstr("F.25.21.2"), HasSubstr("has not met FERC's validator")));
}

TEST_F(Eqr, TheFolderIsSignedAndItsCommandMakesItAgain) {
  meter_three_intervals();
  ok(eqr("--out out --head " + std::to_string(ledger_size())));
  EXPECT_THAT(ok("tieout verify out --trust root.key.pub"), HasSubstr("The quarterly report is whole"));
  const uint64_t head = ledger_size();
  price(kHour, "BUS", "31", "");
  ok(eqr(fmt::format("--out again --threads 1 --head {} && diff -r out again", head)));
  ok("sed -i s/300.00/301.00/ out/transactions.csv");
  EXPECT_THAT(failed("tieout verify out"), HasSubstr("transactions.csv"));
}

TEST_F(Eqr, ALinesRowsAddUpToItsCent) {
  // Each third of an hour is 1/3 MWh at $10, 3.33 by itself; the line is 10.00.
  meter(kHour, "0",
        {{kHour, "2024-07-01T10:20-04:00", "1", "10"},
         {"2024-07-01T10:20-04:00", "2024-07-01T10:40-04:00", "1", "10"},
         {"2024-07-01T10:40-04:00", kNextHour, "1", "10"}});
  ok(eqr("--out out"));
  EXPECT_THAT(written({"transaction_quantity", "total_transaction_charge"}),
              ElementsAre("0.3333 3.34", "0.3333 3.33", "0.3333 3.33"));
}

TEST_F(Eqr, TheRepeatedAutumnHourIsToldApartByItsZone) {
  for (const char* hour : {"2024-11-03T01:00-04:00", "2024-11-03T01:00-05:00"}) {
    price(hour, "BUS", "30", "50");
    inject(hour, "10,10");
  }
  ok(eqr("--out out", "--period 2024-Q4 --party GEN"));
  EXPECT_THAT(written({"transaction_begin_date", "transaction_end_date", "time_zone"}),
              ElementsAre("202411030100 202411030200 ED", "202411030100 202411030200 ES"));
  EXPECT_THAT(parse_csv(read("out/checks.csv")), IsEmpty());
  write_theirs({"T1,202411030100,202411030200,20241102,EP,BUS,10,30,300",
                "T2,202411030100,202411030200,20241102,EP,BUS,10,31,310"});
  EXPECT_THAT(columns(expect(1, eqr("--against theirs.csv --format csv", "--period 2024-Q4 --party GEN")).out,
                      {"begin", "difference"}),
              ElementsAre("2024-11-03T01:00:00-05:00 10.00"));
}

TEST_F(Eqr, SecondsAreDroppedAndTheQuarterEndsAtItsLastMinute) {
  meter("2024-09-30T23:00-04:00", "0",
        {{"2024-09-30T23:00-04:00", "2024-09-30T23:10:10-04:00", "0", "1"},
         {"2024-09-30T23:10:10-04:00", "2024-09-30T23:10:46-04:00", "100", "20"},
         {"2024-09-30T23:10:46-04:00", "2024-09-30T23:30-04:00", "0", "1"},
         {"2024-09-30T23:30-04:00", "2024-10-01T00:00-04:00", "4", "1500"}});
  EXPECT_THAT(expect(0, eqr("--out out")).err, HasSubstr("F.17.8.1"));
  EXPECT_THAT(sales(), ElementsAre("202409302310 202409302311 1 20.00 20.00",
                                   "202409302330 202409302359 2 1500.00 3000.00"));
}

TEST_F(Eqr, AnHourlyMeterIsWarnedOfAndAPriceOfZeroIsReported) {
  price(kHour, "BUS", "0", "50");
  inject(kHour, "10,12");
  EXPECT_THAT(expect(0, eqr("--out out")).err, HasSubstr("does not allow prices to be averaged"));
  EXPECT_THAT(sales(), ElementsAre("202407011000 202407011100 10 0.00 0.00",
                                   "202407011000 202407011100 2 50.00 100.00"));
}

TEST_F(Eqr, AMissingInputOrAPeriodBeyondAQuarterIsRefused) {
  price(kHour, "BUS", "30", "");
  inject(kHour, "10,12");
  EXPECT_THAT(refused(eqr("--out out")), HasSubstr("rt_prices"));
  EXPECT_THAT(refused(eqr("--out out", "--period 2024-06..2024-07 --party GEN")),
              HasSubstr("not within one quarter"));
  EXPECT_THAT(refused(eqr("--out out", "--period 2024-Q3 --party GNE")), HasSubstr("GEN"));
  EXPECT_FALSE(std::filesystem::exists(path("out")));
}

TEST_F(Eqr, AnotherProductNeedsItsMappingAndItsContract) {
  meter_three_intervals();
  agree(
      "table awards per month { key unit kw: kW price: $/kW-month }\n"
      "each month, unit in awards { charge icap { payer: \"NYISO\" payee: unit quantity: awards.kw rate: "
      "awards.price } }");
  load("awards", "month,unit,kw,price", "2024-07,GEN,2000,3.5");
  EXPECT_THAT(refused(eqr("--out out")), AllOf(HasSubstr("icap has no product"), HasSubstr("eqr_products")));
  map_product("icap,Capacity,5,NYCA");
  EXPECT_THAT(refused(eqr("--out out")), HasSubstr("F.25.18"));
  write("contracts.csv", kContractsHeader + contract("C1") + contract("C2", "CAPACITY"));
  ok(eqr("--out out"));
  // 2,000 kW for the month at $3.50 is 2 MW-months at $3,500.
  EXPECT_EQ(
      written({"product_name", "transaction_begin_date", "transaction_end_date", "trade_date",
               "increment_name", "transaction_quantity", "price", "rate_units", "standardized_quantity",
               "standardized_price", "total_transaction_charge", "point_of_delivery_specific_location"})[0],
      "CAPACITY 202407010000 202408010000 20240626 M 2000 3.50 $/KW-MO 2 3500.00 7000.00 NYCA");
  map_product("icap,none,,");
  ok("rm -r out && " + eqr("--out out"));
  EXPECT_THAT(written({"product_name"}), testing::Each("ENERGY"));
}

TEST_F(Eqr, AnErrorUnderFercsChecksRefusesTheRunByItsNumber) {
  meter_three_intervals();
  agree(
      "each hour, generator in supply_schedules { charge bonus { payer: \"NYISO\" payee: generator "
      "quantity: supply_schedules.mwh rate: 2 $/MWh amount: 22 $ } }");
  map_product("bonus,ENERGY,0,BUS");
  EXPECT_THAT(refused(eqr("--out out")), AllOf(HasSubstr("F.24.6"), HasSubstr("bonus/GEN/")));
  EXPECT_FALSE(std::filesystem::exists(path("out")));
}

TEST_F(Eqr, OfSeveralContractsTheOneInForceOrChosenIsTaken) {
  meter_three_intervals();
  write("contracts.csv",
        kContractsHeader + contract("C1", "ENERGY", "Gen LLC", "20240630") + contract("C2") + contract("C3"));
  EXPECT_THAT(refused(eqr("--out out")), AllOf(HasSubstr("C2, C3"), HasSubstr("--contract")));
  ok(eqr("--out out --contract c3"));
  EXPECT_THAT(written({"contract_service_agreement"}), testing::Each("SA-C3"));
}

TEST_F(Eqr, TheFilersFilesAreCheckedAndPassThrough) {
  meter_three_intervals();
  write_ident("Other LLC", "202406");
  EXPECT_THAT(refused(eqr("--out out --ident ident.csv")),
              AllOf(HasSubstr("ident.csv, row 2, column filing_quarter"), HasSubstr("Write 202409"),
                    HasSubstr("contracts.csv, row 2, column seller_company_name")));
  write_ident("Gen LLC", "202409");
  ok(eqr("--out out --ident ident.csv"));
  EXPECT_EQ(read("out/ident.csv"), read("ident.csv"));
  EXPECT_THAT(columns(read("out/contracts.csv"), {"contract_unique_id", "product_name"}),
              ElementsAre("C1 ENERGY"));
  write("contracts.csv", kContractsHeader +
                             replace_all(contract("C1"), "20130401,20130401", "4/1/2013,20130401") +
                             contract("C1", "STEAM"));
  EXPECT_THAT(refused(eqr("--out next")),
              AllOf(HasSubstr("row 2, column contract_execution_date"), HasSubstr("YYYYMMDD"),
                    HasSubstr("row 3, column product_name"), HasSubstr("has this ID too")));
}

TEST_F(Eqr, AContractAsOtherProgramsSaveItIsTheSameContract) {
  meter_three_intervals();
  ok(eqr("--out clean"));
  write("contracts.csv",
        "\xEF\xBB\xBFOur contracts\r\n" + replace_all(upper_case(kContractsHeader), ",", ";") +
            "c1;Gen\u00A0LLC;\"New York Independent\nSystem Operator\";no;Rate Schedule 1;SA-C1;"
            "20130401.0;2013-04-01;;None;nf;ST - Short Term;h;FP;MB;Energy;Market Based\r\n");
  ok(eqr("--out out"));
  EXPECT_EQ(read("out/contracts.csv"), read("clean/contracts.csv"));
  write("contracts.csv", kContractsHeader + contract("C1", "ENERGY", "Gen\x1B[31m"));
  EXPECT_THAT(refused(eqr("--out next")),
              AllOf(HasSubstr("column seller_company_name"), Not(HasSubstr("\x1B"))));
}

TEST_F(Eqr, UsersTextStaysText) {
  price(kHour, "=1+<b>", "30", "50");
  inject(kHour, "10,10", "=1+<b>");
  write("contracts.csv", kContractsHeader + contract("C1", "ENERGY", "@Gen <script>"));
  ok(eqr("--out out"));
  EXPECT_THAT(written({"seller_company_name", "point_of_delivery_specific_location"}),
              ElementsAre("'@Gen <script> '=1+<b>"));
  EXPECT_THAT(read("out/contracts.csv"), HasSubstr("'@Gen"));
  EXPECT_THAT(read("out/eqr.html"), AllOf(Not(HasSubstr("<script>")), Not(HasSubstr("+<b>"))));
  EXPECT_THAT(ok(eqr("--filed out")), HasSubstr("nothing has changed"));
}

TEST_F(Eqr, AResettlementListsTheFiledRowsThatChanged) {
  meter_three_intervals();
  ok("tieout invoice --period 2024-07");
  const uint64_t filed = ledger_size();
  ok(eqr("--out filed"));
  // The first interval's sale goes, the second's comes, and the third buys back 1 where it bought 2.
  meter(kHour, "10",
        {{kHour, "2024-07-01T10:20-04:00", "10", "20"},
         {"2024-07-01T10:20-04:00", "2024-07-01T10:40-04:00", "13", "50"},
         {"2024-07-01T10:40-04:00", kNextHour, "7", "-10"}});
  const Strings names{"filed_id", "id", "result", "before", "after", "change"};
  const Strings changes = columns(ok(eqr("--filed filed --format csv --out out")), names);
  EXPECT_THAT(changes, ElementsAre("T2  removed 20.00 0.00 -20.00", " T2 added 0.00 50.00 50.00",
                                   "T3 T3 changed 20.00 10.00 -10.00"));
  EXPECT_EQ(columns(read("out/changes.csv"), names), changes);
  for (const std::string& figures :
       {fmt::format("--period 2024-Q3 --as-of {}", filed), std::string("--invoice 2024-07.v1")})
    ok(
        eqr("--party GEN --out then && cmp filed/transactions.csv then/transactions.csv && tieout verify "
            "then && rm -r then",
            figures));
  ok("sed -i s/300.00/301.00/ filed/transactions.csv");
  EXPECT_THAT(failed(eqr("--filed filed")), HasSubstr("transactions.csv"));
}

TEST_F(Eqr, SomeoneElsesFileIsComparedOverTheStretchesThatBothHave) {
  meter_three_intervals();
  // Their one real-time row for the hour has our -1 MWh and 40.00.
  const std::string day_ahead = "T1,202407011000,202407011100,20240630,ED,BUS,10,30,300";
  write_theirs({day_ahead, "T2,202407011000,202407011100,20240701,ED,BUS,-1,-40,40"});
  EXPECT_THAT(ok(eqr("--against theirs.csv")), HasSubstr("a difference of $0.00, in 0 places"));
  write_theirs({day_ahead, "T2,202407011000,202407011020,20240701,ED,BUS,1,21,21",
                "T3,202407020900,202407021000,20240702,ES,BUS,1,5,5"});
  EXPECT_THAT(columns(expect(1, eqr("--against theirs.csv --format csv")).out,
                      {"their_id", "id", "begin", "result", "difference"}),
              ElementsAre("T2 T2 2024-07-01T10:00:00-04:00 differs 1.00",
                          " T3 2024-07-01T10:40:00-04:00 only ours -20.00",
                          "T3  2024-07-02T10:00:00-04:00 only theirs 5.00"));
}

TEST_F(Eqr, FercsChecksAreAppliedToTheirFileToo) {
  meter_three_intervals();
  write_theirs({"T1,202407011000,202407011100,20240630,ED,BUS,10,30,296",
                "T1,202407011000,202407011000,,ED,BUS,0,30,0",
                "T3,202407020000,202407030000,20240701,ED,BUS,10,30,303",
                "T4,202407020000,202407030000,20240701,ED,BUS,10,30,303"});
  expect(1, eqr("--against theirs.csv --out out"));
  EXPECT_THAT(
      columns(read("out/their-checks.csv"), {"rule"}),
      ElementsAre("F.24.6", "F.24.3 to 5", "F.25.15", "F.30.42 to 48", "F.25.16", "F.25.17.2", "F.24.15.1"));
  write_theirs({"T1,2.02407E+11,202407011100,20240630,ED,BUS,10,30,300"});
  EXPECT_THAT(refused(eqr("--against theirs.csv")),
              AllOf(HasSubstr("theirs.csv, row 2, column transaction_begin_date"),
                    HasSubstr("lost its last digits")));
}

TEST_F(Eqr, AStatementGivesWhatTheIsoBilled) {
  meter_three_intervals();
  const std::string head = "start,charge,subject,quantity,rate,amount\n";
  state("S",
        head + fmt::format(
                   "{0},da_supply,GEN,10,31,-310\n{0},rt_supply,GEN,-1,-40,-40\n{0},da_energy,GEN,1,30,30\n",
                   kHour),
        "--party GEN");
  state("T", head + fmt::format("{0},da_supply,GEN,1,31,-31\n", kHour), "--party GEN --adjusts S");
  ok(eqr("--out out", "--statement S"));
  EXPECT_THAT(sales(), ElementsAre("202407011000 202407011100 10 31.00 310.00",
                                   "202407011000 202407011100 -1 -40.00 40.00"));
  EXPECT_THAT(columns(read("out/trace.csv"), {"statement_rows"}),
              ElementsAre("S.csv, row 2", "S.csv, row 3"));
  EXPECT_THAT(ok("tieout verify out"), HasSubstr("statement row"));
  EXPECT_THAT(
      columns(ok(eqr("--filed out --format csv", "--statement T")), {"filed_id", "quantity_after", "change"}),
      ElementsAre("T1 11 31.00"));
  EXPECT_THAT(refused(eqr("--out twice", "--statement S --statement T")), HasSubstr("reported twice"));
}

TEST_F(Eqr, AStatementsPartsOfAPriceAndItsTrueUpsAreOneRow) {
  state_rows("S", {"EN,GEN,40,30,-1200", "LOSS,GEN,40,1,-40", "CONG,GEN,,,-20"},
             "--party GEN --charge da_supply=EN --charge da_supply=LOSS --charge da_supply=CONG");
  const auto billed = [&](const std::string& id, const Strings& adjustment) {
    if (!adjustment.empty()) state_rows(id, adjustment, "--party GEN --adjusts S");
    ok("rm -rf out && " + eqr("--out out", "--statement " + id));
    return written({"transaction_quantity", "price", "total_transaction_charge"});
  };
  EXPECT_THAT(billed("S", {}), ElementsAre("40 31.50 1260.00"));
  EXPECT_THAT(billed("price", {"EN,GEN,40,0.5,-20"}), ElementsAre("40 32.00 1280.00"));
  EXPECT_THAT(billed("restated", {"EN,GEN,41,31.5,-31.5"}), ElementsAre("41 31.50 1291.50"));
  EXPECT_THAT(billed("rebilled", {"EN,GEN,40,32,-1280", "EN,GEN,-40,31.5,1260"}),
              ElementsAre("40 32.00 1280.00"));
}

TEST_F(Eqr, AStatementsOwnCodeNeedsItsProductAndItsUnit) {
  write("contracts.csv", kContractsHeader + contract("C1") + contract("C2", "CAPACITY"));
  state_rows("E", {"da_supply,GEN,40,30,-1200", "rt_supply,GEN,0,,-12.34"}, "--party GEN");
  state_rows("C", {"2024-07,ICAP,GEN,40000,2.5,-100000", "FEE,GEN,,,5"}, "--party GEN");
  const std::string both = eqr("--out out", "--statement E --statement C");
  EXPECT_THAT(refused(both), HasSubstr("FEE, ICAP have no product"));
  const std::string header = "effective,charge,product,unit";
  load("eqr_products", header, "2024-01-01,ICAP,CAPACITY,\n2024-01-01,FEE,none,");
  EXPECT_THAT(refused(both), HasSubstr("Give ICAP a unit"));
  load("eqr_products", header, "2024-01-01,ICAP,CAPACITY,KW");
  EXPECT_THAT(expect(0, both).err, HasSubstr("money and no net MWh"));
  EXPECT_THAT(
      written({"transaction_quantity", "price", "rate_units", "standardized_quantity", "standardized_price"}),
      ElementsAre("40000 2.50 $/KW-MO 40 2500.00", "40 30.00 $/MWH 40 30.00", "1 12.34 FLAT RATE 1 12.34"));
}

TEST_F(Eqr, EachSellerHasItsOwnContractAndWhatIsLeftOutIsSaid) {
  price(kHour, "BUS", "30", "50");
  load("injections", "hour,generator,location,da_mwh,actual_mwh",
       fmt::format("{0},GEN,BUS,10,10\n{0},WIND,BUS,5,5", kHour));
  write("contracts.csv", kContractsHeader + contract("C1") + contract("C2", "ENERGY", "Wind LLC"));
  const std::string both = "--period 2024-Q3 --party GEN --party WIND";
  ok(eqr("--out out", both));
  EXPECT_THAT(written({"seller_company_name", "transaction_quantity"}),
              ElementsAre("Gen LLC 10", "Wind LLC 5"));
  EXPECT_THAT(expect(0, eqr("--out a --contract C1", both)).err,
              HasSubstr("WIND's sales are reported under contract C1"));
  EXPECT_THAT(expect(0, eqr("--out b --party WND")).err, HasSubstr("Did you mean WIND?"));
  ok("tieout invoice --period 2024-07 --subject GEN");
  EXPECT_THAT(expect(0, eqr("--out c --invoice 2024-07.v1", both)).err,
              HasSubstr("covers only the subject GEN"));
}

TEST_F(Eqr, WhatThePartyBuysUnderAMappedChargeIsNoSale) {
  for (const auto& [hour, mwh] : {std::pair(kHour, "10,12"), std::pair(kNextHour, "10,7")}) {
    price(hour, "WEST", "30", "50");
    take(hour, mwh);
  }
  map_product("rt_energy,ENERGY,0,zone");
  ok(eqr("--out out", "--period 2024-Q3 --party ACME"));
  EXPECT_THAT(sales(), ElementsAre("202407011100 202407011200 3 50.00 150.00"));
}

TEST_F(Eqr, AComparisonSeesUnitsTimesAndTermsAndCountsWhatItLeavesOut) {
  price(kHour, "BUS", "30", "50");
  inject(kHour, "10,10");
  ok(eqr("--out filed"));
  const auto compared = [&](const std::string& option, const std::string& edit, int status) {
    ok(fmt::format("sed '{}' filed/transactions.csv >theirs.csv", edit));
    return columns(expect(status, eqr(option + " theirs.csv --format csv")).out,
                   {"their_quantity", "also_differs"});
  };
  EXPECT_THAT(compared("--against", "s|10,30.00,./MWH|10000,0.03,$/KWH|", 0), IsEmpty());
  EXPECT_THAT(compared("--against", "s|/MWH|/KWH|", 1), ElementsAre("0.01 "));
  EXPECT_THAT(compared("--against", "s/202407011100/202407011005/", 1),
              ElementsAre("10 transaction_end_date"));
  ok("sed 's/,NF,/,F,/' filed/transactions.csv >firm.csv");
  EXPECT_THAT(columns(ok(eqr("--filed firm.csv --format csv")), {"also_differs"}), ElementsAre("class_name"));
  ok("sed '2{p;s/New York Independent System Operator/Town/}' filed/transactions.csv >more.csv");
  EXPECT_THAT(ok(eqr("--against more.csv")), HasSubstr("seller or customer: 1 row for $300.00"));
}

TEST_F(Eqr, TheirRoundingAndTheirNamesForPlacesAreSaidAndNotListed) {
  price(kHour, "BUS", "30", "50");
  inject(kHour, "10,10");
  write_theirs({"T1,202407011000,202407011059,20240630,ED,23512,10,30,300.01"});
  const Outcome compared = expect(0, eqr("--against theirs.csv"));
  EXPECT_THAT(compared.out, HasSubstr("1 place with a cent of rounding, $0.01 in all"));
  EXPECT_THAT(compared.err, HasSubstr("all locations are compared together"));
  write_theirs({"T1,202407011000,202407011059,20240630,ED,23512,10,30,300.02"});
  expect(1, eqr("--against theirs.csv"));
}

TEST_F(Eqr, ItTakesAWorkbookAndIndexPublishersAndProvesAsManyLinesAsAsked) {
  meter_three_intervals();
  write_ident("Gen LLC", "202409");
  ok("sed -i 's/,N,/,Y,/' ident.csv");
  EXPECT_THAT(refused(eqr("--out out --ident ident.csv")), HasSubstr("--index-publishers"));
  write("index.csv",
        "filer_unique_id,Seller_Company_Name,Index_Price_Publishers_To_Which_Sales_Transactions_Have_Been_"
        "Reported,"
        "Transactions_Reported\nFS1,Gen LLC,P,All\n");
  ok(eqr("--out out --ident ident.csv --index-publishers index.csv --lines 1"));
  EXPECT_EQ(read("out/indexPub.csv"), read("index.csv"));
  EXPECT_THAT(ok("tieout verify out"), HasSubstr("1 bundle gives 1 line"));
  ok("soffice --headless \"-env:UserInstallation=file://$PWD/profile\" --convert-to xlsx contracts.csv");
  ok("tieout eqr --period 2024-Q3 --party GEN --contracts contracts.xlsx --out book && cmp "
     "book/contracts.csv out/contracts.csv");
}

TEST_F(Eqr, RandomIntervalsAddUpToTheirLinesAndStayWithinACentOfTheirOwnProducts) {
  std::mt19937 random(17);
  const auto at = [](unsigned second) {
    return fmt::format("2024-07-01T{:02}:{:02}:{:02}-04:00", second / 3600, second / 60 % 60, second % 60);
  };
  constexpr unsigned kEnd = 20 * 3600;
  const auto curve = [&](const char* key, const char* rest) {
    std::string rows;
    for (unsigned start = 0; start < kEnd;) {
      const unsigned end = std::min(kEnd, start + 20 + static_cast<unsigned>(random() % 500));
      rows += fmt::format("{},{},{},{}{}\n", at(start), at(end), key,
                          Decimal(static_cast<int>(random() % 9000) - 1000, 2).to_string(), rest);
      start = end;
    }
    return rows;
  };
  load("supply_meters", "start,end,generator,mw", curve("GEN", ""));
  load("rt_prices", "start,end,location,lbmp,losses,congestion", curve("BUS", ",0,0"));
  std::string schedules;
  std::string prices;
  for (unsigned second = 0; second < kEnd; second += 3600) {
    schedules += at(second) + ",GEN,BUS,33\n";
    prices += at(second) + ",BUS,30.01,0,0\n";
  }
  load("supply_schedules", "hour,generator,location,mwh", schedules);
  load("da_prices", "hour,location,lbmp,losses,congestion", prices);
  ok(eqr("--out out"));
  const auto number = [](const std::string& text) {
    return Decimal::parse(text).value_or(Decimal(-999'999));
  };
  const std::vector<CsvRow> rows = parse_csv(read("out/transactions.csv"));
  const Strings lines = columns(read("out/trace.csv"), {"line"});
  ASSERT_GT(rows.size(), 200U);
  std::map<std::string, Decimal> sums;
  for (size_t i = 0; i < rows.size(); ++i) {
    const Decimal total = number(rows[i].at("total_transaction_charge"));
    sums[lines.at(i)] = sums[lines.at(i)] + total;
    // A cent, and what rounding the quantity to four decimals does at $80.
    EXPECT_LE((number(rows[i].at("transaction_quantity")) * number(rows[i].at("price")) - total).abs(),
              Decimal(14, 3));
  }
  std::map<std::string, Decimal> amounts;
  for (const CsvRow& line : parse_csv(ok("tieout replay --period 2024-07 --format csv")))
    amounts[line.at("line")] = number(line.at("amount"));
  EXPECT_EQ(sums, amounts);
}

class OldEqr : public Eqr {
 protected:
  OldEqr() : Eqr(true) {}
};

TEST_F(OldEqr, ALedgerOfTheFirstReleaseReportsItsHourlySales) {
  price(kHour, "BUS", "30", "50");
  inject(kHour, "10,12");
  ok(eqr("--out out && tieout verify out"));
  EXPECT_THAT(sales(), ElementsAre("202407011000 202407011100 10 30.00 300.00",
                                   "202407011000 202407011100 2 50.00 100.00"));
}

}  // namespace
}  // namespace tieout::test
