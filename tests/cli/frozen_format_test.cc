// What earlier releases wrote must open for ever. The expected bytes were recorded when the format was
// frozen.

#include <fmt/core.h>

#include <set>

#include "ledger/base/compress.h"
#include "ledger/store/auditor.h"
#include "ledger/store/writer.h"
#include "replay/billing/past.h"
#include "replay/core/cells.h"
#include "replay/engine/selector.h"
#include "replay/trace/trace.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

std::set<Kind> kinds_in(const Path& ledger) {
  std::set<Kind> kinds;
  Auditor auditor({.taken = [&](const AuditItem& item) {
    if (item.key.type != RecordKey::block) return;
    item.leaves.for_each_leaf([&](uint64_t position, ByteView leaf, const Hash&) {
      kinds.insert(kind_of({position, leaf.substr(kLeafHeadBytes)}));
    });
  }});
  audit_ledger(ledger, auditor);
  return kinds;
}

std::set<lang::Op> operations_in(const Path& folder, const std::string& lines) {
  const Ledger ledger(folder);
  const Books books(ledger);
  trace::Tracer tracer(books);
  std::set<lang::Op> reached;
  for (const std::string& line : columns(lines, {"line"})) {
    tracer.trace(Selector::parse(line, books.calendar()).line().value())
        .for_each_step([&](const trace::Step& step) {
          if (step.node != nullptr) reached.insert(step.node->op);
          if (step.is(lang::Op::over_rows)) reached.insert(step.node->fold);
        });
  }
  return reached;
}

class Format1 : public testing::Test, public Workspace {
 protected:
  Format1() { ok("cp -r \"$SOURCE\"/fixtures/format-1/* ."); }

  void expect_whole(const std::string& ledger) const {
    ok("tieout verify --deep --trust root.pub --checkpoint cosigned.checkpoint --witness witness.pub "
       "--ledger " +
       ledger);
    for (const char* version : {".v1", ".v2"}) {
      const std::string id = kDemoPeriod + std::string(version);
      EXPECT_EQ(ok(fmt::format("tieout replay --format csv --ledger {} --invoice {}", ledger, id)),
                read("expected/" + id + ".csv"));
    }
  }
};

TEST_F(Format1, TheLedgerHoldsEveryKindOfEvent) {
  const std::set<Kind> kinds = kinds_in(path("ledger"));
  EXPECT_EQ(kinds.size(), static_cast<size_t>(Kind::resolution) + 1);
}

TEST_F(Format1, TheLedgerVerifiesReplaysAndExportsToTheSameBytes) {
  expect_whole("ledger");
  ok("tieout export again --ledger ledger && diff -r export again");
}

TEST_F(Format1, TheExportRestores) {
  ok("tieout restore export --ledger restored --trust root.pub");
  expect_whole("restored");
}

TEST_F(Format1, TheBundlesAndTheFilingVerify) {
  for (const std::string name : {"lines", "signed"}) {
    EXPECT_EQ(ok("tieout verify --trust root.pub --checkpoint cosigned.checkpoint --format csv " + name +
                 ".bundle"),
              read("expected/" + name + ".csv"));
  }
  ok("tieout verify filing --trust root.pub");
}

TEST_F(Format1, EveryOperationAndKindOfFileMeansWhatItDid) {
  ok("cd language && tieout restore export --trust root.pub && tieout verify --deep");
  const std::string lines = read("language/lines.csv");
  EXPECT_EQ(ok(fmt::format("cd language && tieout replay --format csv --invoice {}.v1", kDemoPeriod)), lines);
  EXPECT_EQ(ok("cd language && tieout verify lines.bundle --trust root.pub --format csv"), lines);

  std::set<lang::Op> reached = operations_in(path("language/books"), lines);
  reached.insert(
      {lang::Op::upper, lang::Op::joined, lang::Op::over_subjects, lang::Op::peak});  // language 2's
  for (uint8_t op = 0; op <= static_cast<uint8_t>(lang::Op::term); ++op)
    EXPECT_TRUE(reached.contains(lang::Op{op})) << int{op};
}

