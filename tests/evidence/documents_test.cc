#include <fmt/core.h>
#include <random>

#include "replay/core/decimal.h"
#include "tests/evidence/workbooks.h"
#include "tests/support/market.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

TEST(Workpaper, LibreOfficeGivesEveryChargesAmountBeforeAndAfterAnEdit) {
  const Workspace work;
  work.init();
  write_market(work, 5);
  work.ok(fmt::format("tieout ingest market && tieout invoice --period {}", kMarketPeriod));
  // For each charge the table to edit, and for each table the column.
  const std::map<std::string, std::string> table_of{
      {"da_energy", "da_prices"},        {"da_imbalance", "da_schedules"},
      {"da_supply", "injections"},       {"da_tuc", "da_prices"},
      {"regulation", "loads"},           {"rt_energy", "loads"},
      {"rt_imbalance", "rt_schedules"},  {"rt_supply", "injections"},
      {"rt_tuc", "rt_schedules"},        {"station_power", "station_power"},
      {"station_power_credit", "loads"}, {"uts_nyiso", "uts_flows"},
      {"uts_pjm", "uts_flows"}};
  const std::map<std::string, std::string> column_of{
      {"da_prices", "lbmp"},     {"da_schedules", "requested_mw"}, {"injections", "da_mwh"},
      {"loads", "actual_mwh"},   {"rt_schedules", "requested_mw"}, {"station_power", "withdrawal_mwh"},
      {"uts_flows", "ramapo_mw"}};
  std::map<std::string, CsvRow> lines;
  std::string others;
  size_t count = 0;
  for (const CsvRow& row :
       parse_csv(work.ok(fmt::format("tieout replay --period {} --format csv", kMarketPeriod)))) {
    // Internal transactions are served as requested, and so are changed by that edit.
    if (!(row.at("subject").starts_with("T0") || row.at("subject").starts_with("PATH")) ||
        row.at("subject") == "T00000")
      lines[row.at("charge")] = row;
    if (++count % 60 == 0) others += " '" + row.at("line") + "'";
  }
  ASSERT_EQ(lines.size(), table_of.size());

  std::string ids;
  std::string edits;
  Strings expected;
  for (const auto& [charge, row] : lines) {
    const std::string& table = table_of.at(charge);
    ids += " '" + row.at("line") + "'";
    // The same edit, made to the ledger's input, gives the amount to expect.
    CsvRow input;
    for (const CsvRow& used : parse_csv(work.ok("tieout explain --format csv '" + row.at("line") + "'"))) {
      if (used.at("table") == table && (input.empty() || used.at("time") < input.at("time"))) input = used;
    }
    const std::string name = fmt::format(
        "{}{}.{}", table, input.at("key").empty() ? "" : "[" + input.at("key") + "]", column_of.at(table));
    edits += charge == "station_power_credit"
                 ? fmt::format(" Line{}_hours '{}|{}' 777", expected.size() + 1, input.at("time"), name)
                 : fmt::format(" Line{} '{}' 777", expected.size() + 1, name);
    work.ok(
        fmt::format("rm -rf copy copy.key* && cp -r books copy && cp root.key copy.key && awk -F, -v OFS=, "
                    "'NR == 1 {{ for (i = 1; i <= NF; i++) if ($i == \"{}\") c = i; print }} NR == {} {{ $c "
                    "= 777; print }}' market/{}.csv >{}.csv && "
                    "tieout ingest {}.csv --correct edit --ledger copy --key copy.key",
                    column_of.at(table), input.at("row"), table, table, table));
    expected.push_back(
        std::string(trim(work.ok("tieout explain --ledger copy --format json '" + row.at("line") +
                                 "' | sed -n 's/^  \"amount\": \"\\(.*\\)\",/\\1/p'"))));
    EXPECT_NE(expected.back(), row.at("amount")) << charge;
  }
  work.ok(fmt::format("tieout workpaper {} {} --invoice {}.v1 --out lines.xlsx", ids, others, kMarketPeriod));
  const auto before = recalculated(work, "lines.xlsx");
  ASSERT_GT(before.size(), lines.size() + 30);
  for (const CsvRow& row : before) {
    EXPECT_EQ(cents(row.at("Workbook amount")), cents(row.at("Tieout amount"))) << row.at("Line");
    EXPECT_EQ(cents(row.at("Difference")), "0.00");
  }
  const auto after = recalculated(work, "lines.xlsx" + edits);
  for (size_t i = 0; i < expected.size(); ++i)
    EXPECT_EQ(cents(after.at(i).at("Workbook amount")), expected[i]) << after[i].at("Line");
}

