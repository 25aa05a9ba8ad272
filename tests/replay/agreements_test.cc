// Rules that two parties control, and rules that end.

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

/// `fee` is at `rates.price`, which is $10.
class Agreements : public SmallBooks {
 protected:
  Agreements() {
    ok(adding("rates", "each day { price = 10 $/MWh }") + " && " + adding("fee", fee_at("rates.price")));
    ok("for k in ny pj; do tieout keygen --out $k; done && tieout keys add ny ny.pub --rights rules && "
       "tieout keys add pj pj.pub");
  }
  Strings fees(const std::string& options = "") const {
    return columns(ok("tieout replay --period 2010-11 --rule fee --party ACME --format csv " + options),
                   {"amount"});
  }
  Strings versions(const std::string& rule) const {
    return columns(ok("tieout rules list --format csv | grep -E '^(rule|" + rule + "),'"),
                   {"version", "until", "state"});
  }
};

TEST_F(Agreements, AnEndedRuleChargesItsLastDayAndNoVersionReturns) {
  EXPECT_THAT(refused("tieout rules end rates --after 2010-11-01"),
              HasSubstr("another rule would stop working"));
  ok("tieout invoice --period 2010-11 && " + adding("fee", fee_at("20 $/MWh")) + " --effective 2010-11-02");
  ok("tieout rules end fee --after 2010-11-01");
  EXPECT_THAT(fees(), ElementsAre("120.00"));
  EXPECT_THAT(versions("fee"), ElementsAre("1 2010-11-01 in force", "2 2010-11-01 ended"));
  ok("tieout replay --invoice 2010-11.v1 && tieout verify && tieout bundle " + line("fee", "ACME") +
     " --out b && tieout verify b");
  // A corrected text does not revive it, but a new agreement does.
  EXPECT_THAT(expect(0, adding("fee", fee_at("11 $/MWh"))).err, HasSubstr("ends after 2010-11-01"));
  EXPECT_THAT(fees(), ElementsAre("132.00"));
  ok("tieout rules end fee --never");
  EXPECT_THAT(fees(), ElementsAre("132.00", "240.00"));
  ok("tieout rules end fee --after 2010-10-15");
  EXPECT_THAT(expect(0, adding("fee", fee_at("30 $/MWh")) + " --effective 2010-11-02").err,
              HasSubstr("starts it again"));
  ok("tieout rules end fee --after 2010-12-31");
  EXPECT_THAT(fees(), ElementsAre("360.00"));
  EXPECT_THAT(refused("tieout rules end fee --after 2010-12-31"), HasSubstr("would change no version"));
}

TEST_F(Agreements, AnEndingWaitsForEveryParty) {
  ok("tieout rules require fee ny pj && tieout rules end fee --after 2010-11-01 --key ny");
  EXPECT_THAT(fees(), ElementsAre("120.00", "120.00"));
  ok("tieout rules approve fee --key pj");
  EXPECT_THAT(fees(), ElementsAre("120.00"));
}

TEST_F(Agreements, OnlyItsProposerCanTakeBackAnEndingThatWaits) {
  ok("tieout rules require fee ny pj");
  const std::string back = "tieout rules withdraw fee --event " + std::to_string(ledger_size());
  ok("tieout rules end fee --after 2010-11-01 --key ny");
  EXPECT_THAT(refused(back), HasSubstr("that root proposed"));
  ok(back + " --key ny");
  EXPECT_THAT(refused("tieout rules approve fee --key pj"), HasSubstr("no such change"));
  EXPECT_THAT(fees(), ElementsAre("120.00", "120.00"));
}

TEST_F(Agreements, AProposalDefinesNoTableAndItsProposerCanTakeItBack) {
  ok("tieout rules require fee ny pj --with-used");
  ok(adding("rates", "table rates effective { price: $/MWh }\neach day { price = rates.price }") +
     " --key ny");
  EXPECT_THAT(fees(), ElementsAre("120.00", "120.00"));
  refused("tieout tables rates");
  EXPECT_THAT(ok("tieout rules withdraw rates --version 2"), HasSubstr("waits for the approval of ny, pj"));
  EXPECT_THAT(ok("tieout rules withdraw rates --version 2 --key ny"), HasSubstr("Withdrew rates version 2."));
  EXPECT_THAT(versions("rates"), ElementsAre("1  in force", "2  withdrawn"));
  EXPECT_THAT(ok("tieout rules withdraw fee --key ny 2>&1"), HasSubstr("Proposed to withdraw"));
  ok("tieout verify");
}

TEST_F(Agreements, TheLastApprovalDefinesTheTablesOrSaysWhoMust) {
  ok("tieout rules require fee ny pj --with-used");
  write("agreed.csv", "effective,price\n2010-01-01,20\n");
  ok(adding("rates", "table agreed effective { price: $/MWh }\neach day { price = agreed.price }"));
  ok("cp -r books other && cp pj pj2 && cp ny ny2 && tieout rules approve rates --key pj && tieout rules "
     "approve rates --key ny");
  ok("tieout ingest agreed.csv");
  EXPECT_THAT(fees(), ElementsAre("240.00", "240.00"));

  ok("rm -r books root.key.heads && mv other books && tieout rules approve rates --key ny2");
  EXPECT_THAT(expect(0, "tieout rules approve rates --key pj2").err,
              HasSubstr("a key with the right rules must run"));
  EXPECT_THAT(refused("tieout ingest agreed.csv"), HasSubstr("`tieout rules approve rates`"));
  ok("tieout rules approve rates && tieout ingest agreed.csv");
  EXPECT_THAT(fees(), ElementsAre("240.00", "240.00"));
}

TEST_F(Agreements, RequireNamesTheRulesBehindARuleAndCanCoverThem) {
  EXPECT_THAT(expect(0, "tieout rules require fee ny pj").err,
              AllOf(HasSubstr("also rests on billing, rates"),
                    HasSubstr("`tieout rules require fee ny pj --with-used`")));
  EXPECT_THAT(expect(0, "tieout rules list").err, HasSubstr("it rests on billing, rates"));
  EXPECT_THAT(expect(0, "tieout rules add billing --set due_days=20 --key ny").err,
              HasSubstr("reaches it without the approval of pj"));
  EXPECT_THAT(ok("tieout rules require fee ny pj --with-used"), HasSubstr("changes to billing, rates need"));
  EXPECT_THAT(expect(0, "tieout rules list").err, Not(HasSubstr("rests on")));
  ok("tieout rules add billing --set due_days=1 --key ny && " +
     adding("rates", "each day { price = 99 $/MWh }") + " --key ny");
  EXPECT_THAT(
      columns(ok("tieout invoice --period 2010-11 --rule fee --party ACME --format csv"), {"due", "amount"}),
      ElementsAre("2010-12-20 240.00"));
}

}  // namespace
}  // namespace tieout::test
