#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "replay/catalog/bundled.h"
#include "replay/catalog/rulebook.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

/// Why a rule beside the bundled ones is refused.
std::string objection_to(int language, const std::string& body) {
  try {
    std::vector<Rulebook::Entry> entries;
    for (const auto& rule : bundled_rules()) entries.push_back({{rule, 0}});
    entries.push_back(
        {{lang::parse_rule(
              {"my.rule", fmt::format("language {} rule my \"\" effective 2020-01-01\n{}", language, body)}),
          0}});
    Rulebook(entries, {}).program(Day::last()).check_all();
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
  return "accepted";
}

std::string charge_in(const std::string& block, const std::string& clauses) {
  return fmt::format("each {} {{ charge c {{ payer: \"A\" payee: \"B\" {} }} }}", block, clauses);
}

TEST(SecondLanguage, TheFirstRefusesWhatItLacksByName) {
  for (const char* body :
       {"each month { x = 1 }", "parameter p = 5 $/kW-month", "parameter p = 5 kW",
        "table t per day { a: kW }", "table t per day { a: $/kW-month }", "table t per day sparse { a: MW }",
        "table t per day { a: MW at least 0 }", "table t effective { a: last day }", "part of uts",
        "parameter p = rows (a) [(1)]", "each day { x = uts.deadband }", "each day { x = upper(\"a\") }",
        "each hour { x = billed(energy.da_energy) }",
        "each day { x = sum(1 for t in transactions[lse: \"A\"]) }", "each day { x = peak(1 for each hour) }",
        "each hour { x = 1 on hour }"}) {
    EXPECT_THAT(objection_to(1, body), HasSubstr("Start the file with `language 2`")) << body;
    EXPECT_EQ(objection_to(2, body), "accepted") << body;
  }
}

TEST(SecondLanguage, ItsWordsAreStillNamesInTheFirst) {
  EXPECT_EQ(objection_to(1,
                         "parameter rows = 2 table t per day { at: MW above: MW last: date } each day { kW = "
                         "5\nkWh = 4 $/kW\nshare = kW-month(day)\ntotal = t.at }"),
            "accepted");
}

TEST(SecondLanguage, FaultyRulesAreRefusedWithARemedy) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {charge_in("month", "quantity: 1 MW rate: 2 $/kW-month"), "1000 kW/MW"},
      {charge_in("hour", "quantity: 1 kW rate: 2 $/kW-month"), "belongs in an `each month` block"},
      {charge_in("hour", "quantity: 1 MW rate: 2 $/MWh"), "integral("},
      {charge_in("month", "amount: 1 kW * 2 $/kW-month + 3 $"), "1 month"},
      {charge_in("month", "amount: billed(c)"), "c depends on itself"},
      {"part of uts " + charge_in("day", "amount: 1 $"), "has no charges"},
      {"each month, lse in loads { x = station_power.withdrawal_mwh }", "for each day"},
      {"each day, lse in loads { x = billed(capacity.capacity) }", "would count again in each day"},
      {"each month, lse in loads { x = billed(bilateral.da_tuc) }", "da_tuc[payer: NAME]"},
      {"each month, lse in loads { x = billed(da_energy) }", "Write energy.da_energy"},
      {"each hour, lse, zone in loads { x = energy.da_energy }", "billed(energy.da_energy)"},
      {"each day { x = transactions[lse: \"A\"].firm }", "can find many rows"},
      {"each day { x = sum(1 for t in transactions[firm: \"A\"]) }", "after `where`"},
      {"each day { x = sum(1 for t in transactions[type: \"improt\"]) }", "Did you mean import?"},
      {"each day { x = share(1 $, 1) }", "in a block with keys"},
      {"each hour, location in rt_prices { p = rt_prices.lbmp\nx = previous(p) }", "continued: continuation"},
      {"table t per day { a: last day }", "only an `effective` table"},
      {"table t per day { a: MW above 5 at most 5 }", "no number is above 5 and at most 5"},
      {"parameter p = rows (a, b) [(1)]", "a row has 2 values"},
  };
  for (const auto& [body, message] : cases) EXPECT_THAT(objection_to(2, body), HasSubstr(message)) << body;
}

class Shares : public testing::Test, public Workspace {
 protected:
  Shares() {
    init();
    write("split.rule", R"(language 2 rule split "" effective 2010-01-01
        table pools per day { key pool cost: $ }
        table members effective { key member pool: text }
        table weights per day sparse { key member weight: number }
        each day, member in weights {
          charge part { payer: member payee: members.pool amount: share(pools[members.pool].cost, weights.weight, members.pool) }
          charge flat { payer: member payee: "ISO" amount: weights.weight * 1 $ }
        })");
    ok("tieout rules add split.rule");
  }
};

