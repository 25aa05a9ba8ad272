// Units that a file states, wherever it states them. All files are made up.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

constexpr const char* kElevenTenths = "zone_loads 2024-07-15T01:00-04:00 WEST 1.1";

Sample usage(const std::string& heading, const std::string& value, Strings options = {},
             const std::string& above = "") {
  options.push_back("column=mwh=" + heading);
  return {"zone_loads.csv",
          fmt::format("{}hour,zone,\"{}\"\n2024-07-15 01:00,WEST,{}\n", above, heading, value), options};
}

TEST(Units, InAHeading) {
  for (const char* heading : {"Usage (kWh)", "usage_kwh", "KWH Delivered", "UsageKWh", "Usage [kW-hr]",
                              "Energy in kilowatt-hours", "kWh", "Load, kWhs"})
    expect_rows(usage(heading, "1100"), {kElevenTenths}, {"mwh from kWh"});
  expect_rows(usage("Usage (Wh)", "1100000"), {kElevenTenths}, {"mwh from Wh"});
  expect_rows(usage("GWh", "0.0011"), {kElevenTenths}, {"mwh from GWh"});
  for (const char* heading : {"Load (MWh)", "Load MW", "Usage", "Meter 1000", "Whole load"})
    expect_rows(usage(heading, "1.1"), {kElevenTenths});
  expect_rows({"loads.csv", "hour,lse,zone,DA (MWh),actual_kwh\n2024-07-15 01:00,A,WEST,1,1100\n"},
              {"loads 2024-07-15T01:00-04:00 A:WEST 1 1.1"}, {"actual_mwh from kWh"});
}

TEST(Units, OfPowerAreNotTakenForEnergy) {
  for (const char* heading : {"Actual kW", "Demand (kW)", "ActualKW", "load_kw", "Load (W)"})
    expect_refusal(usage(heading, "1100"), {"row 1", "--unit mwh="});
  expect_rows(usage("Actual kW", "1100", {"unit=mwh=kWh"}), {kElevenTenths}, {"mwh from kWh"});
  expect_rows(usage("Actual kW", "1100", {"unit=mwh=kW"}), {kElevenTenths}, {"mwh from kW"});
  for (const char* heading : {"Reactive (kVARh)", "Gas (therms)", "MWh (000s)", "Cost ($)"})
    expect_refusal(usage(heading, "1100"), {"cannot be converted", "--unit"});
  expect_rows(usage("MWh (000s)", "0.0011", {"unit=mwh=GWh"}), {kElevenTenths}, {"mwh from GWh"});
}

TEST(Units, TheOptionMayNotContradictTheFile) {
  expect_refusal(usage("Usage (kWh)", "1100", {"unit=mwh=MWh"}), {"it says kWh, and --unit says MWh"});
  expect_refusal(usage("Usage", "1100", {"unit=mwh=Wh"}, "UOM,kWh\n"), {"row 1", "it says kWh"});
  expect_refusal(usage("Usage (MWh)", "1100", {}, "Units: kWh\n"), {"it says kWh", "--unit mwh=MWh"});
  expect_refusal(usage("Usage", "1100", {"unit=mwh=$/kWh"}), {"cannot be converted"});
  EXPECT_THROW(inputs::Options({"unit=mwh=furlongs"}), Refusal);
}

TEST(Units, AboveOrBelowTheHeader) {
  for (const char* title : {"UOM,kWh\n", "Unit of Measure: KWH\n", "Hourly usage in kWh for July 2024\n",
                            "Usage report (kWh)\n", ",,kWh\n", "Peak,450,kW\nUnits,kWh\n"})
    expect_rows(usage("Usage", "1100", {}, title), {kElevenTenths}, {"mwh from kWh", "above the header"});
  expect_refusal(usage("Usage", "1100", {}, "UOM,kW\n"), {"row 1", "--unit mwh=kWh"});
  expect_refusal(usage("Usage", "1100", {}, "Total kWh,1100\n"),
                 {"mentions kWh", "--unit mwh=kWh or --unit mwh=MWh"});
  expect_rows(usage("Usage", "1.1", {"unit=mwh=MWh"}, "Total kWh,1100\n"), {kElevenTenths},
              {"above the header"});
  expect_rows(usage("mwh", "1.1", {}, "Peak demand,450,kW\n"), {kElevenTenths},
              {"above the header", "warning: zone_loads.csv, row 1, column 3: it mentions kW"});
  expect_rows({"zone_loads.csv", "hour,zone,mwh\n,,(kWh)\n2024-07-15 01:00,WEST,1100\n"}, {kElevenTenths},
              {"mwh from kWh", "row of units"});
  expect_refusal(usage("Usage", "1100\nAll values are in kWh"), {"row 3", "--unit mwh=kWh"});
  expect_refusal({"zone_loads kWh.csv", usage("Usage", "1100").bytes, {"column=mwh=Usage"}},
                 {"by its name", "--unit"});
}

