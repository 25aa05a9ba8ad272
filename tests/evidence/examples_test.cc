// The examples of language 2, each through a trace, a workpaper and a bundle.

#include <fmt/core.h>
#include <algorithm>

#include "tests/evidence/workbooks.h"

namespace tieout::test {
namespace {

/// February 2010 as in fixtures/examples/examples.scenario, which works the amounts out.
class Examples : public testing::Test, public Workspace {
 protected:
  Examples() {
    init();
    ok("for rule in sites demand tiers coincident tax resale accounts starts; do "
       "tieout rules add \"$SOURCE/fixtures/examples/$rule.rule\" || exit; done");
    std::string meters = "hour,site,kwh\n";
    for (int day = 1; day <= 28; ++day) {
      for (int hour = 0; hour < 24; ++hour) {
        const bool is_peak = day == 20 && hour == 8;
        meters +=
            fmt::format("2010-02-{0:02}T{1:02}:00,Mill,{2}\n2010-02-{0:02}T{1:02}:00,Yard,{3}\n", day, hour,
                        is_peak                   ? "30"
                        : day == 10 && hour == 17 ? "40"
                                                  : "10.05",
                        is_peak ? 25 : 5);
      }
    }
    write("in/site_meters.csv", meters);
    write("in/sites.csv", "effective,site,owner\n2010-01-01,Mill,Ash\n2010-01-01,Yard,Birch\n");
    write("in/owners.csv", "effective,owner,waived\n2010-01-01,Ash,false\n");
    write("in/loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2010-02-20T08:00,Landlord,WEST,1,1\n");
    write("in/da_prices.csv", "hour,location,lbmp,losses,congestion\n2010-02-20T08:00,WEST,100,0,0\n");
    write("in/capacity_obligations.csv", "month,lse,locality,kw,price\n2010-02-01,Landlord,ROS,50,3.5\n");
    write("in/runs.csv",
          "start,end,unit,starting,mw\n2010-02-01T10:30,2010-02-01T10:50,G,true,1\n"
          "2010-02-01T10:50,2010-02-01T11:20,G,false,6\n2010-02-01T11:20,2010-02-01T11:40,G,false,9\n");
    ok("tieout ingest in");
  }

  /// With their amounts, in the order of a replay. The share is 100 x 30 / 55.
  static const std::vector<std::pair<std::string, std::string>>& lines() {
    static const std::vector<std::pair<std::string, std::string>> all{
        {"capacity/Landlord:ROS/2010-02-01T00:00", "175.00"},
        {"site_delivery/Mill/2010-02-01T00:00", "168.04"},
        {"site_demand/Mill/2010-02-01T00:00", "320.00"},
        {"site_peak/Mill/2010-02-01T00:00", "120.00"},
        {"site_tax/Mill/2010-02-01T00:00", "25.09"},
        {"start_fee/G/2010-02-01T11:00", "60.00"},
        {"account_fee/Ash/2010-02-15T00:00", "4.00"},
        {"site_share/Mill/2010-02-20T08:00", "54.55"}};
    return all;
  }
  static std::string names() {
    std::string all;
    for (const auto& line : lines()) all += " " + line.first;
    return all;
  }
  static Strings amounts() {
    Strings all;
    for (const auto& line : lines()) all.push_back(line.second);
    return all;
  }
  Strings workbook_amounts(const std::string& edits) const {
    Strings found;
    for (const CsvRow& row : recalculated(*this, "w.xlsx " + edits))
      found.push_back(cents(row.at("Workbook amount")));
    return found;
  }
};

TEST(ExampleScenarios, Hold) {
  EXPECT_THAT(
      columns(Workspace().ok("tieout rules check --bundled \"$SOURCE/fixtures/examples\" --format csv"),
              {"result"}),
      AllOf(testing::SizeIs(testing::Gt(20)), testing::Each("ok")));
}

TEST_F(Examples, EachTraceFitsAScreenAndAPeakNamesItsHour) {
  for (const auto& [name, amount] : lines()) {
    const std::string text = ok("COLUMNS=80 tieout explain " + name);
    EXPECT_THAT(text, HasSubstr("$" + amount));
    EXPECT_LE(std::ranges::count(text, '\n'), 28) << text;
    for (const std::string_view line : split(text, '\n')) EXPECT_LE(text_width(line), 80U) << line;
    EXPECT_THAT(ok("tieout explain --format json " + name), HasSubstr("\"amount\": \"" + amount));
  }
  for (const char* how : {"", " --full", " --format json"}) {
    EXPECT_THAT(ok("COLUMNS=200 tieout explain site_peak/Mill/2010-02-01T00:00" + std::string(how)),
                testing::ContainsRegex("(=|highest at) 2010-02-20T08:00"));
    EXPECT_THAT(ok("COLUMNS=200 tieout explain site_demand/Mill/2010-02-01T00:00" + std::string(how)),
                testing::ContainsRegex("(is|highest at) 2010-02-10T17:00"));
  }
  EXPECT_THAT(ok("tieout explain --full site_delivery/Mill/2010-02-01T00:00 | grep -o 'site_meters.csv, row "
                 "[0-9]*' | sort -u | wc -l"),
              "672\n");
  EXPECT_THAT(refused("tieout explain site_tax/Mill/2010-02-02T00:00"),
              HasSubstr("monthly charge. Ask for site_tax/Mill/2010-02-01T00:00"));
}

TEST_F(Examples, EachWorkpaperIsLiveAndHasARowAnHour) {
  ok("tieout workpaper --out w.xlsx" + names());
  texts_of(*this, "w.xlsx");
  EXPECT_EQ(ok("for sheet in $(unzip -Z1 w.xlsx | grep worksheets/sheet); do unzip -p w.xlsx $sheet | grep "
               "-o '<row ' | wc -l; done | sort -n | tail -1"),
            "674\n");
  EXPECT_EQ(workbook_amounts(""), amounts());
  std::string edits =
      "Line1 'capacity_obligations[Landlord:ROS].kw' 60 Line6 'runs[G].mw' 2 Line7 fee 3 Line8 "
      "'site_meters[Yard].kwh' 20";

  for (int line = 2; line <= 5; ++line)
    edits += fmt::format(" Line{}_hours '2010-02-03T00:00-05:00|site_meters[Mill]' 110.05", line);
  // That hour has 100 kWh more, and is now the peak. The tax is on 1003.70 + 10.00 + 70.05 x 8. The share is
  // 100 x 30 / 50.
  EXPECT_THAT(workbook_amounts(edits),
              ElementsAre("210.00", "169.04", "880.40", "#N/A", "39.35", "20.00", "6.00", "60.00"));
}

TEST_F(Examples, EachLineIsProvedOnItsInvoiceWithNoLedger) {
  ok("tieout invoice --period 2010-02 --rule capacity,sites,demand,tiers,coincident,tax,accounts,starts");
  ok("tieout invoice --period 2010-02-20T08:00 --rule resale");
  for (const auto& [name, amount] : lines()) {
    ok(fmt::format("tieout bundle {} --out one.bundle --invoice {}.v1", name,
                   name.starts_with("site_share") ? "2010-02-20T08:00-05:00" : "2010-02"));
    EXPECT_THAT(
        columns(ok("tieout verify one.bundle --trust root.key.pub --ledger none --format csv"), {"amount"}),
        ElementsAre(amount));
    if (!name.starts_with("site_share") && !name.starts_with("site_peak")) {
      EXPECT_THAT(read("one.bundle"), Not(HasSubstr("Yard"))) << name;
    }
  }
}

}  // namespace
}  // namespace tieout::test