class Format2 : public testing::Test, public Workspace {
 protected:
  Format2() { ok("cp -r \"$SOURCE\"/fixtures/format-2/* ."); }

  void expect_whole(const std::string& ledger) const {
    const std::string options = " --trust root.pub --format csv --ledger " + ledger;
    ok("tieout verify --deep --tsa authority.pem" + options);
    for (const char* version : {".v1", ".v2", ".v3"}) {
      const std::string id = kDemoPeriod + std::string(version);
      EXPECT_EQ(ok(fmt::format("tieout replay --invoice {}{}", id, options)),
                read("expected/" + id + ".csv"));
    }
    EXPECT_EQ(expect(1, "tieout reconcile --statement NOV-2" + options).out, read("expected/NOV-2.csv"));
    EXPECT_EQ(ok("tieout timestamp list --tsa authority.pem" + options), read("expected/timestamps.csv"));
  }
};

TEST_F(Format2, TheLedgerHoldsEveryKindOfEventThatItAdds) {
  EXPECT_THAT(kinds_in(path("ledger")),
              testing::IsSupersetOf({Kind::ending, Kind::statement, Kind::repeats, Kind::timestamp}));
}

TEST_F(Format2, TheLedgerVerifiesReplaysAndExportsToTheSameBytes) {
  expect_whole("ledger");
  ok("tieout export again --ledger ledger && diff -r export again");
}

TEST_F(Format2, TheExportRestores) {
  ok("tieout restore export --ledger restored --trust root.pub");
  expect_whole("restored");
}

TEST_F(Format2, TheBundlesAndTheAuditVerifyThoughTheTimestampsCertificateHasExpired) {
  for (const std::string name : {"lines", "statement"})
    EXPECT_EQ(ok("tieout verify --trust root.pub --format csv " + name + ".bundle"),
              read("expected/" + name + ".csv"));
  EXPECT_THAT(failed("cd audit/timestamps && openssl ts -verify -token_in -in *.tst -data *.checkpoint "
                     "-CAfile ../../authority.pem"),
              HasSubstr("expired"));
  EXPECT_THAT(ok("tieout verify audit --trust root.pub --tsa authority.pem"), HasSubstr("existed by"));
}

TEST_F(Format2, EveryOperationAndOpeningMeansWhatItDid) {
  ok("cd language && tieout restore export --trust root.pub && tieout verify --deep");
  const std::string lines = read("language/lines.csv");
  EXPECT_EQ(ok("cd language && tieout replay --format csv --invoice 2011-02-01T00:00-05:00.v1"), lines);
  EXPECT_EQ(ok("cd language && tieout verify lines.bundle --trust root.pub --format csv"), lines);
  EXPECT_THAT(expect(0, "cd language && tieout verify opening.bundle --trust root.pub").err,
              HasSubstr("carried.level[T]"));
  EXPECT_THAT(operations_in(path("language/books"), lines),
              testing::IsSupersetOf({lang::Op::upper, lang::Op::joined, lang::Op::over_subjects,
                                     lang::Op::peak, lang::Op::share}));
}

/// A ledger that holds what the first release got wrong.
class FirstFaults : public testing::Test, public Workspace {
 protected:
  FirstFaults() {
    write("root.key", PrivateKey::from_seed({}).pem());
    ok("tieout restore \"$SOURCE\"/fixtures/first-faults/export");
  }
  Strings invoice(const std::string& options) const {
    return columns(ok("tieout invoice --format csv --period 2010-11-01T10:00 " + options),
                   {"charge", "amount", "billed_before"});
  }
};