TEST(Units, InAColumnOrBesideTheNumber) {
  const auto rows = [](const std::string& heading, const std::string& first, const std::string& second) {
    return Sample{
        "zone_loads.csv",
        fmt::format(
            "hour,zone,mwh,{}\n2024-07-15T01:00-04:00,WEST,1100,{}\n2024-07-15T02:00-04:00,WEST,2,{}\n",
            heading, first, second)};
  };
  for (const char* heading : {"UOM", "Units", "Channel"})
    expect_rows(rows(heading, "KWH", "MWh"), {kElevenTenths, "zone_loads 2024-07-15T02:00-04:00 WEST 2"},
                {"mwh from kWh"});
  for (const char* second : {"kW", "kVARh", "", "each"})
    expect_refusal(rows("UOM", "kWh", second), {"row 3, column mwh", "--unit"});
  expect_rows(rows("Unit", "GT1", "2"),
              {"zone_loads 2024-07-15T01:00-04:00 WEST 1100", "zone_loads 2024-07-15T02:00-04:00 WEST 2"},
              {"not read"});
  expect_rows(usage("Usage", "\"1,100.0 kWh\""), {kElevenTenths}, {"mwh from kWh"});
  expect_rows(
      {"loads.csv",
       "hour,lse,zone,da_mwh,DA unit,actual_mwh,Actual unit\n2024-07-15 01:00,A,WEST,1,MWh,1100,kWh\n"},
      {"loads 2024-07-15T01:00-04:00 A:WEST 1 1.1"}, {"actual_mwh from kWh"});
}

TEST(Units, OfSomethingElseChangeNothing) {
  for (const char* title : {"Converted from kWh\n", "Customer,WH Smith\n",
                            "Peak demand in kW is reported separately\n", "KW Energy LLC\n"}) {
    expect_rows(usage("mwh", "1.1", {}, title), {kElevenTenths}, {"above the header", "it mentions"});
    expect_rows(usage("Usage", "1.1", {"unit=mwh=MWh"}, title), {kElevenTenths}, {"above the header"});
  }
  const auto beside = [](const std::string& headings, const std::string& values, Strings options = {}) {
    return Sample{"zone_loads.csv",
                  fmt::format("hour,zone,mwh,{}\n2024-07-15 01:00,WEST,1.1,{}\n", headings, values),
                  std::move(options)};
  };
  expect_rows(beside("Reading,Reading Unit", "1100,kWh"), {kElevenTenths}, {"not read"});
  expect_rows(beside("Peak,Peak Unit", "2000,kW"), {kElevenTenths}, {"not read"});
  expect_refusal(beside("Source Unit", "kWh"), {"column Source Unit", "--unit mwh=kWh or --unit mwh=MWh"});
  expect_rows(beside("Source Unit", "kWh", {"unit=mwh=MWh"}), {kElevenTenths}, {"not read"});
}

