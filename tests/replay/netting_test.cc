// Energy and supply net of bilateral transactions, and what their evidence shows.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <random>

#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

constexpr const char* kDeals =
    "effective,transaction,type,customer,generator,poi,pow,source_area,sink_area,firm,pow_is_hub,variable,"
    "lse\n";

std::string deal(const std::string& from, const std::string& name, const std::string& generator,
                 const std::string& zone, const std::string& lse) {
  return fmt::format("{},{},internal,Marketer,{},CAPITL,{},NYISO,NYISO,true,false,false,{}\n", from, name,
                     generator, zone, lse);
}

class Netting : public testing::Test, public Workspace {
 protected:
  Netting() {
    init();
    write("in/customers.csv", "effective,customer,service_agreement\n2010-01-01,Marketer,true\n");
    write("in/generators.csv",
          "effective,generator,class,capacity_mw,in_service\n2010-01-01,G0,other,900,1980-01-01\n"
          "2010-01-01,G1,pre1999_contract,900,1980-01-01\n2010-01-01,G2,other,900,1980-01-01\n");
  }

  void add(const std::string& table, const std::string& header, const std::string& row) {
    std::string& text = tables_.try_emplace(table, header + "\n").first->second;
    text += row + "\n";
  }
  void add_prices(const std::string& hour, int price) {
    for (const char* location : {"CAPITL", "WEST", "N.Y.C."}) {
      add("da_prices", "hour,location,lbmp,losses,congestion",
          fmt::format("{}:00,{},{},0,0", hour, location, price));
      add("rt_prices", "start,end,location,lbmp,losses,congestion",
          fmt::format("{0}:00,{0}:30,{1},{2},0,0\n{0}:30,{3}:00,{1},{2},0,0", hour, location, price,
                      after(hour)));
    }
  }
  static std::string after(const std::string& hour) {
    return fmt::format("{}{:02}", hour.substr(0, 11), parse_count(hour.substr(11)).value() + 1);
  }
  void ingest() const {
    for (const auto& [table, text] : tables_) write("in/" + table + ".csv", text);
    ok("tieout ingest in");
  }

  /// On both days at 10:00, L0 and L1 each schedule and take 100 MWh at $50. T carries 40 for L0 and then for
  /// L1, and SECRET carries 7 for L1.
  void ingest_a_deal_that_changes_hands() {
    write("in/transactions.csv", kDeals + deal("2010-01-01", "T", "G0", "WEST", "L0") +
                                     deal("2010-11-02", "T", "G0", "WEST", "L1") +
                                     deal("2010-01-01", "SECRET", "G2", "WEST", "L1"));
    for (const std::string hour : {"2010-11-01T10", "2010-11-02T10"}) {
      add_prices(hour, 50);
      add("loads", "hour,lse,zone,da_mwh,actual_mwh",
          fmt::format("{0}:00,L0,WEST,100,100\n{0}:00,L1,WEST,100,100", hour));
      add("injections", "hour,generator,location,da_mwh,actual_mwh", hour + ":00,G0,CAPITL,100,100");
      add("da_schedules", "hour,transaction,requested_mw,generator_mw",
          fmt::format("{0}:00,T,40,40\n{0}:00,SECRET,7,7", hour));
      add("rt_schedules", "start,end,transaction,requested_mw,generator_mw",
          fmt::format("{0}:00,{1}:00,T,40,40\n{0}:00,{1}:00,SECRET,7,7", hour, after(hour)));
    }
    ingest();
  }

 private:
  std::map<std::string, std::string> tables_;
};

TEST_F(Netting, WithEqualPricesEverywhereTheMarketsLinesAddUpToZero) {
  constexpr int kSeed = 16;
  std::mt19937 random(kSeed);
  const auto below = [&](int limit) { return static_cast<int>(random() % static_cast<unsigned>(limit)); };
  const auto zone = [](int lse) { return lse == 0 ? "N.Y.C." : "WEST"; };
  std::string deals = kDeals;
  for (int n = 0; n < 9; ++n)
    deals += deal("2010-01-01", fmt::format("T{}", n), fmt::format("G{}", n % 3), zone(n / 3),
                  fmt::format("L{}", n / 3));
  write("in/transactions.csv", deals);
  for (int clock = 0; clock < 23; ++clock) {
    const std::string hour = fmt::format("2010-11-01T{:02}", clock);
    const std::string next = after(hour);
    // An even price, so that half an hour of a whole MW needs no rounding.
    add_prices(hour, 2 * below(60) - 20);
    const std::array<int, 3> made{below(300), below(300), below(300)};
    for (size_t i = 0; i < made.size(); ++i) {
      const int taken = made.at((i + 1) % made.size());
      add("load_schedules", "hour,lse,zone,mwh",
          fmt::format("{}:00,L{},{},{}", hour, i, zone(static_cast<int>(i)), below(300)));
      add("load_meters", "hour,lse,zone,mwh",
          fmt::format("{}:00,L{},{},{}", hour, i, zone(static_cast<int>(i)), taken));
      if (const int swing = below(20); swing < 10) {
        add("supply_schedules", "hour,generator,location,mwh",
            fmt::format("{}:00,G{},CAPITL,{}", hour, i, below(300)));
        add("supply_meters", "start,end,generator,mw",
            fmt::format("{0}:00,{0}:30,G{2},{3}\n{0}:30,{1}:00,G{2},{4}", hour, next, i, made.at(i) + swing,
                        made.at(i) - swing));
      } else {
        add("injections", "hour,generator,location,da_mwh,actual_mwh",
            fmt::format("{}:00,G{},CAPITL,{},{}", hour, i, below(300), made.at(i)));
      }
    }
    for (int n = 0; n < 9; ++n) {
      if (below(5) == 0) continue;
      const std::array<int, 8> mw{below(50), below(50), below(50), below(50),
                                  below(50), below(50), below(50), below(50)};
      if (below(5) != 0)
        add("da_schedules", "hour,transaction,requested_mw,generator_mw",
            fmt::format("{}:00,T{},{},{}", hour, n, mw[0], mw[1]));
      add("rt_schedules", "start,end,transaction,requested_mw,generator_mw,actual_mw",
          fmt::format("{0}:00,{0}:30,T{2},{3},{4},{5}\n{0}:30,{1}:00,T{2},{6},{7},{8}", hour, next, n, mw[2],
                      mw[3], mw[4], mw[5], mw[6], mw[7]));
    }
  }
  ingest();
  for (const std::string setting : {"", " --set bilateral.net_day_ahead=true"}) {
    const std::string totals = "tieout totals --period 2010-11-01 --party NYISO --format csv" + setting;
    EXPECT_THAT(columns(ok(totals + " --by hour"), {"amount"}),
                AllOf(testing::SizeIs(testing::Gt(20)), testing::Each("0.00")))
        << "seed " << kSeed;
    EXPECT_THAT(columns(ok(totals), {"charge"}), ElementsAre("da_energy", "da_imbalance", "da_supply",
                                                             "rt_energy", "rt_imbalance", "rt_supply"));
  }
}

