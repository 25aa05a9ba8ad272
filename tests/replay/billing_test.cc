#include "ledger/store/writer.h"
#include "replay/billing/invoicing.h"
#include "tests/support/market.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Billing : public SmallBooks {
 protected:
  Strings invoice(const std::string& options) const {
    return columns(ok("tieout invoice --format csv " + options),
                   {"payer", "charge", "amount", "billed_before"});
  }
  Strings reconcile(int status, const std::string& statement, const std::string& options = "") const {
    write("statement.csv", statement);
    return columns(
        expect(status, "tieout reconcile statement.csv --period 2010-11 --format csv " + options).out,
        {"charge", "subject", "difference"});
  }
};

TEST_F(Billing, AnInvoiceHasTotalsByChargeAndADueDate) {
  EXPECT_THAT(columns(ok("tieout invoice --period 2010-11 --format csv"),
                      {"invoice", "payer", "payee", "charge", "due", "amount"}),
              ElementsAre("2010-11.v1 ACME NYISO da_energy 2010-12-30 600.00",
                          "2010-11.v1 ACME NYISO rt_energy 2010-12-30 200.00",
                          "2010-11.v1 BOLT NYISO da_energy 2010-12-30 1200.00",
                          "2010-11.v1 BOLT NYISO rt_energy 2010-12-30 -100.00"));
}

TEST_F(Billing, OverlappingInvoicesNeverBillAnHourTwice) {
  invoice("--period 2010-11-01 --party ACME");
  correct_load("ACME,WEST,10,13", "meter");
  EXPECT_THAT(invoice("--period 2010-11"),
              ElementsAre("ACME da_energy 600.00 300.00", "ACME rt_energy 250.00 100.00",
                          "BOLT da_energy 1200.00 0.00", "BOLT rt_energy -100.00 0.00"));
  correct_load("ACME,WEST,10,11", "again");
  EXPECT_THAT(invoice("--period 2010-11-01 --subject ACME:WEST"),
              ElementsAre("ACME da_energy 300.00 300.00", "ACME rt_energy 50.00 150.00"));
  EXPECT_THAT(invoice("--period 2010-11 --party ACME"),
              ElementsAre("ACME da_energy 600.00 600.00", "ACME rt_energy 150.00 150.00"));
  for (const std::string id : {"2010-11-01.v1", "2010-11.v1", "2010-11-01.v2", "2010-11.v2"})
    ok("tieout replay --invoice " + id);
}

TEST_F(Billing, ALineThatMovesToAnotherPartyIsNotBilledToBoth) {
  invoice("--period 2010-11");
  ok("tieout rules add energy --set operator=POOL");
  EXPECT_THAT(refused("tieout invoice --period 2010-11 --party POOL"), HasSubstr("true up that party first"));
  EXPECT_THAT(invoice("--period 2010-11 --party NYISO"), testing::Contains("ACME da_energy 0.00 600.00"));
  EXPECT_THAT(invoice("--period 2010-11 --party POOL"), testing::Contains("ACME da_energy 600.00 0.00"));
}

TEST_F(Billing, ATrueUpKeepsTheFirstDueDate) {
  invoice("--period 2010-11-01");
  ok("tieout rules add billing --set due_days=10");
  EXPECT_THAT(columns(ok("tieout invoice --period 2010-11 --party ACME --format csv"),
                      {"charge", "due", "difference"}),
              testing::IsSupersetOf({"da_energy 2010-12-30 0.00", "da_energy 2010-12-10 300.00"}));
}

TEST_F(Billing, ReconcileNeverPassesOnWhatItDidNotCompare) {
  invoice("--period 2010-11-01 --party ACME");
  ok("tieout replay --invoice 2010-11-01.v1 --format csv >own.csv && tieout reconcile own.csv --invoice "
     "2010-11-01.v1");
  refused("tieout reconcile own.csv --invoice 2010-11-01.v1 --period 2010-11-02");
  EXPECT_THAT(refused("tieout reconcile own.csv --period 2010-12"), HasSubstr("no row of the statement"));
}

