#pragma once

#include <fmt/core.h>

#include "tests/support/workspace.h"

namespace tieout::test {

/// An empty ledger, with the means to load a made-up generator, GEN at the bus BUS, and a load, ACME in WEST.
/// contracts.csv has GEN's one contract with the ISO.
class SellingBooks : public testing::Test, public Workspace {
 protected:
  static constexpr const char* kHour = "2024-07-01T10:00-04:00";
  static constexpr const char* kNextHour = "2024-07-01T11:00-04:00";
  static constexpr const char* kContractsHeader =
      "contract_unique_id,seller_company_name,customer_company_name,contract_affiliate,ferc_tariff_reference,"
      "contract_service_agreement_id,contract_execution_date,commencement_date_of_contract_term,"
      "contract_termination_date,extension_provision_description,class_name,term_name,increment_name,"
      "increment_peaking_name,product_type_name,product_name,rate_description\n";

  struct Interval {
    std::string start;
    std::string end;
    std::string mw;
    std::string price;
  };

  explicit SellingBooks(bool as_first_release = false) {
    as_first_release ? init_as_first_release() : init();
    write("contracts.csv", kContractsHeader + contract("C1"));
  }

  static std::string contract(const std::string& id, const std::string& product = "ENERGY",
                              const std::string& seller = "Gen LLC", const std::string& last_day = "") {
    return fmt::format(
        "{0},{1},New York Independent System Operator,N,Rate Schedule 1,SA-{0},20130401,20130401,{3},None,NF,"
        "ST,H,FP,MB,{2},Market Based\n",
        id, seller, product, last_day);
  }

  /// Ingests one table's rows, as corrections if need be.
  void load(const std::string& table, const std::string& header, const std::string& rows) const {
    write(table + ".csv", header + "\n" + rows + "\n");
    ok("tieout ingest " + table + ".csv --correct changed");
  }
  void price(const std::string& hour, const std::string& place, const std::string& day_ahead,
             const std::string& real_time) const {
    constexpr const char* kHeader = "hour,location,lbmp,losses,congestion";
    load("da_prices", kHeader, fmt::format("{},{},{},0,0", hour, place, day_ahead));
    if (!real_time.empty())
      load("rt_hourly_prices", kHeader, fmt::format("{},{},{},0,0", hour, place, real_time));
  }
  /// `mwh` is "DAY-AHEAD,ACTUAL", here and in the next.
  void take(const std::string& hour, const std::string& mwh) const {
    load("loads", "hour,lse,zone,da_mwh,actual_mwh", fmt::format("{},ACME,WEST,{}", hour, mwh));
  }
  void inject(const std::string& hour, const std::string& mwh, const std::string& bus = "BUS") const {
    load("injections", "hour,generator,location,da_mwh,actual_mwh",
         fmt::format("{},GEN,{},{}", hour, bus, mwh));
  }
  /// GEN's day-ahead sale at $30, and its meter and prices by interval.
  void meter(const std::string& hour, const std::string& scheduled,
             const std::vector<Interval>& intervals) const {
    price(hour, "BUS", "30", "");
    load("supply_schedules", "hour,generator,location,mwh", fmt::format("{},GEN,BUS,{}", hour, scheduled));
    std::string readings;
    std::string prices;
    for (const Interval& one : intervals) {
      readings += fmt::format("{},{},GEN,{}\n", one.start, one.end, one.mw);
      prices += fmt::format("{},{},BUS,{},0,0\n", one.start, one.end, one.price);
    }
    load("supply_meters", "start,end,generator,mw", readings);
    load("rt_prices", "start,end,location,lbmp,losses,congestion", prices);
  }
  /// In kHour GEN sells 10 MWh day-ahead for 300.00. Then it sells 1 more at $20, none at $50, and buys 2
  /// back at -$10, which pays it 40.00.
  void meter_three_intervals() const {
    meter(kHour, "10",
          {{kHour, "2024-07-01T10:20-04:00", "13", "20"},
           {"2024-07-01T10:20-04:00", "2024-07-01T10:40-04:00", "10", "50"},
           {"2024-07-01T10:40-04:00", kNextHour, "4", "-10"}});
  }
  void state(const std::string& id, const std::string& text, const std::string& options) const {
    write(id + ".csv", text);
    ok(fmt::format("tieout statement add {0}.csv --id {0} --from NYISO {1}", id, options));
  }
  /// Each row is "charge,subject,quantity,rate,amount", in kHour unless it starts with its own time.
  void state_rows(const std::string& id, const Strings& rows, const std::string& options) const {
    std::string text = "start,charge,subject,quantity,rate,amount\n";
    for (const std::string& row : rows)
      text += fmt::format("{}{}\n", row.starts_with("2024") ? "" : std::string(kHour) + ",", row);
    state(id, text, options);
  }
  /// Adds the rule `agreed`, in force from 2024.
  void agree(const std::string& body) const {
    write("agreed.rule", "language 2\nrule agreed \"Agreed\" effective 2024-01-01\n" + body + "\n");
    ok("tieout rules add agreed.rule");
  }
};

}  // namespace tieout::test
