// Bringing a ledger of release 1.0 up to this build's rules.

#include <fmt/core.h>

#include "ledger/store/ledger.h"
#include "replay/catalog/bundled.h"
#include "replay/catalog/catalog.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Adopting : public OldSmallBooks {
 protected:
  /// The rule, version, effective date and state of those that are in force.
  Strings in_force(const std::string& rule) const {
    return columns(ok("tieout rules list --format csv | grep -E '^(rule|" + rule + "),' | grep -v replaced"),
                   {"effective", "until"});
  }
  /// With 1.0's rules, G is paid 100 x 30, buys 100 x 50 back, and pays 100 x 50 of imbalance too.
  void trip_a_generator() const {
    write("trip/customers.csv", "effective,customer,service_agreement\n2010-01-01,M,true\n");
    write("trip/generators.csv",
          "effective,generator,class,capacity_mw,in_service\n2010-01-01,G,other,100,1980-01-01\n");
    write("trip/transactions.csv",
          "effective,transaction,type,customer,generator,poi,pow,source_area,sink_area,firm,pow_is_hub,"
          "variable\n"
          "2010-01-01,T,internal,M,G,WEST,WEST,NYISO,NYISO,false,false,false\n");
    const std::string hour = "2010-11-01T10:00,";
    const std::string interval = hour + "2010-11-01T11:00,";
    write("trip/injections.csv", "hour,generator,location,da_mwh,actual_mwh\n" + hour + "G,WEST,100,0\n");
    write("trip/da_schedules.csv", "hour,transaction,requested_mw,generator_mw\n" + hour + "T,100,100\n");
    write("trip/rt_schedules.csv",
          "start,end,transaction,requested_mw,generator_mw\n" + interval + "T,100,0\n");
    write("trip/rt_prices.csv", "start,end,location,lbmp,losses,congestion\n" + interval + "WEST,50,0,0\n");
    ok("tieout ingest trip");
  }
};

TEST_F(Adopting, ThePreviewIsWhatTheAdoptionChangesAndOldInvoicesStay) {
  trip_a_generator();
  const std::string billed =
      ok("tieout invoice --period 2010-11 >/dev/null && tieout replay --invoice 2010-11.v1 --format csv");
  const uint64_t size = ledger_size();
  EXPECT_THAT(expect(0, "tieout rules list").err, HasSubstr("`tieout rules preview`"));
  EXPECT_THAT(columns(ok("tieout rules preview --format csv"), {"month", "charge", "before", "after"}),
              ElementsAre("2010-11 da_supply 3000.00 0.00", "2010-11 rt_supply -5000.00 0.00"));
  EXPECT_THAT(ok("tieout rules preview --party G"), HasSubstr("2 lines by -$2,000.00 in what G pays"));
  const Strings previewed = columns(ok("tieout rules preview --lines --format csv"), {"line", "change"});
  EXPECT_EQ(ledger_size(), size);

  EXPECT_THAT(expect(0, "tieout rules adopt").err, HasSubstr("needs ledger format 2"));
  EXPECT_EQ(columns(ok("tieout diff 2010-11.v1 --format csv"), {"line", "change"}), previewed);
  EXPECT_EQ(ok("tieout replay --invoice 2010-11.v1 --format csv"), billed);
  EXPECT_THAT(columns(ok("tieout findings --period 2010-11 --rule bilateral --format csv"), {"finding"}),
              ElementsAre("non_firm_service"));
  EXPECT_THAT(expect(0, "tieout rules list && tieout verify --deep").err, Not(HasSubstr("newer")));
  EXPECT_THAT(expect(0, "tieout rules adopt").err, HasSubstr("no newer text"));
}

