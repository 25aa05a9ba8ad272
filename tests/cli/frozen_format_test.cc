// What earlier releases wrote must open for ever. The expected bytes were recorded when the format was
// frozen.

#include <fmt/core.h>

#include <set>

#include "ledger/store/auditor.h"
#include "replay/billing/past.h"
#include "replay/engine/selector.h"
#include "replay/trace/trace.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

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
  std::set<Kind> kinds;
  Auditor auditor({.taken = [&](const AuditItem& item) {
    if (item.key.type != RecordKey::block) return;
    item.leaves.for_each_leaf([&](uint64_t position, ByteView leaf, const Hash&) {
      kinds.insert(kind_of({position, leaf.substr(kLeafHeadBytes)}));
    });
  }});
  audit_ledger(path("ledger"), auditor);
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

  const Ledger ledger(path("language/books"));
  const Books books(ledger);
  trace::Tracer tracer(books);
  std::set<lang::Op> reached;
  for (const std::string& line : columns(lines, {"line"})) {
    tracer.trace(Selector::parse(line, books.calendar()).line().value())
        .for_each_step([&](const trace::Step& step) {
          if (step.node != nullptr) reached.insert(step.node->op);
        });
  }
  for (uint8_t op = 0; op <= static_cast<uint8_t>(lang::Op::term); ++op)
    EXPECT_TRUE(reached.contains(lang::Op{op})) << int{op};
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
  EXPECT_THAT(expect(0, "tieout rules list").err, IsEmpty());
  EXPECT_THAT(invoice("--rule uts"), ElementsAre("uts_nyiso 0.00 6000.00"));
  ok("tieout replay --invoice 2010-11-01T10:00-04:00.v3 && test ! -e books/format");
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
  ok("tieout sign loads.csv && sed -i '1s/v1/v2/' loads.csv.sig");
  for (const std::string command :
       {"verify --ledger ledger", "log --ledger ledger", "export saved --ledger ledger",
        "keys revoke pjm --ledger ledger", "restore export --ledger restored", "verify filing",
        "verify lines.bundle", "ingest loads.csv"}) {
    EXPECT_THAT(refused("tieout " + command), HasSubstr("newer version")) << command;
  }
}

}  // namespace
}  // namespace tieout::test
