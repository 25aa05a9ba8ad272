// Disputes and payments against statements.

#include "tests/audit/billed_books.h"

namespace tieout::test {
namespace {

class StatementDisputes : public BilledBooks {
 protected:
  void open(const std::string& what) const { ok("tieout dispute open --reason why --statement A " + what); }
  Strings listed(const Strings& names) const {
    return columns(ok("tieout dispute list --format csv"), names);
  }
};

TEST_F(StatementDisputes, TheAmountComesFromTheReconciliation) {
  state("A", hourly("-300", "107") + "2010-11-02,fee,,9\n", "--period 2010-11");
  open("--cause sign --deadline 2011-03-31");
  open("'rt_energy/*/2010-11'");
  open("");
  open("'fee/*/2010-11' --amount 9");
  EXPECT_THAT(listed({"amount", "line_ids", "cause", "deadline"}),
              ElementsAre("-600.00  sign 2011-03-31", "7.00 rt_energy/*/2010-11  ", "-593.00   ",
                          "9.00 fee/*/2010-11  "));
  EXPECT_THAT(ok("tieout dispute list"), HasSubstr("deadline 2011-03-31, which has passed"));
  const std::string opening = "tieout dispute open --reason why --statement A ";
  EXPECT_THAT(refused(opening + "--cause duplicate"), HasSubstr("no difference"));
  EXPECT_THAT(refused(opening + "--cause unchecked"), HasSubstr("Give --amount"));
  refused(opening + "'da_enrgy/*/2010-11' --amount 5");
  refused(opening + "'da_energy/*/2010-11' 'rt_enrgy/*/2010-11'");
}

TEST_F(StatementDisputes, APartOfOneRowHasNoAmountOfItsOwn) {
  state("A", std::string(kHead) + "2010-11,da_energy,,610\n2010-11,rt_energy,,200\n");
  EXPECT_THAT(refused("tieout dispute open --reason why --statement A " + line("da_energy", "ACME")),
              HasSubstr("'da_energy/*/2010-11'"));
}

TEST_F(StatementDisputes, ItIsPutRightOnlyByAVersionInWhichNoneOfItDiffers) {
  const auto standing = [&] { return listed({"remaining", "put_right_by"}); };
  const std::string second_wrong = replace_all(hourly("310"), "-02T10:00-04:00,da_energy,ACME:WEST,300",
                                               "-02T10:00-04:00,da_energy,ACME:WEST,304");
  state("A", second_wrong, "--period 2010-11");
  open(line("da_energy", "ACME"));
  EXPECT_THAT(standing(), ElementsAre("10.00 "));
  state("B", fmt::format("{}{},da_energy,ACME:WEST,-6\n", kHead, kFirst), "--adjusts A");
  EXPECT_THAT(standing(), ElementsAre("4.00 "));
  // A monthly credit of 4.00 could as well be for the other hour, which is not in the dispute.
  state("C", std::string(kHead) + "2010-11,da_energy,,-4\n", "--adjusts B");
  EXPECT_THAT(listed({"standing"}), ElementsAre("in C, it is part of a total that differs by $4.00"));
  state("C2", std::string(kHead) + "2010-11,da_energy,,-4\n", "--adjusts C");
  EXPECT_THAT(standing(), ElementsAre("0.00 C2"));
  state("D", hourly("300", "1"), "--replaces C2");
  EXPECT_THAT(standing(), ElementsAre("0.00 C2"));
  state("E", hourly("310"), "--replaces D");
  EXPECT_THAT(standing(), ElementsAre("10.00 "));
}

TEST_F(StatementDisputes, ATotalInWhichItCancelsOutPutsNothingRight) {
  state("A",
        replace_all(hourly("310"), "-02T10:00-04:00,da_energy,ACME:WEST,300",
                    "-02T10:00-04:00,da_energy,ACME:WEST,290"),
        "--period 2010-11");
  open(line("da_energy", "ACME"));
  state("B", std::string(kHead) + "2010-11,da_energy,,0\n", "--adjusts A");
  EXPECT_THAT(listed({"standing"}), ElementsAre("$10.00 still differs in B"));
  state("C", std::string(kHead) + "2010-11,da_energy,,600\n2010-11,rt_energy,,200\n", "--replaces B");
  EXPECT_THAT(listed({"standing"}), ElementsAre(HasSubstr("unchanged within a total")));
}

TEST_F(StatementDisputes, OurOwnCorrectionPutsNothingRight) {
  state("A", hourly("300", "150"));
  open("");
  correct_load("ACME,WEST,10,13", "they were right");
  EXPECT_THAT(listed({"remaining", "put_right_by", "standing"}),
              ElementsAre("0.00  our figure has since changed, and agrees with A"));
}

TEST_F(StatementDisputes, TheAccountHasEachVersionsOwnPartAndItsPayments) {
  state("A", hourly("1300", "9100"), "--due 2010-12-11");  // 10,800
  state("B", hourly("300", "9100"), "--replaces A --due 2010-12-21");
  state("C", fmt::format("{}{},rt_energy,ACME:WEST,-9000\n", kHead, kFirst), "--adjusts B");
  pay("2010-12-21,A,ACME,NYISO,10800\n2010-12-26,B,NYISO,ACME,1000\n");
  // At 0.01% a day: 10 days on 10,800; 5 days on -1,000; 10 days on -9,000.
  EXPECT_THAT(
      columns(ok("tieout account --on 2010-12-31 --party ACME --format csv"),
              {"invoice", "due", "billed", "paid", "interest", "owed"}),
      ElementsAre("A 2010-12-11 10800.00 10800.00 10.80 10.80", "B 2010-12-21 -1000.00 -1000.00 -0.50 -0.50",
                  "C 2010-12-21 -9000.00 0.00 -9.00 -9009.00"));
  EXPECT_THAT(parse_csv(ok("tieout account --on 2010-12-31 --party BOLT --format csv")), IsEmpty());
  pay("2010-12-22,A,BOLT,NYISO,5\n");
  EXPECT_THAT(expect(0, "tieout account --on 2010-12-31").err, HasSubstr("no such invoice or statement"));
}

}  // namespace
}  // namespace tieout::test