TEST(Workpaper, AnEditReachesABranchThatWasNotTaken) {
  const Workspace work;
  work.init_with_demo();
  const std::string hour = "2010-11-06T11:00-04:00";
  work.write("uts_flows.csv",
             "hour,scheduled_mw,ramapo_mw,waldwick_mw,hudson_mw,linden_mw,imo_scheduled_mw,imo_actual_mw,"
             "west_pjm_scheduled_mw,"
             "west_central_limit_mw,pjm_west_limit_mw,emergency\n" +
                 hour + ",0,100,0,0,0,0,0,0,2000,5000,false\n");
  work.write("pjm_prices.csv", "hour,location,lmp\n" + hour + ",APS,20\n" + hour + ",NYPP-EAST,45\n");
  work.ok(
      "tieout ingest uts_flows.csv pjm_prices.csv --correct x && tieout workpaper "
      "uts_pjm/Branchburg-Ramapo/" +
      hour + " --out zero.xlsx");
  EXPECT_EQ(cents(recalculated(work, "zero.xlsx").at(0).at("Workbook amount")), "0.00");
  EXPECT_EQ(cents(recalculated(work, "zero.xlsx 2 uts_flows.ramapo_mw 140").at(0).at("Workbook amount")),
            "1000.00");  // (140 - 100) * 25
}

class Documents : public SmallBooks {
 protected:
  /// ACME is refunded 2 * 50 = 100, and BOLT surcharged 4 * 50 = 200.
  void true_up() const {
    ok("tieout invoice --period 2010-11");
    correct_load("ACME,WEST,10,10", "meter <i>one</i>");
    correct_load("BOLT,WEST,20,23", "meter two");
    ok("tieout invoice --period 2010-11");
  }
};

TEST_F(Documents, TheReportShowsUsersTextAsTextInABrowserAndInPrint) {
  correct_load("<b>A&B</b>,WEST,1,2", "new");
  true_up();
  ok("tieout dispute open " + line("rt_energy", "BOLT") + " --amount 200 --reason '<script>x</script>'");
  ok("tieout report --invoice 2010-11.v2 --out report.html");
  const std::string page = ok("\"$SOURCE/tests/evidence/browse\" --dump-dom \"file://$PWD/report.html\"");
  EXPECT_THAT(page, AllOf(HasSubstr("&lt;b&gt;A&amp;B&lt;/b&gt; pays NYISO"), Not(HasSubstr("<b>")),
                          Not(HasSubstr("<script")), Not(HasSubstr("<i>one")), Not(HasSubstr("http:")),
                          Not(HasSubstr("src="))));
  EXPECT_THAT(page, AllOf(HasSubstr("<svg"), HasSubstr("loads.csv, row 2, event"),
                          HasSubstr(std::string(trim(ok("tieout checkpoint"))))));
  const std::string printed =
      ok("\"$SOURCE/tests/evidence/browse\" --print-to-pdf=report.pdf \"file://$PWD/report.html\" >&2 && "
         "pdftotext -layout report.pdf -");
  EXPECT_THAT(printed,
              AllOf(HasSubstr("<b>A&B</b>"),
                    testing::ContainsRegex("BOLT +NYISO +2010-12-30 +1,300.00 +1,100.00 +200.00"),
                    testing::ContainsRegex("meter two[^\n]* 200.00"), HasSubstr("What was verified")));
}

