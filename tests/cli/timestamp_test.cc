// RFC 3161 timestamps, with OpenSSL as the authority; and what `verify --strict` will not pass.

#include "ledger/store/writer.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Timestamps : public SmallBooks {
 protected:
  /// Leaves the reply in NAME.tsr.
  void ask(const std::string& name, const std::string& options = "") const {
    ok("tieout timestamp request --out head.tsq " + options + " && \"$SOURCE\"/fixtures/authority " + name +
       " head.tsq " + name + ".tsr");
  }
  /// OpenSSL's own account of the reply's time, and the second of accuracy that it states.
  std::string time_in(const std::string& reply) const {
    return ok("printf %s $(date -u +%FT%TZ -d \"$(openssl ts -reply -in " + reply +
              " -text | sed -n 's/^Time stamp: //p') + 1 second\")");
  }
  void commit(std::string_view stream, const Bytes& event, int64_t posix_seconds) const {
    Writer writer(path("books"), {PrivateKey::from_pem(read("root.key"), {}).value()});
    writer.append(stream, {event});
    writer.commit({"test"}, posix_seconds);
  }
  std::string strictly() const {
    ok("tieout checkpoint >head");
    return "tieout verify --strict --trust root.key.pub --checkpoint head";
  }
};

TEST_F(Timestamps, VerifySaysByWhenTheEventsExistedAndOpenSslAgrees) {
  const std::string size = std::to_string(ledger_size());
  ask("tsa");
  ok("tieout checkpoint >stamped && openssl ts -verify -data stamped -in tsa.tsr -CAfile tsa/root.pem");
  ok("tieout timestamp add tsa.tsr --tsa tsa/root.pem");
  EXPECT_THAT(ok("tieout verify --tsa tsa/root.pem"),
              AllOf(HasSubstr("The first " + size + " of the"), HasSubstr("existed by " + time_in("tsa.tsr")),
                    Not(HasSubstr("who made"))));
  EXPECT_THAT(ok("tieout verify"), HasSubstr("Not proved: who made those timestamps"));
  EXPECT_THAT(columns(ok("tieout timestamp list --tsa tsa/root.pem --format csv"),
                      {"events", "existed_by", "trusted"}),
              ElementsAre(size + " " + time_in("tsa.tsr") + " yes"));
  ok("tieout export saved && tieout restore saved --ledger again && openssl x509 -in tsa/signer.pem -outform "
     "DER >signer.cer && tieout verify --ledger again --deep --tsa signer.cer");
}

TEST_F(Timestamps, AnotherAuthorityOfTheSameNameDoesNotCount) {
  ask("tsa");
  ask("impostor");
  EXPECT_THAT(failed("tieout verify --tsa tsa/root.pem"), HasSubstr("none at all"));
  failed("tieout timestamp add impostor.tsr --tsa tsa/root.pem");
  ok("tieout timestamp add impostor.tsr");
  EXPECT_THAT(failed("tieout verify --tsa tsa/root.pem"), HasSubstr("no timestamp here comes from"));
  ok("tieout timestamp add tsa.tsr");
  EXPECT_THAT(ok("tieout verify --tsa tsa/root.pem"), HasSubstr("Not counted: 1 timestamp"));
  failed(strictly() + " --tsa tsa/root.pem");
  failed(strictly());
  ok(strictly() + " --tsa tsa/root.pem --tsa impostor/root.pem");
}

TEST_F(Timestamps, OnlyASoundReplyOverThisLedgerIsRecorded) {
  ask("tsa");
  const std::string reply_to = " >q && \"$SOURCE\"/fixtures/authority tsa q r && tieout timestamp add r";
  ok("tieout checkpoint >head");
  const uint64_t size = ledger_size();
  EXPECT_THAT(refused("openssl ts -query -cert -data in/loads.csv" + reply_to),
              HasSubstr("over no checkpoint"));
  EXPECT_THAT(refused("openssl ts -query -data head" + reply_to),
              HasSubstr("lacks its authority's certificate"));
  EXPECT_THAT(refused("openssl ts -query -cert -sha1 -data head" + reply_to), HasSubstr("a hash other than"));
  EXPECT_THAT(refused("openssl ts -query -cert -sha384 -data head" + reply_to), HasSubstr("turned down"));
  EXPECT_THAT(refused("tieout timestamp add head.tsq"), HasSubstr("not an RFC 3161 timestamp"));
  EXPECT_THAT(refused("tieout verify --tsa head"), HasSubstr("holds no certificate"));
  // The last digit of its seconds.
  Bytes earlier = read("tsa.tsr");
  earlier[earlier.find("\x18\x0F"
                       "20") +
          15] ^= 1;
  write("earlier.tsr", earlier);
  EXPECT_THAT(failed("tieout timestamp add earlier.tsr"), HasSubstr("is false"));
  EXPECT_EQ(ledger_size(), size);
  ok("openssl ts -query -cert -sha512 -data head" + reply_to);
  EXPECT_THAT(refused("tieout timestamp add r"), HasSubstr("recorded already"));
  ok("openssl ts -reply -in tsa.tsr -token_out -out bare && tieout timestamp add bare");
}