TEST(Units, InOtherSpellings) {
  const auto by_column = [](const std::string& heading, const std::string& unit) {
    return Sample{"zone_loads.csv",
                  fmt::format("hour,zone,mwh,{}\n2024-07-15 01:00,WEST,1100,{}\n", heading, unit)};
  };
  for (const char* unit : {"kWh Del", "kWh/interval", "KWH-DEL", "Energy (kWh)"})
    expect_rows(by_column("Register", unit), {kElevenTenths}, {"mwh from kWh"});
  for (const Sample& file : {by_column("Unit", "KH"), by_column("Type", "KW"), usage("Power_kWdc", "1"),
                             usage("Energy (x1000 kWh)", "1"), usage("Usage W", "1"),
                             usage("Usage", "1", {}, "Values in thousands of kWh\n")})
    expect_refusal(file, {"--unit"});
  expect_rows(usage("DelkWhTotal", "1100"), {kElevenTenths}, {"mwh from kWh"});
  expect_rows({"pjm_prices.csv",
               "hour,location,price_usd_kwh\n2024-07-15 01:00,APS,0.04\n",
               {"column=lmp=price_usd_kwh"}},
              {"pjm_prices 2024-07-15T01:00-04:00 APS 40.00"}, {"$/kWh"});
  expect_refusal({"pjm_prices.csv", "hour,location,lmp (CAD/MWh)\n2024-07-15 01:00,APS,40\n"},
                 {"cannot be converted"});
}

TEST(Units, SaidOfOneColumnMayBeMeantForAll) {
  expect_refusal({"da_prices.csv",
                  "hour,location,lbmp ($/kWh),losses,congestion\n2024-07-15 01:00,WEST,0.045,0.002,0\n"},
                 {"column losses", "--unit losses=$/kWh"});
  expect_refusal(
      {"loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n,,,kWh,\n2024-07-15 01:00,A,WEST,1000,1100\n"},
      {"--unit actual_mwh=kWh"});
}

TEST(Units, OfPricesAndOfIntervals) {
  expect_rows({"pjm_prices.csv", "hour,location,LMP (cents/kWh)\n2024-07-15 01:00,APS,4.25\n"},
              {"pjm_prices 2024-07-15T01:00-04:00 APS 42.50"}, {"lmp from cents/kWh"});
  expect_rows({"pjm_prices.csv", "hour,location,LMP ($ per kWh)\n2024-07-15 01:00,APS,0.0425\n"},
              {"pjm_prices 2024-07-15T01:00-04:00 APS 42.50"}, {"lmp from $/kWh"});
  expect_rows({"pjm_prices.csv", "hour,location,LMP ($)\n2024-07-15 01:00,APS,42.5\n"},
              {"pjm_prices 2024-07-15T01:00-04:00 APS 42.50"});
  expect_refusal({"pjm_prices.csv", "hour,location,LMP (cents)\n2024-07-15 01:00,APS,4.25\n"},
                 {"--unit lmp="});
  const std::string quarter = "start,end,interface,flow_mw ({})\n2024-07-15 01:00,2024-07-15 01:15,T,250\n";
  expect_rows({"interface_flows.csv", replace_all(quarter, "{}", "kW")},
              {"interface_flows 2024-07-15T01:00-04:00 0-900 T 0.25 _ _"}, {"mw from kW"});
  expect_refusal({"interface_flows.csv", replace_all(quarter, "{}", "kWh")},
                 {"--unit flow_mw=kWh", "--unit flow_mw=kW"});
  // 250 kWh in a quarter of an hour is 1 MW.
  expect_rows({"interface_flows.csv", replace_all(quarter, "{}", "kWh"), {"unit=flow_mw=kWh"}},
              {"interface_flows 2024-07-15T01:00-04:00 0-900 T 1 _ _"}, {"mw from kWh"});
}

TEST(Units, TheTraceShowsTheConversion) {
  const Workspace work;
  work.init();
  work.write("da_prices.csv", "hour,location,lbmp,losses,congestion\n2024-07-15 01:00,WEST,10,0,0\n");
  work.write("loads.csv", "hour,lse,zone,da_mwh,actual_mwh,UOM\n2024-07-15 01:00,A,WEST,1500,1500,kWh\n");
  work.ok("cp da_prices.csv rt_hourly_prices.csv && tieout ingest *.csv && tieout verify --deep");
  EXPECT_THAT(
      work.ok("tieout explain da_energy/A:WEST/2024-07-15T01:00"),
      AllOf(HasSubstr("$15.00"), HasSubstr("loads.csv, row 2 (actual_mwh from kWh; da_mwh from kWh)")));
}

}  // namespace
}  // namespace tieout::test
