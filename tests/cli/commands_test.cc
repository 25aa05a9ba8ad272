#include <fmt/core.h>
#include <csignal>

#include "replay/catalog/changes.h"
#include "tests/support/market.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

using Commands = SmallBooks;

TEST_F(Commands, EveryMistakeSaysWhatToDoNext) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"tieout", "tieout demo"},
      {"tieout replya", "Did you mean replay?"},
      {"tieout import in", "Did you mean ingest?"},
      {"tieout explain rt_energy/ACME Power:WEST/2010-11-01T10:00", "put that in quotes"},
      {"tieout explain rt_energy/ACME:Zone_A_West/2010-11-01T10:00",
       "There are rows for ACME:WEST, BOLT:WEST."},
      {"tieout interest --amount 1 --from 2011-04-01 --to 2011-04-02",
       "2010-12-01, 2011-01-01, 2011-02-01 (3 months)"},
      {"tieout workpaper " + line("rt_energy", "ACME") + " --out lines.pdf", "Give --out lines.xlsx"},
      {"tieout ingest in --correct a --reason b", "--reason does not go with --correct"},
      {"tieout diff a b --as-of 43", "--as-of does not go with"},
      {"tieout source --out copy.csv", "say which file"},
      {"tieout values loads --period 2010-11 --set energy.operator=X", "--set does not go with"},
      {"echo start,charge,subject,amount >s.csv; tieout reconcile s.csv --period 2010-11 --party ACNE",
       "has a line to compare"},
      {"tieout rules shwo", "Did you mean show?"},
      {"tieout replay --peroid 2010-11", "Did you mean --period?"},
      {"tieout findings", "Example: tieout findings --period"},
      {"tieout replay --period November", "2010-11-07"},
      {"tieout replay --period 2010-11 --period 2010-12", "--period"},
      {"tieout replay --period 2010-11 --rule enrgy", "Did you mean energy?"},
      {"tieout replay --period 2010-11 --set uts.deadbnad=1", "Did you mean deadband?"},
      {"tieout replay --period 2010-11 --as-of 3", "falls inside a commit"},
      {"tieout replay --period 2010-11 --as-of 2010-11-05", "a time of recording"},
      {"tieout replay --invoice 2010-11.v1", "tieout invoice --period"},
      {"tieout explain " + line("rt_energy", "ACNE"), "Did you mean ACME:WEST?"},
      {"tieout values laods --period 2010-11", "Did you mean loads?"},
      {"TIEOUT_LEDGER= tieout status", "--ledger DIR"},
      {"tieout status --ledger nowhere", "tieout init"},
      {"TIEOUT_KEY= tieout ingest in", "tieout keygen"},
      {"tieout ingest in --key root.key.pub", "is a public key"},
      {"tieout init --origin again", "exists"},
      {"tieout keygen --out root.key", "never overwritten"},
      {"tieout workpaper " + line("rt_energy", "ACME") + " --out root.key", "another kind of file"},
      {"tieout replay --period 2010-11 --format csv >/dev/full", "cannot write the output"},
  };
  const uint64_t size = ledger_size();
  for (const auto& [command, advice] : cases) {
    const Outcome outcome = expect(2, command);
    EXPECT_THAT(outcome.err, HasSubstr(advice)) << command;
    EXPECT_THAT(outcome.out, IsEmpty()) << command;
  }
  EXPECT_EQ(ledger_size(), size);
  ok("test ! -e nowhere");
}

