// Who may say what. Each right is tried through the commands, and again with a commit forged around them.

#include "replay/billing/records.h"
#include "replay/catalog/definitions.h"
#include "tests/ledger/scratch.h"

namespace tieout::test {
namespace {

class Rights : public MeterTest {
 public:
  Rights() { ingest({"A,5"}); }

  std::string explain() const { return ok(fmt::format("tieout explain {}", kLineOfA)); }
  static ForgedBlock key_change(const KeyChange& change) { return {"@keys", {encode(change)}}; }
  /// Version 2 of the rule, at $20.
  ForgedBlock dearer_rule() const {
    return {"@rules", {encode(RuleText{replace_all(read("meter.rule"), "= 10", "= 20"), 2})}};
  }
};

TEST_F(Rights, AForgedCommitThatIsWithinItsRightsCounts) {
  add_key("pjm", "readings,rules");
  forge({"pjm", {{"readings", {reading("A", 6)}}, dearer_rule()}});
  ok("tieout verify");
  EXPECT_THAT(billed(), ElementsAre("A 120.00"));
}

TEST_F(Rights, EachCommandNeedsItsOwnRight) {
  add_key("pjm", "loads");
  ok("tieout keygen --out other.key");
  write_readings({"B,7"});
  const std::map<std::string, std::string> commands{{"table:readings", "ingest readings.csv"},
                                                    {"rules", "rules add meter --set price=20"},
                                                    {"invoices", "invoice --period 2010-01-05"},
                                                    {"keys", "keys add other other.key.pub"}};
  const std::string before = listing("books");
  for (const auto& [right, command] : commands)
    EXPECT_THAT(refused("tieout " + command + " --key pjm.key"),
                HasSubstr("does not have the right " + right));
  EXPECT_THAT(refused("tieout ingest readings.csv --key other.key"),
              HasSubstr("not one of this ledger's keys"));
  EXPECT_EQ(listing("books"), before);
  for (const auto& [right, command] : commands)
    ok(fmt::format("tieout keys add pjm --rights {} && tieout {} --key pjm.key", right, command));
  ok("tieout verify --deep");
  EXPECT_THAT(billed(), ElementsAre("A 100.00", "B 140.00"));
}

TEST_F(Rights, AreEnforcedWhenVerifyingAndReplaying) {
  add_key("pjm", "loads");
  const billing::BillingRun run{"x.v1", {{{kHour}, {kHour + 1}}}, size()};
  const std::map<std::string, ForgedBlock> blocks{
      {"table:readings", {"readings", {reading("A", 6)}}},
      {"rules", dearer_rule()},
      {"invoices", {"@invoices", {encode(run)}}},
      {"disputes", {"@disputes", {encode(billing::Dispute{"", {}, {}, "why"})}}},
      {"keys", key_change(Grant{"pjm", key("pjm").public_key(), {"table:*"}})}};
  ok("cp -r books sound");
  for (const auto& [right, block] : blocks) {
    ok("rm -r books && cp -r sound books");
    expect_refused(forge({"pjm", {block}}),
                   fmt::format("not authorised: pjm (key {}) does not have the right {}",
                               key("pjm").public_key().fingerprint(), right));
  }
}

TEST_F(Rights, AStrangersCommitIsRefused) {
  ok("tieout keygen --out stranger.key");
  expect_refused(forge({"stranger", {{"readings", {reading("A", 6)}}}}), "not authorised");
}

TEST_F(Rights, OneTablesRightDoesNotCarryAnothersRows) {
  add_key("pjm", "loads");
  expect_named(forge({"pjm", {{"loads", {reading("A", 6)}}}}), "wrong block list");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
}

TEST_F(Rights, AGrantHoldsOnlyFromTheNextCommit) {
  add_key("pjm", "keys");
  const uint64_t first = forge(
      {"pjm",
       {key_change(Grant{"pjm", key("pjm").public_key(), {"readings"}}), {"readings", {reading("A", 6)}}}});
  expect_refused(first + 1, "not authorised");
}

TEST_F(Rights, OneThatWasTakenAwayLeavesEarlierCommitsSound) {
  add_key("pjm", "readings");
  ingest({"B,7"}, "--key pjm.key");
  ok("tieout keys add pjm --rights loads && tieout verify");
  EXPECT_THAT(billed(), ElementsAre("A 50.00", "B 70.00"));
  expect_refused(forge({"pjm", {{"readings", {reading("A", 6)}}}}), "not authorised");
}

TEST_F(Rights, ManagingKeysIsNotSpeakingForTheirHolders) {
  add_key("admin", "keys");
  add_key("pjm", "readings");
  const PublicKey own = PrivateKey::generate().public_key();
  ok("cp -r books sound");
  for (const KeyChange& change : std::vector<KeyChange>{
           Grant{"pjm", own, {"table:readings"}}, Grant{"root", key("root").public_key(), {}},
           Grant{"twin", key("pjm").public_key(), {}}, Revocation{key("root").public_key(), 0},
           Rotation{key("pjm").public_key()}, Genesis{"example.com/books", "root", own}}) {
    ok("rm -r books && cp -r sound books");
    expect_refused(forge({"admin", {key_change(change)}}), "not authorised");
  }
}

TEST_F(Rights, AKeyCannotCoverACommitInAnothersName) {
  add_key("pjm");
  const uint64_t first =
      forge({"pjm", {dearer_rule()}, "", [&](Seal& seal) { seal.signer = key("root").public_key(); }});
  forge({"pjm", {{"@notes", {encode(Reason{"cover"})}}}});
  expect_refused(first + 1, "bad signature");
  failed("tieout keys add pjm --rights rules");
}

TEST_F(Rights, RotationPassesTheNameAndRightsAndEndsTheOldKey) {
  add_key("pjm", "readings");
  ok("tieout keygen --out new.key && tieout keys rotate new.key --key pjm.key");
  ingest({"A,6"}, "--correct reread --key new.key");
  EXPECT_THAT(explain(), HasSubstr("signed by pjm"));
  refused("tieout rules add meter --set price=20 --key new.key");
  EXPECT_THAT(refused("tieout keys revoke pjm --key pjm.key"), HasSubstr("rotated or revoked"));
  expect_refused(forge({"pjm", {{"readings", {reading("A", 7)}}}}), "not authorised");
}

TEST_F(Rights, TheRootRotatesAndEitherKeyAnchorsTrust) {
  EXPECT_THAT(refused("tieout keys revoke root"), HasSubstr("rotate it first"));
  ok("tieout keygen --out new.key && tieout keys rotate new.key && tieout verify --trust root.key.pub");
  // Anyone can start a ledger and name a key as its successor. That key's own signature is what counts.
  EXPECT_THAT(failed("tieout verify --trust new.key.pub"), HasSubstr("has signed nothing here yet"));
  ok("tieout keygen --out pjm.key && tieout keys add pjm pjm.key.pub --rights readings --key new.key");
  ingest({"B,7"}, "--key pjm.key");
  ok("tieout verify --trust new.key.pub && tieout verify --trust root.key.pub");
  EXPECT_THAT(failed("tieout verify --trust pjm.key.pub"), HasSubstr("not trusted"));
  EXPECT_THAT(ok("tieout verify"), HasSubstr("Only self-consistency was checked"));
  expect_refused(forge({"root", {dearer_rule()}}), "not authorised");
}

TEST_F(Rights, WhatACompromisedKeySignedIsFlaggedFromThatPointOn) {
  add_key("pjm", "readings");
  ingest({"A,6"}, "--correct first --key pjm.key");
  const uint64_t since = size();
  ingest({"A,7"}, "--correct second --key pjm.key");
  const uint64_t end = size();
  ok("tieout keys revoke pjm");
  EXPECT_THAT(ok("tieout verify") + explain(),
              AllOf(Not(HasSubstr("WARNING")), Not(HasSubstr("COMPROMISED"))));
  ok(fmt::format("tieout keys revoke pjm --compromised-since {}", since));
  EXPECT_THAT(
      split(ok("tieout verify | grep WARNING"), '\n'),
      ElementsAre(HasSubstr(fmt::format("events {} to {} (readings) were signed by", since, end - 1)), ""));
  EXPECT_THAT(explain(), HasSubstr("KEY COMPROMISED"));
  const std::string as_of = fmt::format("tieout explain {} --as-of ", kLineOfA);
  EXPECT_THAT(ok(as_of + std::to_string(end)), HasSubstr("KEY COMPROMISED"));
  EXPECT_THAT(ok(as_of + std::to_string(since)), Not(HasSubstr("COMPROMISED")));
  EXPECT_THAT(ok(fmt::format("tieout bundle {} --out a.bundle && tieout verify a.bundle 2>&1", kLineOfA)),
              HasSubstr("compromised key (pjm)"));
  refused("tieout keys add pjm --rights readings");
  expect_refused(forge({"pjm", {{"readings", {reading("A", 8)}}}}), "not authorised");
}

TEST_F(Rights, RevokingAHoldersKeyPointsOutItsOtherKeys) {
  add_key("pjm", "readings");
  const uint64_t since = size();
  ok("tieout keygen --out thief.key && tieout keys rotate thief.key --key pjm.key");
  EXPECT_THAT(expect(0, fmt::format("tieout keys revoke pjm --compromised-since {}", since)).err,
              HasSubstr("keys revoke " + key("pjm").public_key().fingerprint()));
}

class Approvals : public Rights {
 public:
  Approvals() {
    add_key("nyiso", "rules");
    add_key("pjm");
    ok("tieout rules require meter nyiso pjm");
  }
};

TEST_F(Approvals, AVersionWaitsForEveryParty) {
  ok("tieout rules add meter --set price=20 && tieout rules approve meter --key nyiso.key");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
  refused("tieout rules approve meter");
  refused("tieout rules approve meter --key nyiso.key");
  const uint64_t before = size();
  ok("tieout rules approve meter --key pjm.key");
  EXPECT_THAT(billed(), ElementsAre("A 100.00"));
  EXPECT_THAT(billed(fmt::format("--as-of {}", before)), ElementsAre("A 50.00"));

  ok("tieout rules withdraw meter --version 2 --key nyiso.key");
  EXPECT_THAT(billed(), ElementsAre("A 100.00"));
  ok("tieout rules approve meter --version 2 --key pjm.key && tieout verify");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
}

TEST_F(Approvals, NobodyElsesApprovalCountsNorOneGivenInAdvance) {
  // This commit is an approval and a seal, so the version will stand two events on.
  forge({"pjm", {{"@approvals", {encode(Approval{size() + 2})}}}});
  const uint64_t version = forge({"nyiso", {dearer_rule()}});
  for (const char* signer : {"root", "nyiso"}) forge({signer, {{"@approvals", {encode(Approval{version})}}}});
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
  forge({"pjm", {{"@approvals", {encode(Approval{version})}}}});
  EXPECT_THAT(billed(), ElementsAre("A 100.00"));
}

TEST_F(Approvals, LiftingTheRequirementNeedsThemToo) {
  ok("export TIEOUT_KEY=nyiso.key; tieout rules require meter --nobody && tieout rules add meter --set "
     "price=20");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
  // A revoked holder is passed over only in changing the list.
  ok("tieout keys revoke pjm && tieout rules add meter --set price=30 --key nyiso.key");
  EXPECT_THAT(billed(), ElementsAre("A 50.00"));
  ok("export TIEOUT_KEY=nyiso.key; tieout rules require meter nyiso && tieout rules add meter --set "
     "price=40");
  EXPECT_THAT(billed(), ElementsAre("A 200.00"));
}

TEST(KeyFiles, APassphraseProtectsOne) {
  const Workspace work;
  work.ok("TIEOUT_PASSPHRASE='open sesame' tieout keygen --out root.key --passphrase");
  EXPECT_EQ(work.ok("stat -c %a root.key"), "600\n");
  EXPECT_EQ(work.ok("openssl pkey -in root.key -passin 'pass:open sesame' -pubout"),
            work.read("root.key.pub"));
  EXPECT_THAT(work.refused("TIEOUT_PASSPHRASE=wrong tieout init --origin o"),
              HasSubstr("passphrase does not open"));
  EXPECT_THAT(work.refused("setsid --wait tieout init --origin o"), HasSubstr("TIEOUT_PASSPHRASE"));
  work.ok("TIEOUT_PASSPHRASE='open sesame' tieout init --origin o && tieout verify --trust root.key.pub");
  EXPECT_THAT(work.refused("tieout keygen --out root.key"), HasSubstr("never overwritten"));
}

TEST(KeyFiles, AllOfALongPassphraseCounts) {
  const Workspace work;
  const std::string phrase = "TIEOUT_PASSPHRASE=" + std::string(2000, 'x');
  work.ok(phrase + "a tieout keygen --out root.key --passphrase");
  work.refused(phrase + "b tieout init --origin o");
  work.ok(phrase + "a tieout init --origin o");
}

TEST(KeyFiles, OpenSslsOwnWork) {
  const Workspace work;
  work.ok("openssl genpkey -algorithm ed448 -out other.key");
  EXPECT_THAT(work.refused("tieout init --origin o --key other.key"),
              HasSubstr("not an Ed25519 private key"));
  work.ok(
      "openssl genpkey -algorithm ed25519 -out root.key && openssl pkey -in root.key -pubout -out root.pub "
      "&& "
      "tieout init --origin o && tieout verify --trust root.pub");
  EXPECT_THAT(work.refused("tieout keys revoke root --key root.pub"), HasSubstr("is a public key"));
  work.ok(
      "openssl genpkey -algorithm ed25519 -aes-256-cbc -pass pass:secret -out new.key && "
      "TIEOUT_PASSPHRASE=secret tieout keys rotate new.key");
}

}  // namespace
}  // namespace tieout::test