TEST_F(Documents, OnePartysDocumentsNameNoOtherParty) {
  true_up();
  ok("tieout dispute open " + line("rt_energy", "BOLT") + " --amount 200 --reason high");
  ok("tieout report --invoice 2010-11.v2 --party ACME --out report.html && tieout filing 2010-11.v1 "
     "2010-11.v2 --refund-date 2011-01-20 --party ACME --out filing");
  ok("tieout workpaper " + line("rt_energy", "ACME") + " --party ACME --out lines.xlsx");
  for (const std::string& content :
       {read("report.html"), read("filing/refund-report.html"), ok("cat filing/evidence/*"),
        texts_of(*this, "filing/refund-report.xlsx"), texts_of(*this, "lines.xlsx")})
    EXPECT_THAT(content, AllOf(HasSubstr("ACME"), Not(HasSubstr("BOLT"))));
  EXPECT_THAT(refused("tieout workpaper " + line("rt_energy", "BOLT") + " --party ACME --out lines.xlsx"),
              HasSubstr("is not a line of ACME"));
}

TEST_F(Documents, EachSaysWhatItsCommandWarnedOfAndWhoseRowsItShows) {
  std::string costs = "hour,supplier_payment,supplier_charge,generator_charge,nyca_load_mwh\n";
  for (int hour = 0; hour < 24; ++hour) costs += fmt::format("2010-11-01T{:02}:00,1000,0,0,1000\n", hour);
  write("regulation_costs.csv", costs);
  write("station_power.csv", "day,lse,withdrawal_mwh\n2010-11-01,SecretGen,700\n");
  ok("tieout ingest regulation_costs.csv station_power.csv && tieout invoice --period 2010-11-01");
  write("station_power.csv", "day,lse,withdrawal_mwh\n2010-11-01,SecretGen,900\n");
  ok("tieout ingest station_power.csv --correct x && tieout invoice --period 2010-11-01");
  ok("tieout keygen --out lost && tieout keys add lost lost.pub && tieout keys revoke lost "
     "--compromised-since 0");
  const auto expect_carried = [&](const std::string& command, const Strings& files, const Strings& expected) {
    const std::string said = expect(0, "tieout " + command + " --party ACME").err;
    for (const std::string& text : expected) EXPECT_THAT(said, HasSubstr(text)) << command;
    for (const std::string& file : files) {
      const std::string content =
          file.ends_with(".xlsx") ? texts_of(*this, file) : replace_all(read(file), "&quot;", "\"");
      EXPECT_THAT(content, Not(HasSubstr("BOLT"))) << file;
      for (const std::string_view notice : split(trim(said), '\n')) {
        if (notice.starts_with("tieout: wrote")) continue;
        EXPECT_THAT(content, HasSubstr(std::string(notice.substr(std::strlen("tieout: "))))) << file;
      }
    }
  };
  const std::string other = "station_power: SecretGen";
  const std::string key = "a key of lost is compromised";
  const std::string gap = "energy has nothing to charge in 2010-11-01T00:00";
  expect_carried("report --invoice 2010-11-01.v2 --out r.html", {"r.html"}, {other, key, gap});
  expect_carried("workpaper station_power_credit/ACME/2010-11-01T00:00 --out w.xlsx", {"w.xlsx"},
                 {other, key});
  expect_carried("filing 2010-11-01.v1 2010-11-01.v2 --refund-date 2011-01-20 --out f",
                 {"f/refund-report.html", "f/refund-report.xlsx"}, {other, key, gap, "no recorded payment"});
}

TEST_F(Documents, ACounterpartysRowsAndThoseOfALineThatChangedHandsAreNotThePartysOwn) {
  ok(adding("share",
            "table sites per hour { key site owner: text mwh: MWh }\n"
            "each hour, site in sites { charge share { payer: sites.owner payee: \"BOLT\"\n"
            "  quantity: sites.mwh + loads[\"BOLT\", \"WEST\"].actual_mwh rate: 1 $/MWh } }"));
  write("sites.csv", fmt::format("hour,site,owner,mwh\n{0},S1,ACME,5\n{0},S2,ACME,5\n", kFirst));
  ok("tieout ingest sites.csv && tieout invoice --period 2010-11");
  ok("sed -i s/S2,ACME,5/S2,SecretCo,137/ sites.csv && tieout ingest sites.csv --correct sold && tieout "
     "invoice --period 2010-11");
  EXPECT_THAT(expect(0, "tieout report --invoice 2010-11.v2 --party ACME --out r.html").err,
              AllOf(HasSubstr("loads: BOLT:WEST"), HasSubstr("sites: S2\n")));
}