TEST_F(FirstFaults, ItsInvoicesReplayAndTheNextTakesBackWhatWasBilledTwice) {
  ok("for v in 1 2 3; do tieout replay --invoice 2010-11-01T10:00-04:00.v$v || exit; done");
  ok("tieout invoice --period 2010-11-01T10:00 --rule energy && test ! -e books/format");
  EXPECT_THAT(invoice("--rule power"), ElementsAre("fee 1000.00 2000.00"));
  EXPECT_THAT(invoice("--rule power"), ElementsAre("fee 1000.00 1000.00"));
  ok("for v in 1 2 3 4 5 6; do tieout replay --invoice 2010-11-01T10:00-04:00.v$v || exit; done; tieout "
     "verify --deep");
}

TEST_F(FirstFaults, ACorrectedReadingChangesNothingUntilItsTextIsAdded) {
  // The first text charged 300 MW at $20 for a westward flow.
  EXPECT_THAT(invoice("--rule uts"), ElementsAre("uts_nyiso 6000.00 6000.00"));
  ok("for rule in bilateral curtailment regulation uts; do tieout rules add $rule --bundled || exit; done");
  EXPECT_THAT(invoice("--rule uts"), ElementsAre("uts_nyiso 0.00 6000.00"));
  ok("tieout rules adopt && tieout replay --invoice 2010-11-01T10:00-04:00.v3");
  EXPECT_THAT(expect(0, "tieout rules list").err, IsEmpty());
}

/// A ledger with signed files that the first release misread.
class FirstMisreads : public testing::Test, public Workspace {
 protected:
  FirstMisreads() {
    Secret seed;
    for (const char* name : {"root.key", "party.key", "clerk.key"}) {
      write(name, PrivateKey::from_seed(seed).pem());
      seed.bytes.fill(static_cast<uint8_t>(seed.bytes[0] + 1));
    }
    ok("cp -r \"$SOURCE\"/fixtures/first-readings/* . && tieout restore export");
  }
};

TEST_F(FirstMisreads, ItVerifiesAndReplaysAsItWasMisread) {
  ok("tieout verify");
  EXPECT_EQ(ok("tieout replay --invoice 2024-07-15.v1 --format csv"), read("lines.csv"));
}

TEST_F(FirstMisreads, ADeepCheckListsCorrectionsUntilTheyAreMade) {
  const std::string listed = expect(0, "tieout verify --deep --format csv").err;
  for (const char* part :
       {"give exactly the 21 input events",
        "loads.csv, row 2: today's reader would change loads, A:WEST, 2024-07-15T01:00-04:00: actual_mwh "
        "from 1100 to 1.1",
        "zone_loads, WEST, 2024-07-15T00:00-04:00: mwh from nothing to 10",
        "pjm_prices, N.Y.C., 2024-07-15T00:00-04:00: lmp from 45.00 to nothing",
        "congestion from nothing to -13.00", "CAPITL, 2024-07-15T01:15:00-04:00: lbmp from 99.00 to nothing",
        "14:00:00-04:00: flow_mw from 900 to nothing", "eastern from false to true",
        "B C:WEST, 2024-07-15T06:00-04:00", "formula.xlsx, sheet loads, row 2, column actual_mwh"})
    EXPECT_THAT(listed, HasSubstr(part));
  EXPECT_THAT(listed, Not(HasSubstr("E:WEST")));
  ok("tieout source loads.csv --out loads.csv && tieout ingest loads.csv --correct kWh && tieout retract "
     "loads lse=D --period 2024-07-15 --reason formula");
  EXPECT_THAT(expect(0, "tieout verify --deep --format csv").err,
              AllOf(Not(HasSubstr("A:WEST")), Not(HasSubstr("formula.xlsx")), HasSubstr("eastern")));
  EXPECT_EQ(ok("tieout replay --invoice 2024-07-15.v1 --format csv"), read("lines.csv"));
}

