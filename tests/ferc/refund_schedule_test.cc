#include "tests/audit/billed_books.h"

namespace tieout::test {
namespace {

class RefundSchedule : public BilledBooks {
 protected:
  /// The cells of a page's tables, with a space between them.
  std::string cells_of(const std::string& page) const {
    return ok(fmt::format("sed -E 's/<[^>]*>/ /g' {} | tr -s ' \\n' ' '", page));
  }
};

TEST_F(RefundSchedule, AFilingHasEachCustomersQuantitiesAmountsPaymentsAndInterestByQuarter) {
  ok("tieout invoice --period 2010-11");
  correct_load("ACME,WEST,10,11", "re-read");
  ok("tieout invoice --period 2010-11");
  pay("2010-12-11,2010-11.v1,ACME,NYISO,800\n");
  ok("tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --out f");
  // 50.00 × 20 days × 0.01% = 0.10; then 50.10 × 20 days × 0.02% = 0.20.
  EXPECT_THAT(cells_of("f/refund-report.html"),
              AllOf(HasSubstr("2010-11 da_energy 20 MWh 20 MWh 600.00 600.00 0.00 "),
                    HasSubstr("2010-11 rt_energy 4 MWh 3 MWh 200.00 150.00 50.00 "),
                    HasSubstr("2010-11 2010-12-11 50.00 2010-Q4 2011-Q1 0.10 0.20 50.30 ")));
  EXPECT_THAT(ok("python3 \"$SOURCE/tests/evidence/read_workbook.py\" f/refund-report.xlsx"),
              AllOf(HasSubstr("Quantity before"), HasSubstr("Interest, 2011-Q1")));
}

TEST_F(RefundSchedule, EachMonthOfAClaimHasItsOwnPrincipalsInterest) {
  const char* october = "2010-10-29T10:00-04:00";
  write("more/loads.csv", fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},ACME,WEST,10,10\n", october));
  for (const char* table : {"da_prices", "rt_hourly_prices"})
    write(fmt::format("more/{}.csv", table),
          fmt::format("hour,location,lbmp,losses,congestion\n{},WEST,30,0,0\n", october));
  ok("tieout ingest more");
  const auto claimed = [&](const std::string& id, const std::string& november) {
    state(id,
          fmt::format("start,charge,subject,quantity,amount\n{0},da_energy,ACME:WEST,110,3300\n"
                      "{1},da_energy,ACME:WEST,{3}\n{2},da_energy,ACME:WEST,10,300\n"
                      "{1},rt_energy,ACME:WEST,2,100\n{2},rt_energy,ACME:WEST,2,100\n",
                      october, kFirst, kSecond, november),
          "--due 2010-12-11");
    ok(fmt::format("tieout audit {0} --refund-date 2010-12-31 --out {0}", id));
    return cells_of(id + "/audit.html");
  };
  // 3,000.00 × 20 days × 0.01% = 6.00, whatever November adds or takes away.
  const auto has_october =
      HasSubstr("2010-10 due 2010-12-11, no payment recorded 3,000.00 2010-Q4 6.00 3,006.00 ");
  EXPECT_THAT(claimed("A", "210,6300"),
              AllOf(has_october, HasSubstr("2010-10 da_energy 110 MWh 10 MWh 3,300.00 300.00 3,000.00 "),
                    HasSubstr("2010-11 da_energy 220 MWh 20 MWh 6,600.00 600.00 6,000.00 "),
                    HasSubstr("6,000.00 2010-Q4 12.00 6,012.00 ")));
  EXPECT_THAT(claimed("B", "10,-2699.99"), has_october);
  EXPECT_THAT(claimed("C", "10,-2700"), has_october);
}

TEST_F(RefundSchedule, ATrueUpOfAPriceDoesNotAddToTheQuantityBilled) {
  const std::string head = "start,charge,subject,quantity,amount\n";
  state(
      "A",
      head + fmt::format("{0},da_energy,ACME:WEST,10,300\n{1},da_energy,ACME:WEST,10,300\n", kFirst, kSecond),
      "--due 2010-12-11");
  state("B", head + fmt::format("{},da_energy,ACME:WEST,10,20\n", kFirst), "--adjusts A --due 2010-12-11");
  ok("tieout audit B --refund-date 2010-12-31 --out a");
  EXPECT_THAT(cells_of("a/audit.html"), HasSubstr("2010-11 da_energy 20 MWh 20 MWh 620.00 600.00 20.00 "));
}

}  // namespace
}  // namespace tieout::test