TEST_F(Timestamps, ATokenThatIsRecordedForMoreThanItCoversShowsNothing) {
  ask("tsa");
  correct_price("60", "later");
  commit(stream::kTimestamps, encode(Timestamp{ledger_size(), read("tsa.tsr")}), 0);
  commit(stream::kTimestamps, encode(Timestamp{ledger_size(), "noise"}), 0);
  EXPECT_THAT(ok("tieout verify"), AllOf(HasSubstr("is not over the checkpoint that it names"),
                                         HasSubstr("cannot be read"), Not(HasSubstr("existed by"))));
  failed(strictly());
}

TEST_F(Timestamps, ASignersClockThatATimestampContradictsIsFlagged) {
  const auto commit_at = [&](int64_t time) {
    commit(stream::kKeys,
           encode(KeyChange(Grant{"k" + std::to_string(time), PrivateKey::generate().public_key(), {}})),
           time);
  };
  ask("tsa");
  ok("tieout timestamp add tsa.tsr");
  ok(strictly() + " --tsa tsa/root.pem");
  commit_at(86'400);
  EXPECT_THAT(failed(strictly() + " --tsa tsa/root.pem"),
              AllOf(HasSubstr("gave 1 commit"), HasSubstr("claims 1970-01-02T00:00:00Z")));
  commit_at(int64_t{1} << 34);
  ask("tsa");
  EXPECT_THAT(ok("tieout verify --timestamp tsa.tsr"), HasSubstr("gave 2 commits"));
}

TEST_F(Timestamps, AnAuditSaysByWhenItsSourcesExistedAndItsFolderProvesIt) {
  ok("tieout replay --period 2010-11 --party ACME --format csv >s.csv && tieout statement add s.csv --id S "
     "--from NYISO --party ACME");
  EXPECT_THAT(ok("tieout audit S --out before && cat before/audit.html"), Not(HasSubstr("existed by 2")));
  ask("tsa");
  ok("tieout checkpoint >stamped && tieout timestamp add tsa.tsr && tieout audit S --out audit");
  const auto says_when = HasSubstr("existed by " + time_in("tsa.tsr"));
  EXPECT_THAT(read("audit/audit.html"), says_when);
  EXPECT_THAT(ok("tieout verify audit --tsa tsa/root.pem"), says_when);
  ok("cd audit/timestamps && openssl ts -verify -token_in -in *.tst -data *.checkpoint -CAfile "
     "../../tsa/root.pem");
  failed("tieout verify before --tsa tsa/root.pem");

  ok("tieout bundle " + line("da_energy", "ACME") + " --out b.bundle");
  EXPECT_THAT(
      expect(0, "tieout verify b.bundle --checkpoint stamped --timestamp tsa.tsr --tsa tsa/root.pem").err,
      says_when);
  EXPECT_THAT(failed("tieout verify b.bundle --timestamp tsa.tsr"), HasSubstr("Give --checkpoint"));
}

TEST_F(Timestamps, AnAuditHoldsEachAuthoritysTimestampOrOnlyThoseNamed) {
  ok("tieout replay --period 2010-11 --party ACME --format csv >s.csv && tieout statement add s.csv --id S "
     "--from NYISO --party ACME");
  ask("practice");
  ask("tsa");
  EXPECT_THAT(expect(0, "tieout timestamp add practice.tsr").err, HasSubstr("was not checked"));
  ok("base64 tsa.tsr | sed 's/$/\\r/' >mailed && tieout timestamp add mailed && tieout audit S --out both && "
     "tieout audit S --out one --tsa tsa/root.pem");
  ok("tieout verify both --tsa tsa/root.pem && tieout verify both --tsa practice/root.pem && tieout verify "
     "one --tsa tsa/root.pem");
  failed("tieout verify one --tsa practice/root.pem");
  EXPECT_THAT(columns(ok("tieout verify --format csv"), {"existed_by"}), ElementsAre(""));
  EXPECT_THAT(columns(ok("tieout verify --format csv --tsa tsa/root.pem"), {"existed_by"}),
              ElementsAre(time_in("tsa.tsr")));
}

TEST_F(Timestamps, ACheckpointCountsAsItWasSavedWhenItWasStamped) {
  ok("tieout checkpoint | sed 's/$/\\r/' >saved && openssl ts -query -cert -data saved >q && "
     "\"$SOURCE\"/fixtures/authority tsa q r");
  EXPECT_THAT(ok("tieout verify --checkpoint saved --timestamp r --tsa tsa/root.pem"),
              HasSubstr("existed by " + time_in("r")));
  EXPECT_THAT(failed("tieout verify --timestamp r"), HasSubstr("the very file"));
}

using Strict = Timestamps;

TEST_F(Strict, ALedgerNeedsItsRootACheckpointAndNoFlag) {
  ok("tieout keygen --out clerk && tieout keys add clerk clerk.pub --rights invoices && tieout invoice "
     "--period 2010-11 --key clerk");
  ok(strictly() + " --deep");
  EXPECT_THAT(failed("tieout verify --strict --checkpoint head"), HasSubstr("Only self-consistency"));
  EXPECT_THAT(failed("tieout verify --strict --trust root.key.pub --format json"), HasSubstr("cut short"));
  ok("tieout keys revoke clerk --compromised-since 1 && tieout verify --trust root.key.pub");
  EXPECT_THAT(failed(strictly()), AllOf(HasSubstr("1 point"), HasSubstr("compromised since event 1")));
}

TEST_F(Strict, ValuesThatTodaysReaderReadsDifferentlyFailIt) {
  ok("export TIEOUT_LEDGER=old; tieout restore \"$SOURCE\"/fixtures/first-readings/export && tieout "
     "checkpoint >head");
  write("old.pub", PrivateKey::from_seed({}).public_key().pem());
  const std::string verify = "tieout verify --ledger old --strict --trust old.pub --checkpoint head";
  ok(verify);
  EXPECT_THAT(failed(verify + " --deep"), HasSubstr("differently"));
}

TEST_F(Strict, ABundlePassesOnlyBesideItsLedger) {
  ok("tieout keygen --out clerk && tieout keys add clerk clerk.pub --rights invoices && tieout invoice "
     "--period 2010-11 --key clerk && tieout bundle " +
     line("da_energy", "ACME") + " --invoice 2010-11.v1 --out b.bundle");
  const std::string verify = "tieout verify b.bundle --strict --trust root.key.pub";
  EXPECT_THAT(failed(verify), HasSubstr("was left out"));
  EXPECT_THAT(failed(verify + " --with-ledger"), HasSubstr("cut short"));
  ok("cp -r books short && tieout keys add clerk --rights rules && tieout checkpoint >head");
  const std::string with_ledger = verify + " --with-ledger --checkpoint head";
  EXPECT_THAT(expect(0, with_ledger).err, Not(HasSubstr("Not proved")));
  EXPECT_THAT(failed(with_ledger + " --ledger short"), HasSubstr("rolled back"));
  failed("tieout init --origin example.com/books --ledger other --key clerk; " + verify +
         " --with-ledger --ledger other");
  ok("tieout keys revoke clerk --compromised-since 1");
  EXPECT_THAT(failed(with_ledger), HasSubstr("compromised"));
}

TEST_F(Strict, ABundleFailsOnceTheLedgerHasCorrectedItsLine) {
  ok("tieout checkpoint >head && tieout bundle " + line("rt_energy", "ACME") + " --out b.bundle");
  const std::string verify = "tieout verify b.bundle --with-ledger --trust root.key.pub --checkpoint head";
  correct_load("BOLT,WEST,20,18", "meter");
  ok(verify + " --strict");
  correct_price("60", "price");
  ok(verify);
  EXPECT_THAT(failed(verify + " --strict"), HasSubstr("is now $120.00"));
}

}  // namespace
}  // namespace tieout::test