TEST_F(Documents, HalfCentsRoundAsOursDoAfterQuotientsCancel) {
  ok(adding("fee",
            "table meters per interval { key site mw: MW }\n"
            "each hour, site in meters { charge fee { payer: site payee: \"NYISO\"\n"
            "  quantity: integral(meters.mw) - 10000.4 MWh rate: 1005 $/MWh } }"));
  std::string rows = "start,end,site,mw\n";
  std::string lines;
  Strings expected;
  for (int more = 1; more < 80; more += 2) {
    rows += fmt::format(
        "2010-11-01T10:00,2010-11-01T10:20,S{0},10000.{1}\n2010-11-01T10:20,2010-11-01T11:00,S{0},10000.4\n",
        more, 400 + more);
    lines += fmt::format(" fee/S{}/{}", more, kFirst);
    expected.push_back(Decimal((more * 335 + 5) / 10, 2).to_string(2));  // a third of an hour at $1,005
  }
  write("meters.csv", rows);
  ok("tieout ingest meters.csv && tieout workpaper" + lines + " --out w.xlsx");
  Strings amounts;
  for (const CsvRow& row : recalculated(*this, "w.xlsx")) amounts.push_back(cents(row.at("Workbook amount")));
  EXPECT_EQ(amounts, expected);
}

TEST_F(Documents, AFilingIsMadeAgainAfterAKeyBehindItIsRevoked) {
  ok("tieout keygen --out m && tieout keys add meter m.pub --rights loads && tieout invoice --period "
     "2010-11");
  ok("sed -i s/10,12/10,11/ in/loads.csv && tieout ingest in --correct x --key m && tieout invoice --period "
     "2010-11");
  const std::string filing = fmt::format(
      "tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --head {} --out ", ledger_size());
  ok(filing + "first && tieout keys revoke meter --compromised-since 0");
  EXPECT_THAT(expect(0, filing + "again && diff -r first again").err, HasSubstr("meter is compromised"));
}

TEST_F(Documents, AWorkbookKeepsNamesThatXmlOrExcelWouldChange) {
  const Strings names{"x\uFFFEy\uFFFF", "_x0041_", "_x005F_x0041_x0042_", "_x0041\uFFFE", "=1+1"};
  std::string rows = "hour,lse,zone,da_mwh,actual_mwh\n";
  std::string lines;
  for (const std::string& name : names) {
    rows += fmt::format("{},{},WEST,1,1\n", kFirst, name);
    lines += " '" + line("fee", name) + "'";
  }
  write("loads.csv", rows);
  ok("tieout ingest loads.csv && " +
     adding("fee", fee_at("if lse == \"_x0041_\" then 2 $/MWh else 1 $/MWh")));
  ok("tieout workpaper" + lines + " --out w.xlsx");
  for (const std::string& name : names) EXPECT_THAT(texts_of(*this, "w.xlsx"), HasSubstr("\n" + name + "\n"));
  Strings amounts;
  for (const CsvRow& row : recalculated(*this, "w.xlsx")) amounts.push_back(cents(row.at("Workbook amount")));
  EXPECT_THAT(amounts, ElementsAre("1.00", "2.00", "1.00", "1.00", "1.00"));
}