TEST_F(Commands, EachHasHelpAndAnExampleThatParses) {
  const std::string examples =
      ok("tieout --help | sed -n 's/^  \\([a-z]\\+\\( [a-z]\\+\\)\\?\\)  .*/\\1/p' | while read -r name; do "
         "tieout $name --help | tail -n 1; done");
  const auto lines = split(trim(examples), '\n');
  ASSERT_GT(lines.size(), 40U);
  for (const std::string_view example : lines) {
    ASSERT_TRUE(trim(example).starts_with("tieout ")) << example;
    // Most name files or invoices that are not here, and so are refused; none may crash or be misunderstood.
    const bool runs_until_stopped = trim(example).starts_with("tieout serve");
    const Outcome outcome = run(fmt::format(
        "export TMPDIR=$PWD; {}{}", runs_until_stopped ? "timeout --preserve-status 3" : "", example));
    const bool is_of_another_ledger = outcome.err.find("not trusted") != std::string::npos ||
                                      outcome.err.find("rolled back") != std::string::npos;
    EXPECT_THAT(outcome.status, testing::AnyOf(0, is_of_another_ledger ? 1 : 2)) << example << outcome.err;
    EXPECT_THAT(
        outcome.err,
        Not(testing::ContainsRegex("Usage:|no option|no command|not expected|does not go with|takes a")))
        << example;
    EXPECT_TRUE(outcome.status == 0 || outcome.err.starts_with("tieout: ")) << example;
  }
}

TEST_F(Commands, AClosedPipeEndsItQuietly) {
  // The pipe has lost its reader before the program starts.
  const std::string closed = "rm -f pipe; mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; env ";
  const Outcome by_signal = run(closed + "--default-signal=PIPE tieout calendar >&4; exit $?");
  EXPECT_EQ(by_signal.status, 128 + SIGPIPE);
  EXPECT_THAT(by_signal.err, IsEmpty());
  EXPECT_THAT(refused(closed + "--ignore-signal=PIPE tieout calendar >&4"), IsEmpty());
  expect(3, closed + "--ignore-signal=PIPE tieout invoice --period 2010-11 >&4");
}

TEST_F(Commands, ANarrowTerminalGetsNoLongerLines) {
  for (const std::string& command :
       Strings{"--help", "rules list", "replay --period 2010-11", "explain " + line("rt_energy", "ACME")}) {
    const std::string screen = ok("script -qec 'stty cols 50; tieout " + command + " 2>/dev/null' /dev/null");
    ASSERT_GT(screen.size(), 200U);
    for (const std::string_view row : split(screen, '\n')) EXPECT_LE(text_width(trim(row)), 50U) << row;
  }
}

TEST_F(Commands, AnInterruptedIngestWritesNothing) {
  const uint64_t size = ledger_size();
  // The pipe opens only once the program reads it, and the program then waits for more.
  const Outcome outcome =
      run("mkfifo slow.csv; set -m; tieout ingest slow.csv & exec 3>slow.csv; echo hour >&3; kill -INT $!; "
          "wait $!");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(outcome.err, HasSubstr("safe to run the command again"));
  EXPECT_EQ(ledger_size(), size);
}

TEST_F(Commands, AnInterruptedExportIsClearedAwayByTheNext) {
  write(".backup.partial/new/checkpoint", "half");
  EXPECT_THAT(refused("flock .backup.partial tieout export backup"),
              HasSubstr("another tieout command is making"));
  EXPECT_EQ(read(".backup.partial/new/checkpoint"), "half");
  ok("tieout export backup && test ! -e .backup.partial && tieout restore backup --ledger again");
}

TEST_F(Commands, LongWorkShowsItsProgressOnATerminalAndClearsIt) {
  // The file arrives once the program has waited for longer than progress stays hidden.
  write("late", "(sleep 0.5; cat in/loads.csv) >loads.csv & tieout ingest --dry-run loads.csv");
  ok("mkfifo loads.csv");
  EXPECT_THAT(expect(0, "bash late").err, IsEmpty());
  EXPECT_THAT(ok("script -qec 'bash late' /dev/null"),
              AllOf(HasSubstr("% reading loads.csv"), HasSubstr("\r\x1B[Ktable ")));
}

