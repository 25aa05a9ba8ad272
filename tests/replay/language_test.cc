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
  const auto rule = [](const std::string& name, const std::string& body) {
    return Rulebook::Entry{
        {lang::parse_rule({name, "language 1 rule " + name + " \"\" effective 2000-01-01\n" + body}), 0}};
  };
  const std::string table = "table fees per day { fee: $ }";
  const auto user = rule("user", "each day { doubled = 2 * fees.fee }");
  EXPECT_NO_THROW(Rulebook({rule("fees", "each day { fee = 1 $ }"), user}, {}).check_all());
  EXPECT_NO_THROW(Rulebook({rule("fees", table + " each day { fee = fees.fee }"), user}, {}).check_all());
  EXPECT_THAT(
      [&] {
        Rulebook({rule("fees", "each day { fee = 1 $ }"), user, rule("intruder", table)}, {}).check_all();
      },
      testing::ThrowsMessage<Refusal>(HasSubstr("a value of the rule fees or a column of the table fees")));
}

TEST(Language, ALaterLanguageIsNamedAsSuch) {
  EXPECT_THAT([] { lang::parse_rule({"new.rule", "language 2\n@@@"}); },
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
      {"average(previous(now) otherwise 0)", "75"},                     // 100 for the last 45 minutes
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
    EXPECT_THAT(failures("now = flows.mw\nx = " + expression, "expect values x\n value\n " + value),
                IsEmpty())
        << expression;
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
