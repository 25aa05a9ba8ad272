// What earlier releases wrote must open for ever. The expected bytes were recorded when the format was
// frozen.

#include <fmt/core.h>

#include <set>

#include "ledger/store/auditor.h"
#include "replay/billing/past.h"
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
    tracer.trace(LineId::parse(line, books.calendar())).for_each_step([&](const trace::Step& step) {
      if (step.node != nullptr) reached.insert(step.node->op);
    });
  }
  for (uint8_t op = 0; op <= static_cast<uint8_t>(lang::Op::term); ++op)
    EXPECT_TRUE(reached.contains(lang::Op{op})) << int{op};
}

TEST_F(Format1, WhatALaterReleaseWroteIsNamedAsSuch) {
  write("ledger/format", "tieout ledger 2\n");
  write("export/tieout/format", "tieout export 2\n");
  ok("sed -i '1s/v1/v2/' filing/MANIFEST");
  // After the 16 bytes that start the file, and the pointer to its root.
  Bytes bundle = read("lines.bundle");
  bundle[24] = 2;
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