TEST_F(Adopting, TheOwnersDatesParametersAndTextsStay) {
  ok("tieout rules add bilateral --effective 2011-01-01 --until 2011-06-30 --set penalty_floor=120");
  ok("tieout rules show energy | sed 's/rate: da_prices/rate: 2 * da_prices/' >own.rule && "
     "tieout rules add own.rule --effective 1999-11-18 --until 2010-11-01 && tieout rules withdraw "
     "curtailment");
  EXPECT_THAT(expect(0, "tieout rules adopt").err,
              AllOf(HasSubstr("bilateral keeps penalty_floor = 120 $/MWh from 2011-01-01"),
                    HasSubstr("energy version 2 is a text of your own")));
  EXPECT_THAT(ok("tieout rules show bilateral --on 2011-06-30"),
              AllOf(HasSubstr("language 2"), HasSubstr("penalty_floor = 120")));
  EXPECT_THAT(ok("tieout rules show bilateral --on 2011-07-01"),
              AllOf(HasSubstr("language 2"), HasSubstr("penalty_floor = 100")));
  EXPECT_THAT(columns(ok("tieout replay --period 2010-11 --subject ACME:WEST --format csv"), {"amount"}),
              ElementsAre("600.00", "100.00", "300.00", "100.00"));
  EXPECT_THAT(in_force("curtailment"), ElementsAre("1999-11-18 "));
  EXPECT_THAT(expect(0, "tieout rules adopt").err, HasSubstr("no newer text"));
}

TEST_F(Adopting, WhatNeedsAnApprovalWaitsAndSoDoesWhatRestsOnIt) {
  ok("tieout keygen --out pjm.key && tieout keys add pjm pjm.key.pub --rights rules && tieout rules require "
     "prices root pjm");
  EXPECT_THAT(ok("tieout rules adopt"),
              AllOf(HasSubstr("prices waits for the approval of pjm"), Not(HasSubstr("energy"))));
  ok("tieout replay --period 2010-11 && tieout rules approve prices --key pjm.key");
  EXPECT_THAT(ok("tieout rules adopt"), HasSubstr("texts of energy, scheduling, supply."));
}

TEST_F(Adopting, WhatNoAmountShowsIsWarnedOf) {
  trip_a_generator();
  EXPECT_THAT(expect(0, "tieout rules preview").err,
              AllOf(HasSubstr("transactions gains the column lse"),
                    HasSubstr("take their due dates from the new text")));
  EXPECT_THAT(expect(0, "tieout rules preview services").err,
              HasSubstr("energy keeps a text that does not use the new rule withdrawals"));
  ok("tieout rules withdraw bilateral");
  EXPECT_THAT(expect(0, "tieout rules adopt").err, HasSubstr("energy is not adopted, as it uses bilateral"));
}

TEST_F(Adopting, OneBundledTextBringsWhatItNeeds) {
  trip_a_generator();
  EXPECT_THAT(expect(0, "tieout rules add bilateral --bundled --effective 2010-11-01").err,
              HasSubstr("also adopts the bundled texts of prices, scheduling, supply,"));
  EXPECT_THAT(columns(ok("tieout findings --period 2010-11 --rule bilateral --format csv"), {"finding"}),
              ElementsAre("non_firm_service"));
  ok("tieout rules add energy --bundled && tieout rules adopt && tieout rules withdraw energy --version 2");
  EXPECT_THAT(expect(0, "tieout rules list").err, HasSubstr("newer text of energy than"));
  ok("tieout rules withdraw energy --version 1 && tieout rules check");
}

TEST_F(Adopting, EveryValueAndParameterOfTheFirstReleaseKeepsItsName) {
  const Ledger ledger(path("books"));
  const Catalog catalog(ledger);
  std::map<std::string, int> old_uses;
  std::map<std::string, int> new_uses;
  for (const auto& rule : bundled_rules()) {
    for (const std::string& name : rule->names_of(lang::Declaration::Kind::value)) ++new_uses[name];
  }
  for (const RuleVersion& version : catalog.versions()) {
    for (const std::string& name : version.syntax->names_of(lang::Declaration::Kind::value)) ++old_uses[name];
    for (const lang::ParameterSyntax& parameter : version.syntax->parameters)
      EXPECT_NE(bundled_rule(version.name())->parameter(parameter.name.word), nullptr) << parameter.name.word;
  }
  // Rows cannot be asked for by name, and the paths are now a parameter's rows.
  std::erase_if(old_uses, [](const auto& use) {
    return contains({"deal", "ahead", "now"}, use.first) || use.first.starts_with("path_");
  });
  for (const auto& [name, uses] : old_uses) EXPECT_GE(new_uses[name], 1) << name;
  for (const auto& [name, uses] : old_uses)
    EXPECT_LE(new_uses[name], uses) << name << " now needs its rule's name";
}

}  // namespace
}  // namespace tieout::test
