#include "replay/catalog/rulebook.h"
#include "replay/scenario/runner.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

/// The body starts in line 6.
std::shared_ptr<const lang::RuleSyntax> rule_with(const std::string& body) {
  return lang::parse_rule(
      {"my.rule",
       "language 1\nrule my \"Mine\" effective 2000-01-01\n"
       "table meters per hour { key site mwh: MWh price: optional $/MWh kind: optional one of firm, spot }\n"
       "table flows per interval { key site mw: MW }\neach hour, site in meters {\n" +
           body + "\n}\n"});
}

Rulebook::Entry rule_named(const std::string& name, const std::string& body) {
  return {
      {lang::parse_rule({name, fmt::format("language 1 rule {} \"\" effective 2000-01-01\n{}", name, body)}),
       0}};
}

std::string error_in(const std::string& body) {
  try {
    Rulebook({{{rule_with(body), 0}}}, {}).check_all();
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
  return "accepted";
}

TEST(Language, AnErrorShowsItsLineColumnAndCaret) {
  EXPECT_THAT(error_in("x = meters.mwhh"), AllOf(HasSubstr("my.rule:6:12"), HasSubstr("x = meters.mwhh\n"),
                                                 HasSubstr("^~~~"), HasSubstr("Did you mean mwh?")));
}

TEST(Language, FaultyRulesAreRefusedWithARemedy) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x = meters.mwh + meters.price", "$/MWh"},
      {"x = y\ny = x", "x -> y -> x"},
      {"x = mwh", "Write meters.mwh"},
      {"x = 1\nx = 2", "already has a value"},
      {"x = meters.kind == \"frim\"", "firm"},
      {"x = meters.price == none", "exists("},
      {"x = 1 < 2 < 3", "do not chain"},
      {"x = if true = false then 1 else 2", "write =="},
      {"x = rounded(1, 2)", "Did you mean round?"},
      {"x = 0.1234567891", "decimals"},
      {"x = min(5, 1,000)", "no thousands separator"},
      {"x = meters.price otherwise 0 * 2", "can be read two ways"},
      {"x = 2 * meters.price otherwise 0", "can be read two ways"},
      {"require meters.mwh < 0", "write a finding"},
      {"site = 1", "also has a value named site"},
      {"} parameter site = 1 each day {", "also has a parameter named site"},
      {"m = 1\nx = sum(m.mwh for m in meters)", "also has a value named m"},
      {"} table k per day { key kind: one of firm, spot fee: $ } each day { x = sum(r.fee for r in "
       "k[\"frim\"])",
       "Did you mean firm?"},
      {"now = flows.mw\nx = previous(now)", "whose intervals count"},
      {"x = previous(x, 0) + meters.mwh", "Give the start of `previous` its unit"},
      {"n = previous(n, 0) + 1\ncharge c { payer: site payee: \"ISO\" amount: previous(n, 0) * meters.mwh }",
       "expected a number in $"},
      {"charge c { payer: site payee: \"ISO\" quantity: flows.mw rate: meters.price }", "integral("},
      {"charge c { payer: site payee: \"ISO\" amount: meters.mwh }", "expected"},
      {"charge c { payer: site amount: 1 $ }", "a payer and a payee"},
      {"x = " + std::string(200, '(') + "1" + std::string(200, ')'), "100 levels"},
      {"# " + std::string(lang::kMaxRuleBytes, 'x'), "the limit for a rule"},
  };
  for (const auto& [body, message] : cases)
    EXPECT_THAT(error_in(body), HasSubstr(message)) << body.substr(0, 80);
}