TEST_F(Billing, ATrueUpTakesBackWhatWasRetracted) {
  invoice("--period 2010-11");
  ok("tieout retract loads --period 2010-11 --reason 'wrong month'");
  EXPECT_THAT(invoice("--period 2010-11"), testing::Contains("BOLT da_energy 0.00 1200.00"));
  EXPECT_THAT(columns(ok("tieout diff 2010-11.v1 2010-11.v2 --format csv"), {"cause"}),
              AllOf(testing::SizeIs(8), testing::Each(HasSubstr("to nothing"))));
}

TEST_F(Billing, AnInvoiceIsNeverPartialAndWarnsOfWhatHasVanished) {
  invoice("--period 2010-11-01");
  ok("tieout retract loads lse=BOLT --period 2010-11-02 --reason x");
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11-02 --party NYISO --dry-run").err,
              HasSubstr("for BOLT:WEST"));
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11-02").err,
              HasSubstr("billed energy for BOLT:WEST, and this invoice does not"));
  ok("tieout retract da_prices --period 2010-11-02 --reason x");
  const uint64_t size = ledger_size();
  EXPECT_THAT(refused("tieout invoice --period 2010-11"), HasSubstr("da_prices has no row for WEST"));
  EXPECT_EQ(ledger_size(), size);
}

TEST_F(Billing, ASignedInvoiceThatItsInputsDoNotGiveFailsToReplay) {
  const auto sign = [&](const std::function<void(billing::Issue&)>& spoil) {
    Writer writer(path("books"), {PrivateKey::from_pem(read("root.key"), {}).value()});
    const billing::Scope scope{Period::parse("2010-11", Catalog(writer.ledger()).calendar())};
    billing::Issue issue =
        billing::draft_invoices(writer.ledger(), scope, writer.ledger().size(), {}, 1, kLatestFormat).issue;
    spoil(issue);
    writer.append(stream::kInvoices,
                  {encode(issue.run), encode(issue.invoices[0]), encode(issue.invoices[1])});
    writer.commit({"invoice"}, 0);
    return run("tieout replay --format csv --invoice " + issue.run.id);
  };
  EXPECT_EQ(sign([](billing::Issue&) {}).status, 0);
  for (const Outcome& outcome :
       {sign([](billing::Issue& one) { one.invoices[0].totals[0].amount += Money::from_cents(1); }),
        sign([](billing::Issue& one) { one.invoices[0].totals[0].billed_before = {}; }),
        sign([](billing::Issue& one) { one.invoices[0].hours.root.bytes[0] ^= 1; }),
        sign([](billing::Issue& one) { one.run.supersedes.clear(); }),
        sign([](billing::Issue& one) { one.run.subjects.pop_back(); })}) {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.out, IsEmpty());
  }
}

TEST_F(Billing, CausesThatMeetInALineAreAppliedInLedgerOrder) {
  invoice("--period 2010-11");
  correct_load("ACME,WEST,10,15", "meter");  // (5 - 2) * 50 = 150
  correct_price("60", "price");              // ACME 5 * 10 = 50, BOLT -1 * 10 = -10
  const std::string changes = ok("tieout diff 2010-11.v1 --format csv");
  EXPECT_THAT(columns(changes, {"subject", "before", "after", "change"}),
              ElementsAre("ACME:WEST 100.00 300.00 200.00", "BOLT:WEST -50.00 -60.00 -10.00"));
  EXPECT_THAT(
      columns(changes, {"cause"})[0],
      testing::ContainsRegex(
          "root.*meter.*actual_mwh.*from 12 to 15 \\[150.00\\].*price.*from 50.00 to 60.00 \\[50.00\\]"));
  EXPECT_THAT(columns(ok("tieout diff 2010-11.v1 --summary --format csv"), {"lines", "change"}),
              ElementsAre("1 150.00", "2 40.00"));
  EXPECT_THAT(ok("tieout status"), HasSubstr("changed: 2 lines by $190.00"));
  EXPECT_THAT(columns(ok("tieout history loads lse=ACME --period 2010-11-01 --format csv"),
                      {"actual_mwh", "_state", "_reason"}),
              ElementsAre("12 replaced ", "15 current meter"));
}

