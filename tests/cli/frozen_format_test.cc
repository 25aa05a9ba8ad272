// What earlier releases wrote must open for ever. The expected bytes were recorded when the format was
// frozen.

#include <fmt/core.h>

#include <set>

#include "ledger/store/auditor.h"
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

TEST_F(Format1, AnExportOfALaterFormatIsNamedAsSuch) {
  write("export/tieout/format", "tieout export 2\n");
  EXPECT_THAT(refused("tieout restore export --ledger restored"), HasSubstr("newer version"));
}

}  // namespace
}  // namespace tieout::test