TEST_F(Commands, FindingNothingSaysWhatMayBeWrong) {
  for (const std::string command : {"replay", "values loads", "values rt_hourly_lbmp", "history loads"}) {
    EXPECT_THAT(expect(0, "tieout " + command + " --period 2010-11 --subject A").err,
                HasSubstr("nothing was found for that subject"))
        << command;
  }
  EXPECT_THAT(ok("tieout status --period 2010-12"), HasSubstr("No rule has anything to settle"));
  ok("tieout invoice --period 2010-11");
  EXPECT_THAT(refused("tieout replay --invoice 2010-11"), HasSubstr("Did you mean 2010-11.v1?"));
  EXPECT_THAT(expect(0, "tieout account --on 2010-12-01 --party ACNE").err,
              HasSubstr("nothing was found for that party"));
  correct_price("60", "price");
  ok("tieout invoice --period 2010-11");
  EXPECT_THAT(
      refused("tieout filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-31 --out refunds --operator NYSIO"),
      HasSubstr("Did you mean NYISO?"));
  EXPECT_THAT(parse_csv(ok("tieout diff 2010-11.v1 --limit 1 --format csv")), testing::SizeIs(2));
}

TEST_F(Commands, AMistypedNameGetsTheNearestOne) {
  const auto expect_hints = [&](const Strings& commands) {
    for (const std::string& command : commands)
      EXPECT_THAT(run("tieout " + command + " --party ACNE").err, HasSubstr("Did you mean ACME?")) << command;
  };
  write("s.csv", "month,charge,amount\n2010-11,da_energy,600\n");
  expect_hints({"status", "status --period 2010-11", "replay --period 2010-11", "findings --period 2010-11",
                "values loads --period 2010-11", "history loads --period 2010-11", "invoice --period 2010-11",
                "reconcile s.csv --period 2010-11",
                "workpaper " + line("rt_energy", "ACME") + " --out w.xlsx"});
  ok("tieout invoice --period 2010-11 && tieout invoice --period 2010-11");
  expect_hints({"account --on 2010-12-01", "diff 2010-11.v1", "invoice --show 2010-11.v1",
                "replay --invoice 2010-11.v1", "report --invoice 2010-11.v1 --out r.html",
                "filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-01 --out f"});
  EXPECT_THAT(expect(0, "tieout replay --period 2010-11 --subject ACME").err,
              HasSubstr("Did you mean ACME:WEST?"));
  EXPECT_THAT(expect(0, "tieout values rt_hourly_lbmp --period 2010-11 --subject WETS").err,
              HasSubstr("Did you mean WEST?"));
  EXPECT_THAT(expect(0, "tieout status --party ACME").err, IsEmpty());
}

TEST_F(Commands, TheLogNamesEachRuleInvoiceAndDispute) {
  ok("tieout rules add uts --set deadband=1 && tieout invoice --period 2010-11 && tieout rules end uts "
     "--after 2012-01-01");
  ok("tieout dispute open " + line("rt_energy", "ACME") + " --amount 1 --reason x");
  EXPECT_THAT(columns(ok("tieout log --format csv"), {"names"}),
              ElementsAre(HasSubstr("energy version 1"), "", "uts version 2", "2010-11.v1",
                          "end of uts after 2012-01-01", "dispute 1"));
}

TEST_F(Commands, AnInvoiceSaysWhenItsDueDatesAreUnconfirmed) {
  EXPECT_THAT(expect(0, "tieout invoice --period 2010-11 --dry-run").err,
              AllOf(HasSubstr("the due dates are unconfirmed"), HasSubstr("billing.due_days")));
  write("fees.rule", R"(language 2
rule fees "Agreed" effective 2010-01-01
each hour, lse, zone in loads { charge fee { payer: lse payee: "NYISO" amount: 1 $ } unconfirmed "Hearsay." }
each day { due add_days(day, 5) })");
  EXPECT_THAT(expect(0, "tieout rules add fees.rule && tieout invoice --period 2010-11 --rule fees").err,
              AllOf(HasSubstr("fee is unconfirmed: Hearsay."), Not(HasSubstr("due dates"))));
}

TEST_F(Commands, AllSkippedRulesShareOneLine) {
  EXPECT_EQ(expect(0, std::string("tieout replay --period ") + kFirst).err,
            "tieout: skipped m2m (no version in force), and bilateral, capacity, regulation, services, "
            "shared_costs, supply, tcc, uts, virtuals, for which the ledger has no inputs\n");
  EXPECT_THAT(expect(0, "tieout replay --period 2010-11-03").err,
              HasSubstr("energy (nothing in load_meters or load_schedules or loads)"));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-11 --rule uts").err,
              HasSubstr("uts (nothing in uts_flows)"));
}

