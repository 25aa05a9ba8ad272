// Whose ledger a command reads, and what its exit code says was written.

#include <fmt/core.h>

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Trust : public SmallBooks {
 protected:
  Trust() {
    ok("tieout invoice --period 2010-11");
    correct_price("60", "price");
    ok("tieout invoice --period 2010-11 && tieout replay --invoice 2010-11.v2 --format csv >s.csv && tieout "
       "keygen --out other");
    ok("tieout dispute open " + line("rt_energy", "ACME") + " --amount 1 --reason x");
  }

  /// One for each command that opens a ledger, in an order in which all of them succeed.
  static Strings commands() {
    const std::string one = line("rt_energy", "ACME");
    return {"status",
            "tables",
            "history loads --period 2010-11",
            "source",
            "replay --invoice 2010-11.v1",
            "explain " + one,
            "findings --period 2010-11",
            "values loads --period 2010-11",
            "rules list",
            "rules show energy",
            "rules check",
            "calendar",
            "invoice --show 2010-11.v1",
            "diff 2010-11.v1",
            "reconcile s.csv --period 2010-11",
            "interest --amount 1 --from 2010-12-01 --to 2010-12-02",
            "account --on 2010-12-01",
            "dispute list",
            "verify",
            "log",
            "checkpoint",
            "keys list",
            "cosign request",
            "timestamp list",
            "journal --period 2010-11 --party ACME",
            "ingest in/loads.csv --dry-run"};
  }
  /// Those that write something, likewise.
  static Strings writing_commands() {
    const std::string one = line("rt_energy", "ACME");
    return {"bundle " + one + " --out b.bundle",
            "report --invoice 2010-11.v1 --out r.html",
            "workpaper " + one + " --out w.xlsx",
            "filing 2010-11.v1 2010-11.v2 --refund-date 2011-01-20 --out f",
            "export saved",
            "timestamp request --out t.tsq",
            "ingest in --correct back",
            "retract loads lse=BOLT --period 2010-11-02 --reason x",
            "invoice --period 2010-11",
            "dispute open " + one + " --amount 1 --reason x",
            "dispute resolve 1 --outcome upheld --reason x",
            "rules add uts --set deadband=1",
            "rules withdraw uts --version 2",
            "rules end uts --after 2012-01-01",
            "keys add pj other.pub",
            "rules require supply root",
            "keys revoke pj"};
  }
};

TEST_F(Trust, EveryCommandThatOpensALedgerFailsUnderAnotherRoot) {
  Strings all = commands();
  std::ranges::copy(writing_commands(), std::back_inserter(all));
  const uint64_t size = ledger_size();
  for (const std::string& command : all) {
    for (const std::string& given :
         {"tieout " + command + " --trust other.pub", "TIEOUT_TRUST=other.pub tieout " + command}) {
      const Outcome outcome = expect(1, given);
      EXPECT_THAT(outcome.err, HasSubstr("not trusted")) << given;
      EXPECT_THAT(outcome.out, IsEmpty()) << given;
    }
  }
  EXPECT_EQ(ledger_size(), size);
  ok("test ! -e saved -a ! -e f -a ! -e r.html");
  for (const std::string& command : all)
    ok("TIEOUT_TRUST=other.pub tieout " + command + " --trust root.key.pub");
  EXPECT_THAT(ok("TIEOUT_TRUST=root.key.pub tieout verify --format json"), HasSubstr("\"trusted\": true"));
  ok("TIEOUT_TRUST=other.pub tieout demo shown");
}

TEST_F(Trust, ASwappedLedgerIsWarnedOfByAKeyThatKnowsTheRealOneAndInItsDocuments) {
  EXPECT_THAT(expect(0, "tieout log").err, IsEmpty());
  ok("tieout keygen --out auditor && tieout cosign request >r && tieout cosign r --name a --key auditor "
     "--trust root.key.pub");
  EXPECT_THAT(expect(0, "tieout log --key auditor").err, IsEmpty());
  ok("mv books real && export TIEOUT_KEY=other && tieout init --origin example.com/books && tieout ingest in "
     "&& tieout invoice --period 2010-11");
  const auto warning = HasSubstr("warning: the key in use has signed another ledger named example.com/books");
  for (const std::string command :
       {"replay --invoice 2010-11.v1", "verify", "export saved", "checkpoint", "log --key auditor"})
    EXPECT_THAT(expect(0, "tieout " + command).err, warning) << command;
  EXPECT_THAT(failed("tieout reconcile s.csv --invoice 2010-11.v1"), warning);
  EXPECT_THAT(ok("tieout report --invoice 2010-11.v1 --out r.html && cat r.html"), warning);
  EXPECT_THAT(failed("tieout invoice --period 2010-11 --trust root.key.pub"), HasSubstr("not trusted"));
}

TEST_F(Trust, OutputThatFailsAfterSomethingWasWrittenIsExit3) {
  for (const std::string& command : commands()) expect(2, "tieout " + command + " >/dev/full");
  Strings writing = writing_commands();
  writing.insert(writing.end(), {"keygen --out third", "sign s.csv", "restore saved --ledger again",
                                 "init --origin o --ledger new"});
  for (const std::string& command : writing)
    EXPECT_THAT(expect(3, "tieout " + command + " >/dev/full").err, HasSubstr("even so")) << command;
  EXPECT_THAT(ok("tieout log"), HasSubstr("2010-11.v3"));
  expect(2, "tieout invoice --period 2010-11 --dry-run >/dev/full");
}

TEST_F(Trust, ACosignerNeedsOnlyTheRootsKeyWhoeverSignedLast) {
  ok("tieout keygen --out pj && tieout keys add pj pj.pub --rights invoices && tieout invoice --period "
     "2010-11 --key pj");
  ok("tieout keygen --out auditor && tieout cosign request >request.txt && tieout checkpoint >bare.txt");
  const std::string cosign = "tieout cosign --name auditor --key auditor ";
  EXPECT_THAT(failed(cosign + "request.txt --trust other.pub"), HasSubstr("not trusted"));
  EXPECT_THAT(failed(cosign + "bare.txt --trust root.key.pub"), HasSubstr("cosign request"));
  ok(cosign +
     "request.txt --trust root.key.pub >head && tieout verify --checkpoint head --witness auditor.pub");
  EXPECT_THAT(read("head"), Not(HasSubstr("tieout-keys")));
  ok("tieout invoice --period 2010-11 --key pj && (tieout checkpoint && tail -n 1 request.txt) >mixed.txt");
  EXPECT_THAT(failed(cosign + "mixed.txt --trust root.key.pub"), HasSubstr("those of another checkpoint"));
}

}  // namespace
}  // namespace tieout::test