TEST_F(Netting, NoEvidenceHoldsATransactionOfOthers) {
  ingest_a_deal_that_changes_hands();
  for (const std::string line : {"da_energy/L0:WEST/2010-11-01T10:00", "da_supply/G0/2010-11-01T10:00"}) {
    EXPECT_THAT(ok("tieout explain --format json " + line),
                AllOf(HasSubstr("\"3000.00\""), Not(HasSubstr("SECRET"))));
    ok(fmt::format("tieout bundle {0} --out a.bundle && tieout workpaper {0} --out a.xlsx", line));
    EXPECT_THAT(read("a.bundle") + ok("unzip -p a.xlsx xl/sharedStrings.xml"), Not(HasSubstr("SECRET")));
  }
  ok("tieout bundle da_energy/L0:WEST/2010-11-02T10:00 --out b.bundle");
  EXPECT_THAT(read("b.bundle"), Not(HasSubstr("Marketer")));
}

TEST_F(Netting, ABundleOfBothDaysShowsThatTheDealChangedHands) {
  ingest_a_deal_that_changes_hands();
  ok("tieout invoice --period 2010-11 && tieout bundle 'da_energy/L0:WEST/2010-11' --invoice 2010-11.v1 "
     "--out a.bundle");
  EXPECT_THAT(columns(ok("tieout verify a.bundle --trust root.key.pub --format csv"), {"amount"}),
              ElementsAre("3000.00", "5000.00"));
  EXPECT_THAT(read("a.bundle"), Not(HasSubstr("SECRET")));
}

TEST_F(Netting, ABillFromBeforeADealWasCorrectedAwayIsSuperseded) {
  ingest_a_deal_that_changes_hands();
  write("transactions.csv", kDeals + deal("2010-01-01", "T", "G0", "WEST", "L1"));
  write("bill.csv", "start,charge,subject,amount\n2010-11-01T10:00,da_energy,L0:WEST,3000\n");
  ok("tieout ingest transactions.csv --correct 'wrong LSE' && tieout statement add bill.csv --id S --from "
     "NYISO --party L0");
  EXPECT_THAT(expect(1, "tieout reconcile --statement S --format csv").out,
              AllOf(HasSubstr("superseded"), HasSubstr("wrong LSE")));
}

TEST_F(Netting, ATraceShowsTheArithmeticItsReasonsAndItsInputsAndNoMore) {
  write("in/transactions.csv", kDeals + deal("2010-01-01", "T", "G0", "WEST", "L0"));
  add("rt_prices", "start,end,location,lbmp,losses,congestion",
      "2010-11-01T10:00,2010-11-01T11:00,CAPITL,48.02,0,0");
  add("rt_schedules", "start,end,transaction,requested_mw,generator_mw",
      "2010-11-01T10:00,2010-11-01T11:00,T,100,78.9");
  ingest();
  const std::string text = ok("tieout explain rt_imbalance/T/2010-11-01T10:00");
  EXPECT_THAT(text, AllOf(HasSubstr("= 21.1 × 48.02 = $1013.222"), HasSubstr("max(100 - 78.9, 0)"),
                          HasSubstr("customers[Marketer].service_agreement is true"),
                          HasSubstr("reading: The imbalance price"),
                          HasSubstr("rt_schedules[T]: rt_schedules.csv, row 2"), Not(HasSubstr("exists(")),
                          Not(HasSubstr("…"))));
  EXPECT_LE(std::ranges::count(text, '\n'), 26) << text;
  EXPECT_THAT(ok("tieout explain rt_imbalance/T/2010-11-01T10:00 --full"),
              AllOf(HasSubstr("exists("), HasSubstr("first day")));
}

}  // namespace
}  // namespace tieout::test
