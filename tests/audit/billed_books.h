#pragma once

#include <fmt/core.h>

#include "tests/support/small_books.h"

namespace tieout::test {

/// SmallBooks, in which ACME owes NYISO 800.00: da_energy 300.00 and rt_energy 100.00 in each of two hours.
class BilledBooks : public SmallBooks {
 protected:
  static constexpr const char* kHead = "start,charge,subject,amount\n";

  /// Writes ID.csv, and returns the command that adds it.
  std::string adding_statement(const std::string& id, const std::string& text,
                               const std::string& options = "") const {
    write(id + ".csv", text);
    return fmt::format("tieout statement add {0}.csv --id {0} --from NYISO --party ACME {1}", id, options);
  }
  void state(const std::string& id, const std::string& text, const std::string& options = "") const {
    ok(adding_statement(id, text, options));
  }
  /// The four hourly rows, with these amounts for the first hour's day-ahead and real-time energy.
  static std::string hourly(const std::string& day_ahead = "300", const std::string& real_time = "100") {
    return fmt::format(
        "{0}{1},da_energy,ACME:WEST,{3}\n{1},rt_energy,ACME:WEST,{4}\n{2},da_energy,ACME:WEST,300\n{2},rt_"
        "energy,ACME:WEST,100\n",
        kHead, kFirst, kSecond, day_ahead, real_time);
  }
  /// "charge difference word" for each; `status` is the exit code.
  Strings differences(const std::string& id, int status = 1, const std::string& options = "") const {
    Strings found;
    for (const CsvRow& row : reconciled(id, status, options))
      found.push_back(
          fmt::format("{} {} {}", row.at("charge"), row.at("difference"), split(row.at("cause"), ':')[0]));
    return found;
  }
  std::vector<CsvRow> reconciled(const std::string& id, int status = 1,
                                 const std::string& options = "") const {
    return parse_csv(
        expect(status, fmt::format("tieout reconcile --statement {} --format csv {}", id, options)).out);
  }
  /// Loads a generator of ACME's, under the name GEN, which is paid 150.00 and 50.00 in the first hour.
  void add_generator() const {
    write("injections.csv",
          fmt::format("hour,generator,location,da_mwh,actual_mwh\n{},GEN,WEST,5,6\n", kFirst));
    ok("tieout ingest injections.csv");
  }
};

}  // namespace tieout::test