TEST_F(Documents, LongListsAndDeepFormulasStayWithinExcelsLimits) {
  Strings names{"\"ACME\""};
  Strings numbers{"12"};
  std::string deep;
  for (int i = 100; i < 400; ++i) {
    names.push_back(fmt::format("\"UNIT_WITH_A_LONG_NAME_{}\"", i));
    numbers.push_back(std::to_string(i));
    if (i < 190) deep += " + 1";
  }
  ok(adding("fee",
            fmt::format("parameter listed = [{}]\n", join(names)) +
                fee_at(fmt::format("(0{}) * 1 $/MWh when: lse in listed and loads.actual_mwh / 1 MWh in [{}]",
                                   deep, join(numbers)))));
  ok("tieout workpaper " + line("fee", "ACME") + " " + line("fee", "BOLT") + " --out w.xlsx");
  EXPECT_THAT(texts_of(*this, "w.xlsx"), HasSubstr("\nUNIT_WITH_A_LONG_NAME_399\n"));
  const auto rows = recalculated(*this, "w.xlsx");
  EXPECT_EQ(cents(rows.at(0).at("Workbook amount")), "1080.00");  // 12 * 90
  EXPECT_EQ(cents(rows.at(1).at("Workbook amount")), "0.00");
}

TEST_F(Documents, HalfCentsRoundAsOursDoAfterLargeTermsCancelAndThePageStaysReadable) {
  constexpr unsigned kSeed = 5;
  std::mt19937 random(kSeed);
  correct_price("1005", "spike");
  // An odd number of thousandths of a MWh at $1,005 ends in half a cent.
  std::string rows = fmt::format("hour,lse,zone,da_mwh,actual_mwh\n{},L0,WEST,10000.4,10001.067\n", kFirst);
  std::string lines = " " + line("rt_energy", "L0");
  Strings expected{"670.34"};
  for (int i = 1; i < 120; ++i) {
    const auto scheduled = static_cast<int64_t>(
        random() % 1000 * static_cast<uint64_t>(power_of_ten(2 + i % 7)) + random() % 1000);
    const auto more = static_cast<int64_t>(random() % static_cast<uint64_t>(power_of_ten(1 + i % 8)) * 2 + 1);
    rows += fmt::format("{},L{},WEST,{},{}\n", kFirst, i, Decimal(scheduled, 3).to_string(),
                        Decimal(scheduled + more, 3).to_string());
    lines += " " + line("rt_energy", fmt::format("L{}", i));
    expected.push_back(Decimal((more * 1005 + 5) / 10, 2).to_string(2));
  }
  write("loads.csv", rows);
  ok("tieout ingest loads.csv && tieout workpaper" + lines + " --out w.xlsx");
  Strings amounts;
  for (const CsvRow& row : recalculated(*this, "w.xlsx")) amounts.push_back(cents(row.at("Workbook amount")));
  EXPECT_EQ(amounts, expected) << "seed " << kSeed;

  // The command that makes it again has some 5,000 characters.
  const std::string height =
      ok("soffice -env:UserInstallation=file://$PWD/profile --headless --convert-to pdf w.xlsx >&2 && "
         "pdftotext -l 1 -bbox w.pdf - | "
         "awk -F'\"' '/>Payer</ { print int($8 - $4) }'");
  EXPECT_GE(parse_count(trim(height)).value_or(0), 6U);
  const std::string texts = texts_of(*this, "w.xlsx");
  const size_t command = texts.find("tieout workpaper");
  ok(texts.substr(command, texts.find("\nRoot key", command) - command) + " && cmp w.xlsx workpaper.xlsx");
}

TEST_F(Documents, TheCommandInADocumentMakesItAgainAfterTheLedgerHasGrown) {
  true_up();
  ok("tieout report --invoice 2010-11.v2 --out first.html && tieout filing 2010-11.v1 2010-11.v2 "
     "--refund-date 2011-01-20 --out first");
  correct_price("99", "later");
  ok("tieout invoice --period 2010-11 && sleep 1");
  ok("eval \"$(grep -o 'tieout report --invoice[^<]*' first.html)\" && cmp first.html report.html");
  ok("eval \"$(grep -o 'tieout filing 2010[^<]*' first/refund-report.html)\" && diff -r first filing");
}

