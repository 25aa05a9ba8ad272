#pragma once

#include "tests/support/workspace.h"

namespace tieout::test {

/// Two LSEs in two hours, on 2010-11-01 and 2010-11-02 at 10:00. Day-ahead prices are 30 and real-time
/// ones 50.
///
///   ACME  buys 10 and takes 12:  da_energy 300.00, rt_energy  100.00, each hour
///   BOLT  buys 20 and takes 19:  da_energy 600.00, rt_energy  -50.00, each hour
///
/// Interest is 3.65% in 2010 Q4 and 7.30% in 2011 Q1: one and two ten-thousandths a day.
class SmallBooks : public testing::Test, public Workspace {
 protected:
  static constexpr const char* kFirst = "2010-11-01T10:00-04:00";
  static constexpr const char* kSecond = "2010-11-02T10:00-04:00";

  explicit SmallBooks(bool as_first_release = false) {
    const auto each_hour = [](const Strings& rows) {
      std::string text;
      for (const char* hour : {kFirst, kSecond}) {
        for (const std::string& row : rows) text.append(hour).append(",").append(row).append("\n");
      }
      return text;
    };
    write("in/loads.csv",
          "hour,lse,zone,da_mwh,actual_mwh\n" + each_hour({"ACME,WEST,10,12", "BOLT,WEST,20,19"}));
    write("in/da_prices.csv", "hour,location,lbmp,losses,congestion\n" + each_hour({"WEST,30,0,0"}));
    write("in/rt_hourly_prices.csv", "hour,location,lbmp,losses,congestion\n" + each_hour({"WEST,50,0,0"}));
    write("in/interest_rates.csv", "quarter,percent\n2010-10-01,3.65\n2011-01-01,7.30\n");
    as_first_release ? init_as_first_release() : init();
    ok("tieout ingest in");
  }

  /// Corrects one row of the first hour.
  void correct_load(const std::string& row, const std::string& reason) const {
    correct("loads", "lse,zone,da_mwh,actual_mwh", row, reason);
  }
  void correct_price(const std::string& lbmp, const std::string& reason) const {
    correct("rt_hourly_prices", "location,lbmp,losses,congestion", "WEST," + lbmp + ",0,0", reason);
  }
  void pay(const std::string& rows) const {
    write("payments.csv", "day,invoice,payer,payee,amount\n" + rows);
    ok("tieout ingest payments.csv");
  }
  /// Writes NAME.rule, in force from 2010, and returns the command that adds it.
  std::string adding(const std::string& name, const std::string& body) const {
    write(name + ".rule", "language 1\nrule " + name + " \"Agreed\" effective 2010-01-01\n" + body + "\n");
    return "tieout rules add " + name + ".rule";
  }
  /// The charge `fee` on each MWh taken: at $10, 120.00 for ACME and 190.00 for BOLT, each hour.
  static std::string fee_at(const std::string& rate) {
    return "each hour, lse, zone in loads { charge fee { payer: lse payee: \"NYISO\" quantity: "
           "loads.actual_mwh rate: " +
           rate + " } }";
  }
  static std::string line(const std::string& charge, const std::string& lse) {
    return charge + "/" + lse + ":WEST/" + kFirst;
  }

 private:
  void correct(const std::string& table, const std::string& header, const std::string& row,
               const std::string& reason) const {
    write(table + ".csv", "hour," + header + "\n" + kFirst + "," + row + "\n");
    ok("tieout ingest " + table + ".csv --correct '" + reason + "'");
  }
};

/// The same in a ledger that release 1.0 made.
class OldSmallBooks : public SmallBooks {
 protected:
  OldSmallBooks() : SmallBooks(true) {}
};

}  // namespace tieout::test