TEST_F(Commands, ARefusalCountsEveryMissingHourOfADailyLine) {
  std::string costs = "hour,supplier_payment,supplier_charge,generator_charge\n";
  std::string zones = "hour,zone,mwh\n";
  for (int hour = 0; hour < 24; ++hour) {
    costs += fmt::format("2010-11-03T{:02}:00,100,0,0\n", hour);
    for (const char zone : std::string_view("ABCDEFGH"))
      zones += fmt::format("2010-11-03T{:02}:00,{},100\n", hour, zone);
  }
  write("more/regulation_costs.csv", costs);
  write("more/zone_loads.csv", zones);
  write("more/station_power.csv", "day,lse,withdrawal_mwh\n2010-11-03,ACME,5\n");
  const std::string refusal = refused("tieout ingest more && tieout replay --period 2010-11-03");
  for (const std::string zone : {"DUNWOD", "LONGIL", "N.Y.C."})
    EXPECT_THAT(refusal, HasSubstr(zone + ": 2010-11-03T00:00-04:00..2010-11-03T23:00-04:00 (24 hours)"));
}

TEST_F(Commands, IngestsCountsAddUpForIntervalsAndRepeats) {
  const auto counts = [&](const std::string& rows) {
    write("rt_schedules.csv", "start,end,transaction,requested_mw\n" + replace_all(rows, "@", "2010-11-01T"));
    return ok(
        "tieout ingest rt_schedules.csv --correct x | grep -E '^rt_schedules( +[0-9]+){4}' | tr -s ' '");
  };
  EXPECT_EQ(counts("@10:00,@10:15,T,1\n@10:15,@10:30,T,2\n@10:15,@10:30,T,2\n"), "rt_schedules 3 2 0 1\n");
  EXPECT_EQ(counts("@10:00,@10:15,T,1\n@10:15,@10:30,T,3\n@10:30,@10:45,T,4\n@10:45,@11:00,T,5\n"),
            "rt_schedules 4 2 1 1\n");
}

TEST_F(Commands, AFileOfLongIntervalsIsRefusedAtItsLimit) {
  std::string rows = "start,end,transaction,requested_mw\n";
  for (int i = 0; i < 2000; ++i) rows += fmt::format("2010-01-01T00:00Z,2011-01-01T00:00Z,T{},1\n", i);
  write("rt_schedules.csv", rows);
  // Each counts for 8,760 - 25 hours, so the 115th passes a million.
  EXPECT_THAT(refused("tieout ingest rt_schedules.csv"),
              AllOf(HasSubstr("rt_schedules.csv, row 116, column end"), HasSubstr("1,000,000 hours")));
}

TEST_F(Commands, AMissingInputIsNamedAsARangeAndPartialSaysSo) {
  write("loads.csv",
        "hour,lse,zone,da_mwh,actual_mwh\n2010-11-01T10:00,CORE,WETS,1,1\n2010-11-01T11:00,CORE,WETS,1,1\n");
  ok("tieout ingest loads.csv");
  const Outcome whole = expect(2, "tieout replay --period 2010-11 --format csv");
  EXPECT_THAT(whole.out, IsEmpty());
  EXPECT_THAT(
      whole.err,
      AllOf(HasSubstr("da_prices has no row for WETS: 2010-11-01T10:00-04:00..2010-11-01T11:00-04:00"),
            HasSubstr("Did you mean WEST?")));
  const Outcome partial = expect(0, "tieout replay --period 2010-11 --format csv --partial");
  EXPECT_THAT(parse_csv(partial.out), testing::SizeIs(8));
  EXPECT_THAT(partial.err, HasSubstr("partial"));
  EXPECT_THAT(ok("tieout status --period 2010-11"), HasSubstr("da_prices has no row for WETS"));
}