TEST_F(Billing, ARuleVersionIsACauseToo) {
  invoice("--period 2010-11");
  EXPECT_THAT(ok("tieout status"), HasSubstr("unchanged"));
  ok("tieout rules add energy --effective 2010-11-02 --set operator=POOL");
  EXPECT_THAT(columns(ok("tieout diff 2010-11.v1 --format csv"), {"start", "payee", "cause"}),
              AllOf(testing::SizeIs(4),
                    testing::Each(AllOf(HasSubstr("11-02T10:00-04:00 POOL"),
                                        HasSubstr("energy version 2 in place of energy version 1")))));
}

TEST(Diff, PartsAddUpToTheChangeWhenManyTablesAndRulesChange) {
  const Workspace work;
  work.init();
  write_market(work, 1);
  const std::string id = std::string(kMarketPeriod) + ".v1";
  work.ok(fmt::format("tieout ingest market && tieout invoice --period {}", kMarketPeriod));
  write_market(work, 2);
  work.ok(
      "tieout ingest market/{regulation_costs,da_prices,uts_flows}.csv --correct a && tieout rules add uts "
      "--set deadband=20 && tieout ingest market/{loads,rt_prices}.csv --correct b");
  const auto sum = [&](const std::string& command, const std::string& column) {
    Decimal total;
    for (const std::string& amount : columns(work.ok("tieout " + command + " --format csv"), {column}))
      total = total + Decimal::parse(amount).value();
    return total.to_string(2);
  };
  const std::string change = sum(fmt::format("invoice --period {}", kMarketPeriod), "difference");
  EXPECT_NE(change, "0.00");
  EXPECT_EQ(sum("diff " + id, "change"), change);
  EXPECT_EQ(sum("diff --summary " + id, "change"), change);
  EXPECT_THAT(columns(work.ok("tieout diff --format csv " + id), {"cause"}), testing::Each(Not("")));
}

TEST_F(Billing, ReconcilesOnePartysLinesWithinATolerance) {
  const std::string statement = fmt::format(
      "start,charge,subject,amount\n{0},da_energy,ACME:WEST,300.02\n{0},rt_energy,ACME:WEST,100\n{1},da_"
      "energy,ACME:WEST,300\n{1},uplift,ACME,7\n",
      kFirst, kSecond);
  EXPECT_THAT(reconcile(1, statement, "--party ACME"),
              ElementsAre("da_energy ACME:WEST 0.02", "rt_energy ACME:WEST -100.00", "uplift ACME 7.00"));
  EXPECT_THAT(reconcile(1, statement, "--party ACME --tolerance 7"),
              ElementsAre("rt_energy ACME:WEST -100.00"));
  EXPECT_THAT(expect(1, "tieout reconcile statement.csv --period 2010-11 --party ACME").out,
              testing::ContainsRegex("missing.*unexpected.*unknown"));
}

TEST_F(Billing, ReconcilesTotalsUnderOtherNames) {
  write("names.map",
        "column amount=Total\ncolumn charge=Item\ncharge da_energy=DAM\ncharge rt_energy=Balancing\n");
  const std::string options = "--party BOLT --map names.map";
  EXPECT_THAT(
      reconcile(0, "Month,Item,Total\n2010-11,DAM,\"$1,200.00\"\n2010-11,Balancing,(100.00)\n", options),
      IsEmpty());
  EXPECT_THAT(reconcile(1,
                        "Date,Item,Total\n11/1/2010,DAM,600\n11/2/2010,DAM,601\n11/1/2010,Balancing,-50\n11/"
                        "2/2010,Balancing,-50\n",
                        options),
              ElementsAre("da_energy  1.00"));
}

