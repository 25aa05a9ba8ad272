// What was billed before, and what an invoice warns of.

#include <fmt/core.h>

#include <random>

#include "replay/core/decimal.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class TrueUps : public OldSmallBooks {
 protected:
  Strings invoice(const std::string& options) const {
    return columns(ok("tieout invoice --format csv " + options), {"payer", "due", "amount", "billed_before"});
  }
  std::string sum(const std::string& command, const std::string& column) const {
    Decimal total;
    for (const std::string& amount : columns(ok(command + " --format csv"), {column}))
      total = total + Decimal::parse(amount).value();
    return total.to_string(2);
  }
  void move_fee(const std::string& from, const std::string& to, const std::string& body) const {
    ok("tieout rules withdraw " + from + " && " + adding(to, body));
  }
};

TEST_F(TrueUps, AChargeThatMovesToAnotherRuleIsBilledOnceAndKeepsItsDueDate) {
  ok(adding("old", fee_at("10 $/MWh")));
  invoice("--period 2010-11 --rule old");
  ok("test ! -e books/format");
  move_fee("old", "power", fee_at("11 $/MWh") + "\neach day { due add_days(day, 5) }");
  EXPECT_THAT(ok("tieout status"), HasSubstr("changed: 4 lines by $62.00"));
  const Outcome moved = expect(0, "tieout invoice --period 2010-11 --rule power --format csv");
  // 24 and 38 MWh, at $11 in place of $10.
  EXPECT_THAT(columns(moved.out, {"payer", "due", "amount", "billed_before"}),
              ElementsAre("ACME 2010-12-30 264.00 240.00", "BOLT 2010-12-30 418.00 380.00"));
  EXPECT_THAT(moved.err, HasSubstr("will no longer open"));
  EXPECT_THAT(ok("tieout status"), HasSubstr("superseded by 2010-11.v2"));
  EXPECT_THAT(refused("tieout invoice --period 2010-11 --rule old"), HasSubstr("nothing to bill"));
  EXPECT_THAT(invoice("--period 2010-11 --rule power"), testing::Contains("ACME 2010-12-30 264.00 264.00"));
  EXPECT_EQ(sum("tieout account --on 2010-11-30", "billed"), "682.00");
  EXPECT_EQ(sum("tieout diff 2010-11.v2 --true-up", "change"), "62.00");
  ok("for v in 1 2 3; do tieout replay --invoice 2010-11.v$v || exit; done");
  ok("tieout export saved && tieout restore saved --ledger again && cmp books/format again/format");
  EXPECT_EQ(read("saved/tieout/format") + read("books/format"), "tieout export 2\ntieout ledger 2\n");
}

TEST_F(TrueUps, AWithdrawnRuleIsTheCauseOfItsLinesGoing) {
  ok(adding("old", fee_at("10 $/MWh")) +
     " && tieout invoice --period 2010-11 --rule old && tieout rules withdraw old");
  EXPECT_THAT(columns(ok("tieout diff 2010-11.v1 --summary --format csv"), {"change", "cause"}),
              ElementsAre(HasSubstr("-620.00 rules, recorded")));
}

TEST_F(TrueUps, OnePartysChangesAreNet) {
  write("injections.csv",
        fmt::format("hour,generator,location,da_mwh,actual_mwh\n{},ACME,WEST,5,5\n", kFirst));
  ok("tieout ingest injections.csv && tieout invoice --period 2010-11 --party ACME");
  // It is paid $150 more, and pays $100 more.
  ok("sed -i s/5,5/5,8/ injections.csv && tieout ingest injections.csv --correct more");
  correct_load("ACME,WEST,10,14", "more");
  EXPECT_EQ(sum("tieout diff 2010-11.v1 --summary", "change"), "-50.00");
  EXPECT_THAT(ok("tieout status"), HasSubstr("2 lines by -$50.00"));
}

TEST_F(TrueUps, ALineThatTurnsRoundCountsOnBothSidesOfThePartysNet) {
  ok(adding("fees", fee_at("10 $/MWh")));
  invoice("--period 2010-11 --rule fees --party ACME");
  const std::string billed = ok("tieout checkpoint | sed -n 2p");
  ok(adding("fees", R"(each hour, lse, zone in loads {
    charge fee { payer: "NYISO" payee: lse quantity: loads.actual_mwh rate: 11 $/MWh }
  })"));
  // On 24 MWh it paid $240, and is now paid $264.
  EXPECT_THAT(ok("tieout status"), HasSubstr("2 lines by -$504.00"));
  EXPECT_EQ(sum("tieout diff 2010-11.v1 --summary", "change"), "-504.00");
  EXPECT_THAT(
      expect(0, "tieout invoice --period 2010-11 --rule fees --party ACME --dry-run --as-of " + billed).err,
      HasSubstr("2 lines by -$504.00"));
  invoice("--period 2010-11 --rule fees --party ACME");
  EXPECT_THAT(ok("tieout diff 2010-11.v2 --true-up"), HasSubstr("2 lines changed by -$504.00"));
  ok("tieout report --invoice 2010-11.v2 --party ACME --out page.html");
  EXPECT_THAT(read("page.html"), HasSubstr("504.00"));
}

TEST_F(TrueUps, AnInvoiceSaysWhatACompromisedKeyTookAway) {
  ok("tieout keygen --out c && tieout keys add clerk c.pub --rights loads,rules");
  ok("tieout retract loads lse=BOLT --period 2010-11 --reason x --key c && tieout rules withdraw uts --key "
     "c");
  ok("tieout keys revoke clerk --compromised-since 0");
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11-01").err,
              HasSubstr("signed the retraction of 1 row of loads, the withdrawal of uts version 1"));
}