TEST_F(Documents, AFilingTiesOutWithInterestFromEachPayment) {
  true_up();
  pay("2010-12-21,2010-11.v1,ACME,NYISO,775\n2011-01-10,2010-11.v1,ACME,NYISO,25\n");
  // ACME's last 100: 75 from 12-21 earns 0.08, then 75.08 * 20 * 0.0002 = 0.30; 25 from 01-10 earns 0.05.
  // BOLT: -200 from the due date, 12-30: -0.02, then -200.02 * 20 * 0.0002 = -0.80.
  EXPECT_THAT(
      columns(ok("tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --out filing --format csv"),
              {"customer", "principal", "interest", "total"}),
      ElementsAre("ACME 100.00 0.43 100.43", "BOLT -200.00 -0.82 -200.82"));
  EXPECT_THAT(read("filing/refund-report.html"),
              AllOf(HasSubstr("due 2010-12-30; no payment recorded"), HasSubstr("interest_rates.csv, row 3"),
                    HasSubstr("no official FERC format")));
  const auto totals = [&](const std::string& edits) {
    Strings found;
    for (const CsvRow& row : recalculated(*this, "filing/refund-report.xlsx" + edits))
      found.push_back(cents(row.at("Total")));
    return found;
  };
  EXPECT_THAT(totals(""), ElementsAre("100.43", "-200.82", "-100.39"));
  // Had BOLT been billed 100 more before, its surcharge would be 100, with 0.01 and 0.40 of interest.
  EXPECT_THAT(totals(" 2 BOLT 1300"), ElementsAre("100.43", "-100.41", "0.02"));
}

TEST_F(Documents, AFilingFindsPaymentsOnAWiderInvoiceAndWarnsOfWhatItDoesNotNet) {
  ok("tieout invoice --period 2010-11 && tieout invoice --period 2010-11-01");
  correct_load("ACME,WEST,10,10", "meter");
  ok("tieout invoice --period 2010-11-01");
  pay("2011-01-10,2010-11.v1,ACME,NYISO,800\n2011-01-15,2010-11-01.v2,ACME,NYISO,-40\n2011-01-15,2010-11.v7,"
      "ACME,NYISO,1\n");
  const std::string command =
      "tieout filing 2010-11-01.v1 2010-11-01.v2 --out filing --format csv --refund-date ";
  EXPECT_THAT(refused(command + "2009-01-01"), HasSubstr("before the end of the period"));
  const Outcome filing = expect(0, command + "2011-01-20");
  EXPECT_THAT(columns(filing.out, {"principal", "interest"}),
              ElementsAre("100.00 0.20"));  // 100 * 10 * 0.0002
  EXPECT_THAT(filing.err, AllOf(HasSubstr("payments of -$40.00"), HasSubstr("2010-11.v7")));
}

TEST_F(Documents, VerifyFindsAnyChangeToAFiling) {
  true_up();
  ok("tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --method monthly --out filing && tieout "
     "keygen --out other.key && rm -r books");
  EXPECT_THAT(ok("tieout verify filing --trust root.key.pub"), HasSubstr("3 bundles"));
  EXPECT_THAT(failed("tieout verify filing --trust other.key.pub"), HasSubstr("not trusted"));
  const std::vector<std::pair<std::string, std::string>> changes{
      {"echo >>refund-report.html", "refund-report.html is not the file that the manifest lists"},
      {"rm evidence/001-ACME-before.bundle", "001-ACME-before.bundle is gone"},
      {"touch extra", "extra is in the folder and not in its manifest"},
      {"rm MANIFEST", "MANIFEST is gone"},
      {"echo >>refund-report.html && sed -i \"s/^.*  refund-report.html/$(sha256sum refund-report.html)/\" "
       "MANIFEST",
       "no current key of the ledger has signed"}};
  for (const auto& [change, fault] : changes) {
    ok("rm -rf copy && cp -r filing copy && tieout verify copy && cd copy && " + change);
    EXPECT_THAT(failed("tieout verify copy"), HasSubstr(fault));
  }
}

}  // namespace
}  // namespace tieout::test