TEST_F(Billing, ReconcileNetsWhatAPartyIsPaidAgainstWhatItPays) {
  write("injections.csv",
        fmt::format("hour,generator,location,da_mwh,actual_mwh\n{},ACME,WEST,5,5\n", kFirst));
  ok("tieout ingest injections.csv");
  const auto statement = [](const char* supply) {
    return fmt::format(
        "month,charge,amount\n2010-11,da_energy,600\n2010-11,rt_energy,200\n2010-11,da_supply,{}\n", supply);
  };
  EXPECT_THAT(reconcile(0, statement("-150"), "--party ACME --net"), IsEmpty());
  EXPECT_THAT(reconcile(1, statement("160"), "--party ACME"), ElementsAre("da_supply  10.00"));
  EXPECT_THAT(expect(1, "tieout reconcile statement.csv --period 2010-11 --party ACME").out,
              HasSubstr("billed $640.00, computed $650.00, difference -$10.00"));
}

TEST_F(Billing, ReconcileComparesEachRowOverItsOwnSpan) {
  const std::string head = "start,end,charge,subject,amount\n";
  // A date in `end` is included, and a time is not.
  EXPECT_THAT(reconcile(0,
                        head + "2010-11-01,2010-11-02,da_energy,ACME:WEST,600\n2010-11-01T08:00,2010-11-"
                               "02T10:00,rt_energy,,100\n"
                               "2010-11-02T10:00,2010-11-02T10:59,rt_energy,ACME:WEST,100\n",
                        "--party ACME"),
              IsEmpty());
  write("week.csv",
        head +
            "2010-11-01,2010-11-07,da_energy,ACME:WEST,601\n2010-11-01,2010-11-01,rt_energy,ACME:WEST,100\n");
  const std::string command = "tieout reconcile week.csv --period 2010-11 --party ACME --format csv";
  EXPECT_THAT(columns(expect(1, command).out, {"line", "difference", "end"}),
              ElementsAre("rt_energy/ACME:WEST/2010-11-02T10:00-04:00 -100.00 2010-11-02T11:00-04:00",
                          "da_energy/ACME:WEST/2010-11-01..2010-11-07 1.00 2010-11-08T00:00-05:00"));
  EXPECT_THAT(refused(command + " --by day"), HasSubstr("week.csv, row 2: this row reaches beyond one day"));
  for (const std::string other :
       {"2010-11-07,2010-11-08,da_energy,ACME:WEST,0", "2010-11-03,2010-11-03,da_energy,,0"}) {
    write("week.csv", head + "2010-11-01,2010-11-07,da_energy,ACME:WEST,600\n" + other + "\n");
    EXPECT_THAT(refused(command), HasSubstr("week.csv, row 3, column start: it overlaps week.csv, row 2"));
  }
  write("week.csv", head + "2010-11-01T10:00,2010-11-01T10:30,da_energy,ACME:WEST,600\n");
  EXPECT_THAT(refused(command), HasSubstr("week.csv, row 2, column end"));
}

TEST_F(Billing, ADateAloneIsADayUnlessItIsThatDaysMissingMidnight) {
  const std::string rows =
      "start,charge,subject,amount\n2010-11-01T10:00,da_energy,ACME:WEST,300\n2010-11-02,da_energy,ACME:WEST,"
      "300\n2010-11,rt_energy,ACME:WEST,200\n";
  EXPECT_THAT(reconcile(0, rows, "--party ACME"), IsEmpty());
  write("s.csv", rows + "2010-11-01,da_energy,ACME:WEST,7\n");
  EXPECT_THAT(columns(expect(1, "tieout reconcile s.csv --period 2010-11 --party ACME --format csv").out,
                      {"line", "difference"}),
              ElementsAre("da_energy/ACME:WEST/2010-11-01T00:00-04:00 7.00"));
}