TEST_F(TrueUps, AChargeThatChangesRulesInMidPeriodStaysWithEachRulesOwnDays) {
  ok(adding("old", fee_at("10 $/MWh")) + " --until 2010-11-01");
  ok(adding("power", fee_at("10 $/MWh")) + " --effective 2010-11-02");
  invoice("--period 2010-11 --rule old");
  EXPECT_THAT(invoice("--period 2010-11 --rule power"), testing::Contains("ACME 2010-12-30 120.00 0.00"));
  ok("test ! -e books/format");
}

TEST_F(TrueUps, WhateverWasInvoicedAndMovedTheAccountEndsAtTheLinesOwnSum) {
  constexpr unsigned kSeed = 13;
  std::mt19937 random(kSeed);
  const auto pick = [&](const Strings& choices) { return choices[random() % choices.size()]; };
  ok(adding("r0", fee_at("10 $/MWh")));
  unsigned rule = 0;
  for (int step = 0; step < 14; ++step) {
    if (step % 3 == 2) {
      move_fee(fmt::format("r{}", rule), fmt::format("r{}", rule + 1),
               fee_at(fmt::format("{} $/MWh", 11 + rule)));
      ++rule;
    }
    const std::string period = pick({"2010-11", "2010-11-01", "2010-11-02"});
    const std::string party = pick({"", "", "--party ACME", "--subject BOLT:WEST"});
    const std::string command = fmt::format("tieout invoice --period {} --rule r{} {}", period,
                                            rule - std::min(rule, random() % 3 == 0 ? 1U : 0U), party);
    const Outcome outcome = run(command);
    EXPECT_TRUE(outcome.status == 0 || outcome.err.find("nothing to bill") != std::string::npos)
        << command << outcome.err;
  }
  invoice(fmt::format("--period 2010-11 --rule r{}", rule));
  EXPECT_EQ(sum("tieout account --on 2010-11-30", "billed"), "868.00") << "seed " << kSeed;  // 62 MWh at $14
  for (const std::string& id :
       columns(ok("tieout status --format csv | grep -E '^(section|invoice),'"), {"name"})) {
    ok("tieout replay --invoice " + id);
    EXPECT_EQ(sum("tieout diff --true-up " + id, "change"), sum("tieout invoice --show " + id, "difference"))
        << id;
  }
}

TEST_F(TrueUps, TheReportsCommandListsAllChangesFromSeveralInvoices) {
  invoice("--period 2010-11-01 --party ACME");
  invoice("--period 2010-11-02");
  write("loads.csv", fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},ACME,WEST,10,13\n{},ACME,WEST,10,15\n",
                                 kFirst, kSecond));
  ok("tieout ingest loads.csv --correct meter && tieout invoice --period 2010-11");
  const std::string listed = ok(
      "tieout report --invoice 2010-11.v1 --out r.html >&2 && eval \"$(grep -o 'tieout diff[^<]*' r.html)\"");
  EXPECT_THAT(columns(listed, {"subject", "change", "cause"}),
              ElementsAre("BOLT:WEST 600.00 not billed before",
                          AllOf(HasSubstr("ACME:WEST 50.00"), HasSubstr("meter")),
                          "BOLT:WEST -50.00 not billed before",
                          AllOf(HasSubstr("ACME:WEST 150.00"), HasSubstr("meter"))));
}

TEST_F(TrueUps, AnEarlierAsOfWarnsOfWhatItLeavesOutThereAndInItsReport) {
  const std::string before = "tieout invoice --period 2010-11-01 --as-of " + std::to_string(ledger_size());
  write("loads.csv", fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},ACME,WEST,10,15\n", kSecond));
  ok("tieout ingest loads.csv --correct 'another day'");
  EXPECT_THAT(expect(0, before).err, Not(HasSubstr("leaves out")));
  ok("tieout rules add billing --set due_days=10");
  EXPECT_THAT(expect(0, before).err, HasSubstr("moves its due dates"));
  correct_load("ACME,WEST,10,10", "re-read");  // -2 * 50
  const auto warning =
      AllOf(HasSubstr("leaves out"), HasSubstr("changes 1 line by -$100.00"), HasSubstr("re-read"));
  EXPECT_THAT(expect(0, before).err, warning);
  EXPECT_THAT(ok("tieout log"), warning);
  EXPECT_THAT(ok("tieout report --invoice 2010-11-01.v3 --out r.html && cat r.html"), warning);
  EXPECT_THAT(ok("tieout report --invoice 2010-11-01.v3 --party BOLT --out r.html && cat r.html"),
              Not(HasSubstr("re-read")));
  correct_load("ACME,WEST,10,12", "back");
  ok("tieout rules add energy --set operator=POOL");
  EXPECT_THAT(expect(0, before).err,
              AllOf(HasSubstr("changes 4 lines by $0.00"), HasSubstr("rules, recorded by root")));
}

TEST_F(TrueUps, AnInvoiceSaysWhichLinesRestOnACompromisedKey) {
  ok("tieout keygen --out meter.key && tieout keys add meter meter.key.pub --rights loads");
  write("loads.csv", fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},ACME,WEST,10,10\n", kFirst));
  ok("tieout sign loads.csv --key meter.key && tieout ingest loads.csv --correct x && rm loads.csv.sig");
  ok("tieout keys revoke meter --compromised-since 0");
  // One of the two is now zero, and is not on the invoice.
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11").err,
              HasSubstr("compromised key of meter signed decide 2 lines of 2010-11.v1, the first being " +
                        line("da_energy", "ACME")));
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11 --party BOLT").err, Not(HasSubstr("compromised")));
  correct_load("ACME,WEST,10,12", "restored");
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11").err, Not(HasSubstr("compromised")));
}

}  // namespace
}  // namespace tieout::test
