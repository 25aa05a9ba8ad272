// Payments, refunds and their interest. SmallBooks' invoices fall due on 2010-12-30.

#include <fmt/core.h>

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Payments : public SmallBooks {
 protected:
  Strings account(const std::string& party, const std::string& day = "2011-01-20") const {
    return columns(ok(fmt::format("tieout account --on {} --party {} --format csv", day, party)),
                   {"billed", "paid", "interest", "owed"});
  }
  /// ACME is billed 800, and then credited 100.
  void overbill() const {
    ok("tieout invoice --period 2010-11");
    correct_load("ACME,WEST,10,10", "meter");
    ok("tieout invoice --period 2010-11");
  }
};

TEST_F(Payments, ACreditAndAChargeOnOneInvoiceEachBearInterestFromTheirOwnDueDate) {
  const std::string october = "2010-10-05T10:00";
  write("more/loads.csv",
        fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},CORE,WEST,-1000,-1000\n{},CORE,WEST,1000,1000\n",
                    october, kFirst));
  for (const char* table : {"da_prices", "rt_hourly_prices"})
    write(fmt::format("more/{}.csv", table),
          "hour,location,lbmp,losses,congestion\n" + october + ",WEST,30,0,0\n");
  ok("tieout ingest more && tieout invoice --period 2010-10..2010-11");
  // The invoice nets to zero. Its credit of 30,000 has earned 30 days at 0.0001 since 2010-11-30.
  EXPECT_THAT(account("CORE", "2010-12-30"), ElementsAre("0.00 0.00 -90.00 -90.00"));
  // Once the net amount is paid, the credit of 30,000 and the rest of a larger charge cancel, and need no
  // later rate.
  write("loads.csv",
        fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},DUO,WEST,-1000,-1000\n{},DUO,WEST,3000,3000\n",
                    october, kFirst));
  ok("tieout ingest loads.csv && tieout invoice --period 2010-10..2010-11");
  pay("2010-12-30,2010-10-01..2010-11-30.v2,DUO,NYISO,60000\n");
  EXPECT_THAT(account("DUO", "2012-06-30"), ElementsAre("60000.00 60000.00 -90.00 -90.00"));
}

TEST_F(Payments, ARefundCountsAgainstTheCreditWhicheverVersionItNames) {
  overbill();
  for (const std::string version : {"v1", "v2"}) {
    pay("2010-12-30,2010-11.v1,ACME,NYISO,800\n2011-01-10,2010-11." + version + ",ACME,NYISO,-100\n");
    // 100 earns 0.01, then 100.01 * 10 * 0.0002 = 0.20.
    EXPECT_THAT(account("ACME"), ElementsAre("800.00 800.00 0.00 0.00", "-100.00 -100.00 -0.21 -0.21"));
    EXPECT_THAT(
        expect(0, "tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --out " + version).err,
        AllOf(HasSubstr("payments of -$100.00"), Not(HasSubstr("no recorded payment"))));
    ok("tieout retract payments --period 2011-01-10 --reason again");
  }
  pay("2011-01-11,2010-11.v1,ACME,NYISO,-100\n2011-01-12,2010-11.v1,ACME,NYISO,-0.23\n");
  EXPECT_THAT(account("ACME"), ElementsAre("800.00 799.77 0.00 0.23", "-100.00 -100.00 -0.23 -0.23"));
}

TEST_F(Payments, AReturnedPaymentLeavesTheBillUnpaidAndSaysSo) {
  overbill();
  pay("2010-12-30,2010-11.v1,ACME,NYISO,800\n2011-01-03,2010-11.v1,ACME,NYISO,-800\n"
      "2010-12-30,2010-11.v1,BOLT,NYISO,1100\n2011-01-03,2010-11.v1,BOLT,NYISO,-100\n");
  // 0.08, then 800.08 * 20 * 0.0002 = 3.20; and for 100, 0.01 and 0.40.
  EXPECT_THAT(account("ACME"), ElementsAre("800.00 0.00 3.28 803.28", "-100.00 0.00 -0.41 -100.41"));
  EXPECT_THAT(account("BOLT"), ElementsAre("1100.00 1000.00 0.41 100.41"));
  EXPECT_THAT(expect(0, "tieout account --on 2011-01-20").err,
              HasSubstr("taken to undo the payments before it"));
}

TEST_F(Payments, WhatGoesBackBeyondACreditAndItsInterestIsLateAgain) {
  overbill();
  pay("2010-12-30,2010-11.v1,ACME,NYISO,800\n2011-01-10,2010-11.v2,ACME,NYISO,-500.21\n");
  // The credit and its 0.21 leave 400, which earns 0.04, then 400.04 * 20 * 0.0002 = 1.60.
  EXPECT_THAT(account("ACME"), ElementsAre("800.00 400.00 1.64 401.64", "-100.00 -100.21 -0.21 0.00"));
  EXPECT_THAT(expect(0, "tieout account --on 2011-01-20").err, HasSubstr("$400.00 was taken to undo"));
}

TEST_F(Payments, OneThatCoversATrueUpTooIsNotLateForIt) {
  ok("tieout invoice --period 2010-11");
  correct_load("ACME,WEST,10,14", "meter");
  ok("tieout invoice --period 2010-11");
  pay("2010-12-30,2010-11.v1,ACME,NYISO,900\n");
  EXPECT_THAT(account("ACME"), ElementsAre("800.00 800.00 0.00 0.00", "100.00 100.00 0.00 0.00"));
}

TEST_F(Payments, AFilingWarnsOfABillThatWasNeverPaid) {
  overbill();
  const auto warning = HasSubstr("$800.00 has no recorded payment");
  EXPECT_THAT(expect(0, "tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --out f").err, warning);
  EXPECT_THAT(read("f/refund-report.html"), warning);
}

TEST_F(Payments, ARateTypedAsAFractionIsPointedOutWhereverItIsUsed) {
  overbill();
  write("prime_rates.csv", "month,percent\n2010-12-01,3.25\n2011-01-01,0.0325\n2011-02-01,3.25\n");
  ok("tieout ingest prime_rates.csv");
  for (const std::string command : {"interest --amount 1 --from 2011-01-01 --to", "account --on",
                                    "filing 2010-11.v1 2010-11.v2 --out f --refund-date"}) {
    EXPECT_THAT(expect(0, "rm -rf f; tieout " + command + " 2011-03-31").err, Not(HasSubstr("below 0.5%")));
    EXPECT_THAT(expect(0, "rm -rf f; tieout " + command + " 2011-04-02").err,
                AllOf(HasSubstr("prime_rates.csv, row 3"), HasSubstr("If 3.25% was meant")));
  }
}

}  // namespace
}  // namespace tieout::test