TEST_F(Commands, EachDayUsesItsOwnVersionAndThePastStays) {
  const auto payees = [&](const std::string& options) {
    return columns(ok("tieout replay --period 2010-11 --subject ACME:WEST --format csv " + options),
                   {"payee"});
  };
  const std::string before = std::to_string(ledger_size());
  EXPECT_THAT(payees("--set energy.operator=X"), testing::Each("X"));
  EXPECT_THAT(expect(0, "tieout replay --period 2010-11 --set energy.operator=X").err, HasSubstr("what-if"));
  ok("tieout rules add energy --effective 2010-10-01 --until 2010-11-01 --set operator=POOL");
  EXPECT_THAT(payees(""), ElementsAre("POOL", "POOL", "NYISO", "NYISO"));
  EXPECT_THAT(payees("--as-of " + before), testing::Each("NYISO"));
  EXPECT_THAT(ok("tieout rules show energy --on 2010-11-01"), HasSubstr("\"POOL\""));
  EXPECT_THAT(
      ok("tieout rules show energy --version 2 --diff 1"),
      AllOf(HasSubstr("-parameter operator = \"NYISO\""), HasSubstr("+parameter operator = \"POOL\"")));
  ok("tieout rules withdraw energy --version 2");
  EXPECT_THAT(payees(""), testing::Each("NYISO"));
  EXPECT_THAT(columns(ok("tieout rules list --format csv"), {"rule", "version", "state"}),
              testing::IsSupersetOf({"energy 1 in force", "energy 2 withdrawn"}));
}

TEST_F(Commands, ARuleThatIsWithdrawnOrMadeToLastSaysSo) {
  ok("tieout rules add uts --effective 2010-12-01 --until 2010-12-31 --set deadband=9");
  EXPECT_THAT(expect(0, "tieout rules add uts --effective 2010-12-15 --set par_share=0.5").err,
              HasSubstr("ends on 2010-12-31"));
  ok("tieout rules withdraw energy");
  EXPECT_THAT(expect(0, "tieout replay --period 2010-11").err, HasSubstr("energy (no version in force)"));
}

TEST_F(Commands, AVersionThatACompromisedKeyApprovedIsFlagged) {
  ok("tieout keygen --out acme.key && tieout keys add acme acme.key.pub && tieout rules require energy acme");
  ok("tieout rules add energy --set operator=POOL && tieout rules approve energy --key acme.key");
  const std::string explain = "tieout explain " + line("rt_energy", "ACME");
  EXPECT_THAT(ok(explain), Not(HasSubstr("COMPROMISED")));
  ok("tieout keys revoke acme --compromised-since 2000-01-01");
  EXPECT_THAT(ok(explain), testing::ContainsRegex("energy version 2: [^\n]*KEY COMPROMISED"));
}

TEST_F(Commands, TrustIsCheckedWhereverItIsTakenAndIsAFlagInJson) {
  const std::string explain = "tieout explain " + line("rt_energy", "ACME");
  ok("tieout keygen --out other && " + explain + " --trust root.key.pub");
  EXPECT_THAT(failed(explain + " --trust other.pub"), HasSubstr("not trusted"));
  EXPECT_THAT(ok("tieout verify --format json"), HasSubstr("\"trusted\": false"));
  EXPECT_THAT(ok("tieout verify --format json --trust root.key.pub"), HasSubstr("\"trusted\": true"));
}

TEST_F(Commands, AStatementsRowsOutsideThePeriodAreCountedAndSummed) {
  write("s.csv",
        "start,charge,subject,amount\n2010-11-01T10:00,da_energy,ACME:WEST,300\n2010-12-01T10:00,da_energy,"
        "ACME:WEST,9999\n2010-12-02T10:00,da_energy,ACME:WEST,1\n");
  EXPECT_THAT(failed("tieout reconcile s.csv --period 2010-11"),
              HasSubstr("2 rows for $10,000.00, the first being s.csv, row 3"));
}

TEST_F(Commands, ACheckpointPastedFromAMessageStillWorks) {
  ok("tieout checkpoint | sed 's/^/  /; s/$/ \\r/' >pasted && tieout verify --checkpoint pasted");
}