TEST_F(Billing, AColumnMappingThatCannotWorkIsNotTakenInSilence) {
  write("s.csv", "month,charge,amount,Net\n2010-11,da_energy,600,1\n");
  const std::string reconcile = "tieout reconcile s.csv --period 2010-11 --party ACME --column ";
  EXPECT_THAT(refused(reconcile + "amout=Net"), HasSubstr("Did you mean amount?"));
  EXPECT_THAT(failed(reconcile + "amount=Net --charge da_enrgy=DAM"), HasSubstr("Did you mean da_energy?"));
  EXPECT_THAT(failed(reconcile + "amount=Nett"), HasSubstr("warning: --column amount=Nett did nothing"));
  EXPECT_THAT(refused("tieout ingest in --column bogus=lse"), HasSubstr("no column \"bogus\""));
  EXPECT_THAT(expect(0, "tieout ingest in --column actual_mwh=Metered").err, HasSubstr("did nothing"));
}

TEST_F(Billing, InterestCompoundsAtEachQuartersEnd) {
  // 10,000 * 10 days * 0.0001 = 10; then 10,010 * 20 days * 0.0002 = 40.04.
  EXPECT_THAT(columns(ok("tieout interest --amount 10000 --from 2010-12-21 --to 2011-01-20 --format csv"),
                      {"from", "days", "balance", "interest"}),
              ElementsAre("2010-12-22 10 10000.00 10.00", "2011-01-01 20 10010.00 40.04"));
  EXPECT_THAT(refused("tieout interest --amount 1 --from 2011-03-01 --to 2011-04-02"),
              HasSubstr("prime_rates has no row"));
}

TEST_F(Billing, MonthlyInterestGivesIsoNewEnglandsWorkedExample) {
  write("interest_rates.csv", "quarter,percent\n2006-07-01,7.74\n2006-10-01,8.17\n");
  ok("tieout ingest interest_rates.csv");
  EXPECT_THAT(columns(ok("tieout interest --amount 100000 --from 2006-08-16 --to 2006-11-30 --method monthly "
                         "--format csv"),
                      {"interest"}),
              ElementsAre("319.35", "640.00", "696.62", "676.43"));
}

TEST_F(Billing, AnAccountChargesInterestOnlyOnWhatWasLate) {
  invoice("--period 2010-11");
  pay("2010-12-30,2010-11.v1,ACME,NYISO,300\n2011-01-10,2010-11.v1,ACME,NYISO,400\n2010-12-01,2010-11.v1,"
      "BOLT,NYISO,1100\n2010-12-01,2010-11.v9,BOLT,NYISO,5\n");
  // 400 late: 0.04, then 400.04 * 10 * 0.0002 = 0.80. 100 unpaid: 0.01, then 100.01 * 20 * 0.0002 = 0.40.
  const Outcome account = expect(0, "tieout account --on 2011-01-20 --format csv");
  EXPECT_THAT(columns(account.out, {"payer", "billed", "paid", "interest", "owed"}),
              ElementsAre("ACME 800.00 700.00 1.25 101.25", "BOLT 1100.00 1100.00 0.00 0.00"));
  EXPECT_THAT(account.err, HasSubstr("2010-11.v9"));
}

TEST_F(Billing, ADisputeIsOpenedOnRealLinesAndResolvedOnce) {
  invoice("--period 2010-11");
  refused("tieout dispute open " + line("rt_energy", "NOBODY") + " --amount 1 --reason x");
  ok("tieout dispute open " + line("rt_energy", "ACME") + " --invoice 2010-11.v1 --amount 50 --reason meter");
  EXPECT_THAT(columns(ok("tieout dispute list --format csv"), {"dispute", "state", "amount"}),
              ElementsAre("1 open 50.00"));
  ok("tieout dispute resolve 1 --outcome settled --amount 30 --reason agreed");
  EXPECT_THAT(columns(ok("tieout dispute list --format csv"), {"state", "resolved_amount"}),
              ElementsAre("settled 30.00"));
  EXPECT_THAT(refused("tieout dispute resolve 1 --outcome upheld --reason again"),
              HasSubstr("already settled"));
}

}  // namespace
}  // namespace tieout::test