TEST_F(Shares, AddUpToTheCostAndAreEachWithinACentOfTheirProportion) {
  constexpr int kSeed = 3;
  std::mt19937 random(kSeed);
  std::string members = "effective,member,pool\n";
  for (int n = 0; n < 30; ++n) members += fmt::format("2010-01-01,M{:02},P{}\n", n, n % 3);
  std::string pools = "day,pool,cost\n";
  std::string weights = "day,member,weight\n";
  std::map<std::string, int64_t> cost;
  std::map<std::string, int64_t> weight;
  for (int day = 1; day <= 28; ++day) {
    const std::string date = fmt::format("2010-02-{:02}", day);
    for (int n = 0; n < 30; ++n) {
      const std::string pool = fmt::format("{} P{}", date, n % 3);
      const int64_t own = n < 3 ? 500 : static_cast<int64_t>(random() % 50) - 5;
      if (n < 3) cost[pool] = static_cast<int64_t>(random() % 20'000) - 5000;
      if (n < 3) pools += fmt::format("{},P{},{}\n", date, n, Money::from_cents(cost[pool]).to_string());
      weights += fmt::format("{},M{:02},{}\n", date, n, own);
      weight[fmt::format("{} M{:02}", date, n)] = own;
      weight[pool] += own;
    }
  }
  write("in/members.csv", members);
  write("in/pools.csv", pools);
  write("in/weights.csv", weights);
  std::map<std::string, int64_t> shared;
  for (const CsvRow& line :
       parse_csv(ok("tieout ingest in >/dev/null && tieout replay --period 2010-02 --all --format csv"))) {
    if (line.at("charge") != "part") continue;
    const std::string day = line.at("start").substr(0, 10) + " ";
    const std::string pool = day + line.at("payee");
    const int64_t cents = Money::round(Fraction(Decimal::parse(line.at("amount")).value())).cents();
    shared[pool] += cents;
    EXPECT_LT(std::abs(cents * weight[pool] - cost[pool] * weight[day + line.at("subject")]), weight[pool])
        << line.at("line") << ", seed " << kSeed;
  }
  EXPECT_EQ(shared, cost);
}

TEST_F(Shares, AnotherPoolIsNoPartOfTheEvidenceUnlessItsMemberIsThereAlready) {
  write("in/members.csv", "effective,member,pool\n2010-01-01,A,P\n2010-01-01,B,P\n2010-01-01,Stranger,Q\n");
  write("in/pools.csv", "day,pool,cost\n2010-02-01,P,1\n2010-02-01,Q,7\n");
  write("in/weights.csv", "day,member,weight\n2010-02-01,A,1\n2010-02-01,B,2\n2010-02-01,Stranger,5\n");
  ok("tieout ingest in && tieout bundle part/A/2010-02-01T00:00 --out a.bundle");
  EXPECT_THAT(read("a.bundle"), Not(HasSubstr("Stranger")));
  ok("tieout bundle part/A/2010-02-01T00:00 flat/Stranger/2010-02-01T00:00 --out b.bundle");
  EXPECT_THAT(columns(ok("tieout verify b.bundle --trust root.key.pub --format csv"), {"amount"}),
              ElementsAre("5.00", "0.33"));
}

TEST_F(Shares, NothingIsSharedWithoutEveryMembersPoolOrWithNoWeight) {
  write("in/members.csv", "effective,member,pool\n2010-01-01,A,P\n");
  write("in/pools.csv", "day,pool,cost\n2010-02-01,P,1\n2010-02-02,P,1\n");
  write("in/weights.csv", "day,member,weight\n2010-02-01,A,1\n2010-02-01,B,2\n2010-02-02,A,0\n");
  ok("tieout ingest in");
  EXPECT_THAT(refused("tieout replay --period 2010-02-01 --subject A"),
              HasSubstr("members has no row for B"));
  EXPECT_THAT(refused("tieout replay --period 2010-02-02"), HasSubstr("divides by zero"));
  ok("sed -i 's/share(.*) }/share(weights.weight * 1 $, 1) }/' split.rule");
  EXPECT_THAT(refused("tieout replay --period 2010-02-01 --draft split.rule"), HasSubstr("different costs"));
}

}  // namespace
}  // namespace tieout::test