TEST(Language, AnotherRulesTableCannotTakeOverAValuesName) {
  const std::string table = "table fees per day { fee: $ }";
  const auto user = rule_named("user", "each day { doubled = 2 * fees.fee }");
  EXPECT_NO_THROW(Rulebook({rule_named("fees", "each day { fee = 1 $ }"), user}, {}).check_all());
  EXPECT_NO_THROW(
      Rulebook({rule_named("fees", table + " each day { fee = fees.fee }"), user}, {}).check_all());
  EXPECT_THAT(
      [&] {
        Rulebook({rule_named("fees", "each day { fee = 1 $ }"), user, rule_named("intruder", table)}, {})
            .check_all();
      },
      testing::ThrowsMessage<Refusal>(HasSubstr("a value of the rule fees or a column of the table fees")));
}

TEST(Language, ALaterLanguageIsNamedAsSuch) {
  EXPECT_THAT([] { lang::parse_rule({"new.rule", "language 3 rule @@@"}); },
              testing::ThrowsMessage<Refusal>(HasSubstr("newer version")));
}

Strings failures(const std::string& body, const std::string& expectation) {
  static const Calendar calendar = host_calendar();
  const std::string text =
      "scenario s\nperiod 2010-11-01T10:00\ninput meters\n site,mwh,price\n a,2.5,\n"
      "input flows\n start,end,site,mw\n 10:00,10:15,a,100\n 10:15,11:00,a,20\n 10:00,10:30,b,1\n "
      "10:30,11:00,b,3\n" +
      expectation;
  return scenario::run_scenario(scenario::parse_scenarios("s", text).at(0), calendar, {rule_with(body)});
}

TEST(Language, ExpressionsMeanWhatTheReferenceSays) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"2 + 3 * 4 - -1", "15"},
      {"1 /\u00A03 * 3", "1"},
      {"round(-2.5, 0)", "-3"},
      {"integral(flows.mw)", "40"},                          // 100 / 4 + 20 * 3 / 4
      {"average(flows.mw / flows[\"b\"].mw)", "33.333333"},  // 100 / 4 + 20 / 4 + 20 / 3 / 2
      {"highest(flows.mw) - lowest(flows.mw)", "80"},
      {"integral(sum(f.mw for f in flows where f.mw < 50 MW))", "17"},  // 20 * 3 / 4 + 1 / 2 + 3 / 2
      {"meters.price otherwise 7 $/MWh", "7"},
      {"meters.price > 0 or true", "true"},
      {"if exists(meters.price) then meters.price else 0", "0"},
      {"ever(flows.mw > 50 MW) and not always(flows.mw > 50 MW)", "true"},
      {"site in [\"a\", \"b\"]", "true"},
      {"add_months(add_days(day, -1), 1)", "2010-11-30"},
      {"clock_hour + weekday(day)", "11"},
      {"integral(flows.mw * 123456789.123456789)", "4938271564.938272"},  // 40 times it, to six decimals
  };
  for (const auto& [expression, value] : cases) {
    EXPECT_THAT(failures("x = " + expression, "expect values x\n value\n " + value), IsEmpty()) << expression;
  }
}

TEST(Language, TheIntervalBeforeIsATablesWhateverTheFormula) {
  const std::string block = "} each hour, site in flows { now = ";
  const std::string rest = "\nx = average(previous(now) otherwise 0)";
  // a has its second interval for 45 minutes, and b for 30. The hour before has no rows.
  EXPECT_THAT(failures(block + "flows.mw" + rest, "expect values x\n value\n 75\n 0.5"), IsEmpty());
  for (const char* formula :
       {"if true or flows.mw < 0 then 60 else 0", "if flows.mw < 0 or true then 60 else 0",
        "if flows[\"a\"].mw > 0 and flows[\"b\"].mw > 0 then 60 else 0"}) {
    EXPECT_THAT(failures(block + formula + rest, "expect values x\n value\n 45\n 30"), IsEmpty()) << formula;
  }
}

TEST(Language, ARequirementHoldsForTheWholeHourAndForOneParty) {
  const std::string charge =
      "} each day { due day } each hour, site in meters { charge c { payer: site payee: \"ISO\" amount: 1 $ "
      "}\n";
  EXPECT_THAT(failures(charge + "require flows[\"c\"]",
                       "input flows\n start,end,site,mw\n 10:00,10:30,c,1\nexpect missing flows covers only "
                       "part of the hour for c"),
              IsEmpty());
  EXPECT_THAT(failures(charge + "require meters.price", "party a\nexpect missing meters has an empty price"),
              IsEmpty());
}

