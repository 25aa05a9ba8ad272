// Seeded statements over a made-up market.

#include <fmt/core.h>

#include <random>

#include "replay/core/decimal.h"
#include "tests/support/market.h"

namespace tieout::test {
namespace {

constexpr const char* kNames = " --party LSE_000 --party LSE_001 --party GEN_0000 --party CUST_001";

class MarketStatement : public testing::TestWithParam<int>, public Workspace {
 protected:
  MarketStatement() : chance_(static_cast<unsigned>(GetParam())) {
    init();
    write_market(*this, GetParam());
    ok("tieout ingest market");
  }

  size_t below(size_t limit) { return chance_() % limit; }
  /// With each amount net.
  std::vector<CsvRow> lines(const std::string& options = "") const {
    std::vector<CsvRow> rows = parse_csv(
        ok(fmt::format("tieout replay --format csv --period {}{} {}", kMarketPeriod, kNames, options)));
    for (CsvRow& row : rows) {
      if (row["payer"] == "NYISO") row["amount"] = (-number(row["amount"])).to_string(2);
    }
    return rows;
  }
  static Decimal number(const std::string& text) { return Decimal::parse(text).value(); }
  void state(const std::string& id, const std::map<std::string, Decimal>& rows,
             const std::string& options) const {
    std::string text = "start,charge,subject,amount\n";
    for (const auto& [key, amount] : rows) text += fmt::format("{},{}\n", key, amount.to_string(2));
    write("s.csv", text);
    ok(fmt::format("tieout statement add s.csv --id {} --from NYISO --period {}{} {}", id, kMarketPeriod,
                   kNames, options));
  }

  /// Each charge of each day is billed by hour or day, and by subject or in total.
  std::map<std::string, Decimal> regrouped(const std::vector<CsvRow>& rows) {
    std::map<std::string, size_t> ways;
    std::map<std::string, Decimal> sums;
    for (const CsvRow& row : rows) {
      const std::string day = row.at("start").substr(0, 10);
      const size_t way = ways.try_emplace(row.at("charge") + day, below(4)).first->second;
      Decimal& sum = sums[fmt::format("{},{},{}", way % 2 == 0 ? day : row.at("start"), row.at("charge"),
                                      way < 2 ? row.at("subject") : "")];
      sum = sum + number(row.at("amount"));
    }
    return sums;
  }

 private:
  std::mt19937 chance_;
};

TEST_P(MarketStatement, HoweverItIsGroupedOrSplitIntoVersionsOnlyThePlantedCentsDiffer) {
  std::vector<CsvRow> first = lines();
  std::vector<CsvRow> rest;
  for (CsvRow& row : first) {
    if (below(9) != 0) continue;
    rest.push_back(row);
    rest.back()["amount"] = "12.34";
    row["amount"] = (number(row["amount"]) - number("12.34")).to_string(2);
  }
  std::map<std::string, Decimal> rows = regrouped(first);
  state("A", rows, "");
  state("B", regrouped(rest), "--adjusts A");
  EXPECT_EQ(parse_csv(ok("tieout reconcile --statement B --format csv")).size(), 0U);

  Decimal planted;
  rows = regrouped(lines());
  size_t count = 0;
  for (auto& [key, amount] : rows) {
    if (below(10) != 0) continue;
    const Decimal error(static_cast<Int128>(below(5000)) + 1, 2);
    amount = amount + error;
    planted = planted + error;
    ++count;
  }
  state("C", rows, "--replaces B");
  const std::string found = expect(1, "tieout reconcile --statement C --format csv --threads 3").out;
  EXPECT_EQ(found, expect(1, "tieout reconcile --statement C --format csv --threads 1").out);
  EXPECT_EQ(parse_csv(found).size(), count);
  for (const auto& [listing, column] :
       {std::pair{found, "difference"},
        {ok("tieout statement diff B C --format csv"), "change"},
        {expect(1, "tieout reconcile --statement C --summary --format csv").out, "difference"}}) {
    Decimal sum;
    for (const CsvRow& row : parse_csv(listing)) sum = sum + number(row.at(column));
    EXPECT_EQ(sum.to_string(2), planted.to_string(2));
  }
}

TEST_P(MarketStatement, ABillOnAnyEarlierCommitIsSupersededByALaterOne) {
  std::vector<uint64_t> sizes{ledger_size()};
  for (const std::string table : {"loads", "da_prices", "da_schedules", "loads", "regulation_costs"}) {
    const std::string text = read("market/" + table + ".csv");
    const auto rows = split(trim(text), '\n');
    std::string changed = std::string(rows[0]) + "\n";
    // The third value of a row is a key in no table but loads, where the last is taken.
    const size_t column = table == "loads" ? 4 : 2;
    for (size_t i = 1 + below(5); i < rows.size(); i += 1 + below(12)) {
      const auto views = split(rows[i], ',');
      Strings fields(views.begin(), views.end());
      fields[column] = (number(fields[column]) + Decimal(static_cast<Int128>(below(9)) + 1)).to_string();
      changed += join(fields, ",") + "\n";
    }
    write(table + ".csv", changed);
    ok("tieout ingest --correct again " + table + ".csv");
    sizes.push_back(ledger_size());
  }
  const uint64_t billed_at = sizes[below(3)];
  state("A", regrouped(lines(fmt::format("--as-of {}", billed_at))), "");
  size_t superseded = 0;
  for (const CsvRow& row : parse_csv(expect(1, "tieout reconcile --statement A --format csv").out)) {
    const auto words = split(row.at("cause"), ' ');
    ASSERT_THAT(std::string(words[0]),
                testing::AnyOf("superseded:", "rounding:", "missing:", "unexpected:", "sign:"))
        << row.at("line");
    if (words[0] != "superseded:") continue;
    ++superseded;
    const uint64_t commit = parse_count(*(std::ranges::find(words, "commit") + 1)).value();
    EXPECT_GT(commit, billed_at);
    EXPECT_THAT(sizes, testing::Contains(commit));
  }
  EXPECT_GT(superseded, 3U);
}

INSTANTIATE_TEST_SUITE_P(Seeds, MarketStatement, testing::Range(1, 5));

}  // namespace
}  // namespace tieout::test