TEST_F(FirstMisreads, AnOldSignatureCountsOnlyWhereBothReadersAgree) {
  EXPECT_THAT(refused("tieout ingest unrecorded/loads-kwh.csv --key clerk.key"),
              HasSubstr("Have it signed again"));
  ok("tieout ingest unrecorded/loads-plain.csv --key clerk.key && tieout verify && test ! -e books/format");
  EXPECT_THAT(expect(0,
                     "tieout sign unrecorded/loads-kwh.csv --key party.key && tieout ingest unrecorded --key "
                     "clerk.key && tieout verify")
                  .err,
              HasSubstr("needs ledger format 2"));
}

TEST_F(FirstMisreads, ForgedRowsUnderAnOldSignatureFail) {
  const Bytes file = read("unrecorded/loads-kwh.csv");
  ok("cp -r books sound");
  // The first release reads 2000, and today's 2. Even the right value is not what that signature means.
  for (const int64_t actual : {2000, 2, 2001}) {
    ok("rm -r books && cp -r sound books");
    {
      Writer writer(path("books"), {PrivateKey::from_pem(read("clerk.key"), {}).value()});
      const Catalog catalog(writer.ledger());
      const Table& loads = catalog.table("loads");
      Bytes values;
      for (const int64_t mwh : {actual == 2 ? 1 : 1000, static_cast<int>(actual)})
        cells::put_number(values, Decimal(mwh));
      Bytes event;
      encode_input({2, parse_hour("2024-07-15T00:00", catalog.calendar()).number, 1, loads.position,
                    cells::Encoder().encode(loads, std::string("G") + kKeySeparator + "WEST",
                                            std::array{cells::RowView{values}})},
                   event);
      writer.append("loads", {event});
      Bytes frame;
      compress(file, frame);
      writer.keep_piece(1, frame);
      writer.add_source({1, "loads-kwh.csv", sha256(file), file.size(), 0, "",
                         read("unrecorded/loads-kwh.csv.sig"), actual == 2});
      writer.commit({"ingest"}, 0);
    }
    for (const char* command : {"tieout verify", "tieout replay --period 2024-07-15 --rule energy"})
      expect(actual == 2000 ? 0 : 1, command);
  }
}

TEST_F(FirstMisreads, ALedgerIsMarkedOnlyForAFileThatTheFirstReleaseReadsOtherwise) {
  write("zone_loads.csv", "Date,HE,Zone,MWh\n7/16/2024,24,J,1\n");
  write("loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2024-07-16T00:00-04:00,H,WEST,1,2\n");
  ok("tieout ingest zone_loads.csv loads.csv && test ! -e books/format");
  write("zone_loads.csv", "End Time,zone,mwh\n2024-07-18T00:00-04:00,WEST,1\n");
  ok("tieout ingest zone_loads.csv --column 'hour=End Time' && test -e books/format && tieout verify --deep");
}

TEST_F(Format1, WhatALaterReleaseWroteIsNamedAsSuch) {
  write("ledger/format", "tieout ledger 3\n");
  write("export/tieout/format", "tieout export 3\n");
  ok("sed -i '1s/v1/v2/' filing/MANIFEST");
  // After the 16 bytes that start the file, and the pointer to its root.
  Bytes bundle = read("lines.bundle");
  bundle[24] = 3;
  write("lines.bundle", bundle);
  init();
  write("loads.csv", "hour,lse,zone,da_mwh,actual_mwh\n2010-11-01T10:00,A,WEST,1,1\n");
  ok("tieout sign loads.csv && sed -i '1s/v2/v3/' loads.csv.sig");
  for (const std::string command :
       {"verify --ledger ledger", "log --ledger ledger", "export saved --ledger ledger",
        "keys revoke pjm --ledger ledger", "restore export --ledger restored", "verify filing",
        "verify lines.bundle", "ingest loads.csv"}) {
    EXPECT_THAT(refused("tieout " + command), HasSubstr("newer version")) << command;
  }
}

}  // namespace
}  // namespace tieout::test