TEST(Language, ALineNeedsAPayerWithAName) {
  EXPECT_THAT(failures("charge c { payer: \"\" payee: site amount: 1 $ }",
                       "expect missing `\"\"` in my has no value"),
              IsEmpty());
}

TEST(Language, ChainsHaveTheSameLimitsInAnyOrder) {
  std::string values = "v0 = 1\n";
  for (int i = 1; i <= 200; ++i) values += fmt::format("v{} = v{} + 1\n", i, i - 1);
  EXPECT_THAT(error_in(values), HasSubstr("more than 400 steps deep"));

  std::vector<Rulebook::Entry> rules{rule_named("r0", "each day { x = 1 }")};
  for (int i = 1; i < 8; ++i)
    rules.push_back(rule_named(fmt::format("r{}", i), fmt::format("each day {{ x = r{}.x }}", i - 1)));
  EXPECT_NO_THROW(Rulebook(rules, {}).check_all());
  for (const char* top : {"first", "the_last"}) {
    auto longer = rules;
    longer.push_back(rule_named(top, "each day { x = r7.x }"));
    EXPECT_THAT([&] { Rulebook(longer, {}).check_all(); },
                testing::ThrowsMessage<Refusal>(HasSubstr("more than 8 deep")));
  }
}

TEST(Language, WhatIsAbsentIsNeverZero) {
  const auto charge = [](const std::string& amount) {
    return "charge c { payer: site payee: \"ISO\" amount: " + amount + " }";
  };
  EXPECT_THAT(
      failures(charge("0 * meters.mwh * meters.price"), "expect missing meters has an empty price for a"),
      IsEmpty());
  EXPECT_THAT(
      failures(charge("(meters.mwh * meters.price) otherwise 0"), "expect missing meters has an empty price"),
      IsEmpty());
  EXPECT_THAT(failures(charge("1 $ / (meters.mwh / 1 MWh - 2.5)"), "expect missing divides by zero"),
              IsEmpty());
  EXPECT_THAT(
      failures(charge("integral(flows[\"c\"].mw) * 1 $/MWh"), "expect missing flows has no row for c"),
      IsEmpty());
}

TEST(Language, ANoneThatIsUsedIsShownWithItsLine) {
  EXPECT_THAT(
      failures(
          "fee = if site == \"b\" then 1 $ else none\ncharge c { payer: site payee: \"ISO\" amount: fee }",
          "expect missing `fee = if site == \"b\" then 1 $ else none` in my has no value"),
      IsEmpty());
}

TEST(Scenario, FailsOnAWrongAnExtraOrAnAbsentResult) {
  EXPECT_THAT(failures("x = meters.mwh", "expect values x\n value\n 2.51"), ElementsAre(HasSubstr("2.5")));
  EXPECT_THAT(failures("x = meters.mwh", "expect values x"), testing::SizeIs(1));
  EXPECT_THAT(failures("x = meters.mwh", "expect values x\n value\n 2.5\n 2.5"), testing::SizeIs(1));
  EXPECT_THAT(failures("x = meters.mwh", "expect missing meters"),
              ElementsAre(HasSubstr("nothing is missing")));
  EXPECT_THROW(failures("x = meters.mwh", "expect lines no_such_charge"), Refusal);
  EXPECT_THROW(failures("x = meters.mwh", ""), Refusal);
}

TEST(Scenario, EveryTariffScenarioHolds) {
  const Strings results = columns(
      Workspace().ok("tieout rules check --bundled \"$SOURCE/fixtures/scenarios\" --format csv"), {"result"});
  EXPECT_THAT(results, AllOf(testing::SizeIs(testing::Gt(100)), testing::Each("ok")));
}

}  // namespace
}  // namespace tieout::test
