// Reading a statement, keeping it, and its versions.

#include "ledger/store/writer.h"
#include "replay/catalog/catalog.h"
#include "tests/audit/billed_books.h"

namespace tieout::test {
namespace {

class Statements : public BilledBooks {
 protected:
  /// Adds it under a new ID, and expects it to be ACME's right bill.
  void expect_right(const std::string& text, const std::string& options = "") {
    const std::string id = fmt::format("S{}", ++count_);
    state(id, text, options);
    EXPECT_THAT(differences(id, 0), IsEmpty()) << text;
    EXPECT_EQ(parse_csv(ok("tieout statement list --format csv")).back().at("amount"), "800.00") << text;
  }
  void expect_refused(const std::string& text, const std::string& message,
                      const std::string& options = "") const {
    const uint64_t size = ledger_size();
    EXPECT_THAT(refused(adding_statement("bad", text, options)), HasSubstr(message)) << text;
    EXPECT_EQ(ledger_size(), size);
  }

 private:
  int count_ = 0;
};

TEST_F(Statements, EveryLayoutGivesTheSameBill) {
  expect_right(hourly());
  expect_right(
      "start,end,charge,subject,amount\n2010-11-01,2010-11-07,da_energy,ACME:WEST,600\n2010-11,,RT "
      "Energy,,200\n");
  expect_right(
      "Month,Charge,Amount\n2010-11,da_energy,601.87\n2010-11,da_energy,1.87 "
      "CR\n2010-11,rt_energy,200.00DR\n");
  expect_right(
      "Month;Charge;Amount\n2010-11;da_energy;1.600,50 dr\n2010-11;da_energy;CR "
      "1.000,50\n2010-11;rt_energy;200\n");
  expect_right(
      "Month,Charge,Debit,Credit\n2010-11,da_energy,650,\n2010-11,da_energy,,50\n2010-11,rt_energy,205,5 "
      "CR\nTotal,,855,55\n");
  expect_right(
      "Month,Charge,Debit,Credit\n2010-11,da_energy,650,(50)\n2010-11,rt_energy,200,\nNet total,,800,\n",
      "--credits negative");
  expect_right(
      "Month,Charge,Amount,Dr/"
      "Cr\n2010-11,da_energy,650,DR\n2010-11,da_energy,50,Cr\n2010-11,rt_energy,200,\n");
  expect_right("Month,Charge,Amount\n2010-11,da_energy,-600\n2010-11,rt_energy,(200)\n",
               "--negate --total 800");
  expect_right(
      "Date,Subject,da_energy,RT energy "
      "($),Total\n2010-11-01,ACME:WEST,300,100,400\n2010-11-02,ACME:WEST,300,100,400\nTotal,,600,200,800\n");
  expect_right("Date,701,702,Note\n2010-11-01,300,100,a\n2010-11-02,300,100,b\n2010-11-03,,,c\n",
               "--across charge=amount --ignore Note --charge da_energy=701 --charge rt_energy=702");
  expect_right("Month,Charge,ACME:WEST\n2010-11,da_energy,600\n2010-11,rt_energy,200\n",
               "--across subject=amount");
  expect_right("Date,Charge,Amount\n11/1/2010,da_energy,600\n11/1/2010,rt_energy,200\n", "--monthly");
  expect_right(
      "Date,HE,Charge,Amount\n2010-11-01,11,da_energy,300\n2010-11-02,,da_energy,300\n2010-11,,rt_energy,"
      "200\n");
  expect_right(
      "Billing Period,Charge,Debit,Credit\n2010-11,da_energy,600,-\n2010-11,rt_energy,200,-\nQuestions? "
      "Write, or call.\n");
  ok("tieout verify --deep");
}

TEST_F(Statements, ASelectorOrAGroupNarrowsTheDifferences) {
  state("S", hourly("310", "120"));
  EXPECT_THAT(differences("S", 1, "--line 'rt_energy/*/2010-11'"), ElementsAre("rt_energy 20.00 unknown"));
  EXPECT_THAT(differences("S", 0, "--line '*/*/2010-11-02'"), IsEmpty());
  EXPECT_THAT(refused("tieout reconcile --statement S --line 'da_energy/Zone A/2010-11'"),
              HasSubstr("nothing was compared"));
  // The larger sum is the first group.
  EXPECT_THAT(differences("S", 1, "--group 2"), ElementsAre("da_energy 10.00 unknown"));
  EXPECT_THAT(refused("tieout reconcile --statement S --group 3"), HasSubstr("lists 2 groups"));
}

TEST_F(Statements, ABadOneIsRefusedByFileRowAndColumn) {
  expect_refused(hourly("3OO"), "bad.csv, row 2, column amount");
  expect_refused(hourly("300", ""), "bad.csv, row 3, column amount");
  expect_refused(hourly("-3 CR"), "both a sign and a mark");
  expect_refused(hourly() + "2010-11-31,da_energy,,1\n", "bad.csv, row 6, column start");
  expect_refused(hourly() + "2010-11,da_energy,,1\n",
                 "bad.csv, row 6, column start: it overlaps bad.csv, row 2");
  expect_refused(hourly(), "bad.csv, row 4, column start", "--period 2010-11-01");
  expect_refused("Month,Charge,Debit,Credit\n2010-11,da_energy,,\n", "row 2, column Debit");
  expect_refused("Month,Charge,Debit,Credit\n2010-11,da_energy,,-5\n", "--credits negative");
  expect_refused("Month,Charge,Amount,Credit\n2010-11,da_energy,5,5\n", "--column debit=");
  expect_refused("Month,Charge,Amount,D/C\n2010-11,da_energy,5,X\n", "row 2, column D/C");
  expect_refused("Month,Charge,Quantity,Amount\n2010-11,da_energy,many,5\n", "row 2, column Quantity");
  expect_refused("Date,da_energy,Hours\n2010-11-01,300,24\n", "--across charge=amount");
  expect_refused("Date,da_energy,Load (MWh)\n2010-11-01,300,24\n", "--ignore", "--across charge=amount");
  expect_refused("Month,Charge,Type,Amount\n2010-11,da_energy,Credit,5\n", "--column dr_cr=");
  expect_refused("Month,Charge,Amount,\n2010-11,da_energy,5,CR\n", "row 2, column 4");
  expect_refused(hourly(), "the same rows as bad.csv", "bad.csv");
  expect_refused(kHead, "no row");
  expect_refused("Date,Charge,Amount\n11/2/2010,da_energy,600\n", "--monthly", "--monthly");
  expect_refused(hourly(), "no statement S9", "--adjusts S9");
}

TEST_F(Statements, EachTotalThatItStatesIsChecked) {
  const std::string day_ahead = "2010-11-01,da_energy,,300\n2010-11-02,da_energy,,300\n";
  const std::string real_time = "2010-11-01,rt_energy,,100\n2010-11-02,rt_energy,,100\n";
  const auto with_totals = [&](const char* first, const char* second, const char* all) {
    return fmt::format("{}{}da_energy Total,,,{}\n{}Subtotal,,,{}\nGrand total,,,{}\n", kHead, day_ahead,
                       first, real_time, second, all);
  };
  expect_right(with_totals("600", "200", "$800.00"));
  expect_right("Amount due:,$800.00\n" + hourly() + "Total rt_energy,,,200\n,,,800\n2010-11,Total,,800\n");
  expect_refused(with_totals("601", "200", "800"),
                 "row 4, column amount: it states a total of $601.00, and the amounts add up to $600.00");
  expect_refused(with_totals("600", "0", "800"), "row 7, column amount");
  expect_refused(with_totals("600", "200", "200"), "row 8, column amount");
  expect_refused("Total due: 800.01\n" + hourly(), "bad.csv, row 1");
  expect_refused(hourly() + "2010-11,Total,,799\n", "bad.csv, row 6");
  expect_refused(hourly(), "$800.01", "--total 800.01");
  expect_refused("Date,da_energy,rt_energy,Total\n2010-11-01,300,100,401\n", "row 2, column Total");

  expect_refused(kHead + day_ahead + "Page Total,,,600\n" + real_time + "Total,,,200\n",
                 "row 7, column amount");
  expect_refused(kHead + day_ahead + "da_energy Total,,,600\n" + real_time + "rt_energy Total,,,800\n",
                 "row 7, column amount");
  expect_refused("Month,Charge,Debit,Credit\n2010-11,da_energy,100,2\nAmount Due,,100,\n",
                 "row 3, column Debit");
  for (const std::string foot : {"Total,,,$999.00 USD", "Total,,,999.00*", "Total,,,#REF!",
                                 "Total amount due by 12/20/2010: $999.00", ",Total Charges,,999"})
    expect_refused(hourly() + foot + "\n", "bad.csv, row 6");
  for (const std::string top : {"Total Charges:,999", "Amount Due (USD),999", "Invoice Amount\n999"})
    expect_refused(top + "\n" + hourly(), "it states a total of $999.00");
  expect_right(kHead + day_ahead + "Total,,,600\n" + real_time + "Total,,,200\n");
  expect_right(std::string(kHead) + "Total,,,600\n" + day_ahead + "Total,,,200\n" + real_time);
  expect_right(std::string(kHead) +
               "2010-11,da_energy,ACME:WEST,600\n2010-11,da_energy,Total,600\n2010-11-01,rt_energy,,100\n11/"
               "1/2010 Total,,,100\n2010-11-02,rt_energy,,100\n2010-11-02,Daily Total,,100\n");
  expect_right(
      std::string(kHead) +
      "Previous balance,,,70\n2010-11,da_energy,,610\n2010-11,da_energy,,-10\n2010-11,rt_energy,,200\nTotal "
      "Charges,,,810\nTotal Credits,,,-10\nNet Total,,,800\nAmount Due,,,870\n");
  expect_right("Month,da_energy,rt_energy,Net\n2010-11,600,200,800\n");

  state("wrong", hourly() + "Total,,,900\n", "--accept-total");
  EXPECT_THAT(expect(0, "tieout audit wrong --out a").err,
              HasSubstr("states a total of $900.00, and its rows add up to $800.00"));
  EXPECT_THAT(expect(0, "tieout reconcile wrong.csv --period 2010-11 --party ACME").err,
              HasSubstr("warning: wrong.csv, row 6"));
}

TEST_F(Statements, AWorkbooksFormatsAndCoverSheetCount) {
  const auto book = [&](const std::string& due) {
    write(
        "book.fods",
        fmt::format(
            R"(<?xml version="1.0"?><office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
      xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
      xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"
      office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet"><office:automatic-styles>
      <number:date-style style:name="m"><number:month number:textual="true"/><number:text>-</number:text><number:year/></number:date-style>
      <number:number-style style:name="c"><number:number number:decimal-places="2" number:min-integer-digits="1"/><number:text> CR</number:text></number:number-style>
      <style:style style:name="month" style:family="table-cell" style:data-style-name="m"/>
      <style:style style:name="credit" style:family="table-cell" style:data-style-name="c"/>
      </office:automatic-styles><office:body><office:spreadsheet>
      <table:table table:name="Cover">{0}{2}Total Due{3}{2}{5}{3}{1}</table:table><table:table table:name="Detail">
      {0}{2}start{3}{2}charge{3}{2}amount{3}{1}{0}{4}{2}da_energy{3}{2}601.87{3}{1}{0}{4}{2}rt_energy{3}{2}200{3}{1}
      {0}{4}{2}da_energy{3}<table:table-cell table:style-name="credit" office:value-type="float" office:value="1.87"/>{1}
      </table:table></office:spreadsheet></office:body></office:document>)",
            "<table:table-row>", "</table:table-row>",
            R"(<table:table-cell office:value-type="string"><text:p>)", "</text:p></table:table-cell>",
            R"(<table:table-cell table:style-name="month" office:value-type="date" office:date-value="2010-11-01"/>)",
            due));
    ok("soffice -env:UserInstallation=file://$PWD/profile --headless --convert-to xlsx book.fods");
    return "tieout statement add book.xlsx --id W --from NYISO --party ACME";
  };
  EXPECT_THAT(refused(book("999")), HasSubstr("sheet Cover, row 1"));
  EXPECT_THAT(ok(book("800")),
              HasSubstr("for 2010-11: 3 rows for $800.00, which is the total that it states"));
  ok("tieout reconcile --statement W && tieout verify --deep");
}

TEST_F(Statements, AMappingIsKeptForTheIssuersNextStatementAndCanBeAmended) {
  write("map", "column amount=Net\ncharge da_energy=701\ncharge da_energy=702\nsubject ACME:WEST=Site 1\n");
  const std::string bill =
      "start,charge,subject,Net\n2010-11,701,Site 1,550\n2010-11-01,702,Site 1,50\n2010-11,9,Site 1,200\n";
  state("A", bill, "--map map");
  EXPECT_THAT(differences("A"),
              ElementsAre("rt_energy -100.00 missing", "rt_energy -100.00 missing", "9  unchecked"));
  const uint64_t before = ledger_size();
  ok("tieout statement amend A --charge rt_energy=9 --reason found");
  EXPECT_THAT(differences("A", 0), IsEmpty());
  EXPECT_EQ(differences("A", 1, fmt::format("--as-of {}", before)).size(), 3U);
  expect_right(bill);
  state("B", bill, "--charge =702");
  EXPECT_THAT(differences("B"), ElementsAre("702  unchecked", "da_energy -50.00 unknown"));
  EXPECT_THAT(refused("tieout statement add A.csv --id C --from PJM --party ACME"),
              HasSubstr("needs the column amount"));
  write("other.csv", "start,charge,Net\n2010-11,701,1200\n2010-11,9,-100\n");
  ok("tieout statement add other.csv --id O --from NYISO --party BOLT && tieout reconcile --statement O && "
     "tieout audit O --out o");
  failed("grep -ra ACME o");
  ok("tieout verify --deep");
}

TEST_F(Statements, OneCodeOrSubjectMayStandForSeveralOfOurs) {
  state("A", "start,charge,amount\n2010-11-01,ENERGY,400\n2010-11-02,ENERGY,407\n",
        "--charge da_energy+rt_energy=ENERGY");
  EXPECT_THAT(differences("A"), ElementsAre("da_energy+rt_energy 7.00 unknown"));
  // A code that this statement does not use joins nothing.
  state("B", hourly("305", "95"));
  EXPECT_THAT(differences("B"), ElementsAre("da_energy 5.00 unknown", "rt_energy -5.00 unknown"));
  write("map", "subject ACME:WEST=West\nsubject BOLT:WEST=West\n");
  state("C", "start,charge,subject,amount\n2010-11,da_energy,West,1800\n2010-11,rt_energy,West,100\n",
        "--party BOLT --map map");
  EXPECT_THAT(differences("C", 0), IsEmpty());
}

TEST_F(Statements, VersionsReplaceOrAddEvenOverOtherSpans) {
  state("A", hourly("310", "90"));
  state("B", hourly("305", "80"), "--replaces A");
  write("C.csv", "start,charge,amount\n2010-11-01,da_energy,-5\n2010-11-01,fee,3\n");
  refused("tieout statement add C.csv --id C --adjusts B");
  ok("tieout statement amend A --period 2010-11 --reason wider && tieout statement add C.csv --id C "
     "--adjusts B");
  const auto changes = [&](const std::string& pair) {
    return columns(ok("tieout statement diff --format csv " + pair),
                   {"charge", "before", "after", "change", "moved"});
  };
  EXPECT_THAT(changes("A B"),
              ElementsAre("da_energy 310.00 305.00 -5.00 toward", "rt_energy 90.00 80.00 -10.00 away"));
  EXPECT_THAT(changes("B C"),
              ElementsAre("da_energy 305.00 300.00 -5.00 to ours", "fee 0.00 3.00 3.00 unchecked"));
  EXPECT_THAT(differences("C"), ElementsAre("rt_energy -20.00 unknown", "fee  unchecked"));
  EXPECT_THAT(columns(ok("tieout statement list --format csv"), {"statement", "rows", "amount", "follows"}),
              ElementsAre("A 4 800.00 ", "B 4 785.00 A", "C 2 -2.00 B"));

  // A new version that drops the last day is still for that day.
  state("D", fmt::format("{}2010-11-01,da_energy,,300\n2010-11-01,rt_energy,,100\n", kHead), "--replaces C");
  EXPECT_THAT(differences("D"), ElementsAre("da_energy -300.00 missing", "rt_energy -100.00 missing"));
  refused(adding_statement("E", hourly(), "--replaces D --period 2010-11-01..2010-11-02"));
  state("F", std::string(kHead) + "2010-11-02,rt_energy,,100\n", "--adjusts C");
  EXPECT_THAT(expect(0, "tieout audit F --out f").err,
              HasSubstr("D also replaces C, and is not taken into F"));
  EXPECT_THAT(refused("tieout statement withdraw C --reason wrong"), HasSubstr("D follows C"));
  ok("tieout statement withdraw D --reason wrong");
  EXPECT_THAT(refused("tieout reconcile --statement D"), HasSubstr("withdrawn"));
  EXPECT_THAT(refused(adding_statement("A", hourly())), HasSubstr("already a statement A"));
}

TEST_F(Statements, ItsRowsAreInputsWithRightsHistoryAndExports) {
  const uint64_t before = ledger_size();
  ok("for k in clerk iso; do tieout keygen --out $k.key; done && tieout keys add clerk clerk.key.pub "
     "--rights loads");
  EXPECT_THAT(refused(adding_statement("A", hourly(), "--key clerk.key")), HasSubstr("table:statements"));
  ok("tieout keys add clerk --rights statements && tieout keys add iso iso.key.pub --rights statements");
  ok("tieout sign A.csv --key iso.key && " + adding_statement("A", hourly(), "--key clerk.key"));
  EXPECT_THAT(columns(ok("tieout history statement:A charge=rt_energy --period 2010-11 --format csv"),
                      {"amount", "_signer", "_row"}),
              ElementsAre("100.00 iso 3", "100.00 iso 5"));
  EXPECT_THAT(refused(fmt::format("tieout reconcile --statement A --as-of {}", before)),
              HasSubstr("not yet recorded"));
  refused("tieout retract statement:A --period 2010-11 --reason no");
  ok("tieout export out && tieout restore out --ledger again && tieout verify --deep --ledger again && "
     "tieout reconcile --statement A --ledger again");
  ok("tieout source A.csv | cmp - A.csv");
}

TEST_F(Statements, VerifyFindsTotalsOrRowsThatAreNotTheStatements) {
  state("A", hourly());
  const auto forge = [&](const std::string& name, const std::function<void(Writer&, Statement)>& change) {
    ok(fmt::format("cp -r books {}", name));
    Writer writer(path(name), {PrivateKey::from_pem(read("root.key"), {}).value()});
    change(writer, Catalog(writer.ledger()).statements().find("A"));
    writer.commit({"forged"}, 0);
    return "tieout verify --ledger " + name;
  };
  EXPECT_THAT(failed(forge("empty",
                           [](Writer& writer, Statement statement) {
                             statement.id = "B";
                             statement.position = 0;
                             writer.append(stream::kStatements, {encode(statement)});
                           })),
              HasSubstr("its totals are not those of its rows"));
  EXPECT_THAT(failed(forge("amended",
                           [](Writer& writer, Statement statement) {
                             statement.codes.erase("da_energy");
                             writer.append(stream::kStatements, {encode(statement)});
                           })),
              HasSubstr("neither adds a statement nor amends one"));
  EXPECT_THAT(failed(forge("added",
                           [](Writer& writer, const Statement& statement) {
                             Bytes row;
                             writer.ledger().for_each(statement.table_name(),
                                                      [&](const EventView& event) { row = event.bytes; });
                             writer.add_source({1, "A.csv", sha256(""), 0, 0, "", ""});
                             writer.append(statement.table_name(), {row});
                           })),
              HasSubstr("not recorded with statement A"));
  failed("tieout reconcile --statement A --ledger added");
}

class StatementLayouts : public BilledBooks {};

TEST_F(StatementLayouts, TakeWhatTablesDo) {
  // The hour from 10:00 on each day, by its end.
  state("ENDS",
        "Interval End,charge,subject,Quantity (kWh),amount\n2010-11-01 "
        "11:00,da_energy,ACME:WEST,10000,300\n2010-11-02 11:00,da_energy,ACME:WEST,10000,300\n");
  state("WIDE", "Date,HE10,HE11,Total\n2010-11-01,,300,300\n2010-11-02,,300,300\n",
        "--across amount --constant charge=da_energy --constant subject=ACME:WEST");
  state("HALVES",
        "period_end,subject,amount\n2010-11-01 10:30,ACME:WEST,100\n2010-11-01 "
        "11:00,ACME:WEST,200\n2010-11-02 10:30,ACME:WEST,150\n2010-11-02 11:00,ACME:WEST,150\n",
        "--add-up --constant charge=da_energy");
  state("SPLIT",
        "Start Date:,11/01/2010,End Date:,11/02/2010\nDate,Period "
        "Ending,Amount\n2010-11-01,11:00,300\n2010-11-02,11:00,300\n",
        "--constant charge=da_energy --constant subject=ACME:WEST");
  for (const char* id : {"ENDS", "WIDE", "HALVES", "SPLIT"})
    EXPECT_THAT(differences(id), ElementsAre("rt_energy -100.00 missing", "rt_energy -100.00 missing")) << id;
  EXPECT_THAT(columns(ok("tieout values statement:ENDS --period 2010-11 --format csv"), {"quantity"}),
              ElementsAre("10", "10"));
  EXPECT_THAT(refused(adding_statement("X", "Date,charge,HE11,HE12,Total\n2010-11-01,da_energy,300,300,601\n",
                                       "--across amount")),
              HasSubstr("row 2, column Total"));
  EXPECT_THAT(refused(adding_statement("X", "In thousands\nstart,charge,amount\n2010-11-01,da_energy,0.6\n")),
              HasSubstr("amounts are in dollars"));
  refused(adding_statement("X", "start,charge,amount,Units\n2010-11-01,da_energy,0.6,$000\n"));
  state("SPAN",
        "Billing Period Start,Billing Period End,charge,amount\n2010-11-01,2010-11-09,da_energy,600\n",
        "--column 'start=Billing Period Start'");
  EXPECT_THAT(ok("tieout statement list --format csv"), HasSubstr("2010-11-01..2010-11-09"));
  state("WEEK", "Week Ending,charge,amount\n2010-11-05,da_energy,600\n");
  EXPECT_THAT(ok("tieout statement list --format csv"), HasSubstr("2010-10-30..2010-11-05"));
  ok("tieout verify --deep");
}

TEST_F(StatementLayouts, AnIssuerCanSignItsRows) {
  ok("tieout keygen --out iso.key && tieout keys add iso iso.key.pub --rights table:statements");
  const std::string add = adding_statement("S", hourly());
  EXPECT_THAT(columns(ok("env -u TIEOUT_LEDGER tieout sign S.csv --statement --key iso.key --format csv"),
                      {"table", "rows", "totals"}),
              ElementsAre("statements 4 amount 800"));
  ok(add + " && tieout verify --deep");
  EXPECT_THAT(ok("tieout history statement:S --period 2010-11-01 --format csv"), HasSubstr(",iso,"));
}

}  // namespace
}  // namespace tieout::test