TEST(Rules, ANewerBundledTextIsOfferedAndChangesNothingUntilItIsAdded) {
  const Workspace work;
  work.ok("tieout keygen --out root.key");
  RuleTexts older = bundled_rules();
  for (auto& rule : older) {
    if (rule->name.word == "energy")
      rule =
          lang::parse_rule({"old", replace_all(rule->source.text, "rate: da_prices", "rate: 2 * da_prices")});
  }
  {
    Writer writer(work.path("books"), {PrivateKey::from_pem(work.read("root.key"), {}).value()}, "old",
                  "root");
    stage_first_definitions(writer, host_calendar(), older);
    writer.commit({"init"}, 0);
  }
  work.write("loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2010-11-01T10:00,A,WEST,1,1\n");
  work.write("da_prices.csv", "hour,location,lbmp,losses,congestion\n2010-11-01T10:00,WEST,30,0,0\n");
  work.ok("tieout ingest loads.csv da_prices.csv");
  const std::string replay = "tieout replay --period 2010-11-01 --partial --format csv";
  EXPECT_THAT(work.expect(0, "tieout rules list").err,
              AllOf(HasSubstr("newer text of energy"), Not(HasSubstr("uts"))));
  EXPECT_THAT(columns(work.ok(replay), {"amount"}), ElementsAre("60.00"));
  work.ok("tieout rules add energy --bundled");
  EXPECT_THAT(work.expect(0, "tieout rules list").err, IsEmpty());
  EXPECT_THAT(columns(work.ok(replay), {"amount"}), ElementsAre("30.00"));
}

TEST(Filters, APartysRowsIncludeThoseOfItsSubjects) {
  const Workspace work;
  work.init();
  write_market(work, 1);
  work.ok("tieout ingest market");
  const std::string options = " --period 2010-11-06 --party CUST_002 --format csv";
  const Strings own = columns(work.ok("tieout history transactions" + options), {"transaction"});
  EXPECT_THAT(columns(work.ok("tieout values transactions" + options), {"customer"}),
              AllOf(testing::SizeIs(own.size()), testing::Each("CUST_002")));
  EXPECT_THAT(columns(work.ok("tieout values da_schedules" + options), {"transaction"}),
              AllOf(Not(IsEmpty()), testing::Each(testing::AnyOfArray(own))));
  work.refused("tieout values loads --period 2010-11-06 --rule nosuch");
}

TEST(Explain, SaysWhyAnHourWasNotChargedAndWhichReadingDecided) {
  const Workspace work;
  work.init_with_demo();
  EXPECT_THAT(work.ok("tieout explain uts_pjm/Branchburg-Ramapo/2010-11-06T02:00"),
              HasSubstr("Not charged: overuse > 0 does not hold"));
  EXPECT_THAT(work.ok("tieout explain uts_pjm/Branchburg-Ramapo/2010-11-08T05:00"),
              HasSubstr("Not charged: pjm_constrained does not hold"));
  const std::string hour = "2010-11-06T11:00-04:00";
  EXPECT_THAT(work.ok("COLUMNS=200 tieout explain uts_pjm/Branchburg-Ramapo/" + hour),
              AllOf(HasSubstr("UTS Agreement, Article II.6"), Not(HasSubstr("no economic detriment"))));
  work.write("pjm_prices.csv", "hour,location,lmp\n" + hour + ",APS,999\n");
  work.ok("tieout ingest pjm_prices.csv --correct spike");
  EXPECT_THAT(work.ok("tieout explain uts_pjm/Branchburg-Ramapo/" + hour),
              AllOf(HasSubstr("the rate is zero"), HasSubstr("no economic detriment"),
                    HasSubstr("pjm_prices.csv, row 2")));
}

TEST(Determinism, AnInvoiceHasTheSameBytesOnAnyThreadsZoneAndLocale) {
  EXPECT_THAT(Workspace().ok("\"$SOURCE/tests/determinism/compare\" \"$(command -v tieout)\""),
              HasSubstr("de_DE"));
}

}  // namespace
}  // namespace tieout::test
