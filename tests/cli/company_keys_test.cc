// Signing with a key that Tieout never sees: in a real ssh-agent, or behind a command.

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class CompanyKeys : public SmallBooks {
 protected:
  static constexpr const char* kOpenSsl = "openssl pkeyutl -sign -rawin -in /dev/stdin -inkey root.key";

  CompanyKeys() {
    ok("ssh-keygen -q -t ed25519 -N '' -C 'made up' -f id && ssh-keygen -q -t ed25519 -N '' -f spare");
  }

  /// Runs with an agent of its own, which holds the key `id`.
  static std::string with_agent(const std::string& command) {
    return "eval \"$(ssh-agent -a \"$PWD/../agent\")\" >/dev/null && trap 'kill $SSH_AGENT_PID; rm -f "
           "../agent' EXIT && ssh-add -q id && " +
           command;
  }
  static std::string through(const std::string& command) {
    return "tieout invoice --period 2010-11 --key root.key.pub --sign-command '" + command + "'";
  }
};

TEST_F(CompanyKeys, AnAgentSignsEverythingThatAKeyFileCan) {
  ok(with_agent(
      "export TIEOUT_LEDGER=own TIEOUT_KEY=id.pub && tieout init --origin example.com/own && tieout sign "
      "in/loads.csv && tieout ingest in && tieout invoice "
      "--period 2010-11 && tieout bundle " +
      line("da_energy", "ACME") +
      " --out b.bundle && tieout replay --period 2010-11 --party ACME --format csv >s.csv && "
      "tieout statement add s.csv --id S --from NYISO --party ACME && tieout audit S --out audit && "
      "tieout cosign request --ledger books --key root.key >r && tieout cosign r --name a --trust "
      "root.key.pub >head"));
  ok("tieout verify --ledger own --deep --trust id.pub && tieout verify b.bundle --trust id.pub && tieout "
     "verify audit --trust id.pub");
  ok("tieout verify --checkpoint head --witness id.pub");
  EXPECT_THAT(failed("tieout verify --ledger own --trust spare.pub"), HasSubstr("not trusted"));
}

TEST_F(CompanyKeys, ARootMovesIntoAnAgentAndStillNoticesARollback) {
  EXPECT_THAT(refused(with_agent("tieout keys rotate spare.pub")), HasSubstr("ssh-add"));
  ok("cp -r books before");
  ok(with_agent(
      "tieout keys rotate id.pub && cp -r books rotated && tieout invoice --period 2010-11 --key id.pub"));
  ok("tieout verify --trust root.key.pub && tieout verify --trust id.pub");
  EXPECT_NE(run(with_agent("tieout invoice --period 2010-11 --key id.pub --ledger rotated")).status, 0);
  ok("cmp rotated/checkpoint <(tieout checkpoint --ledger rotated) && ! tieout log --ledger rotated | grep "
     "2010-11.v1");
}

TEST_F(CompanyKeys, ACopyOfAPublicKeyWarnsThatItRemembersNothing) {
  const auto warning = HasSubstr("cannot tell whether the ledger was cut back");
  EXPECT_THAT(expect(0, through(kOpenSsl)).err, Not(warning));
  EXPECT_THAT(
      expect(0, "cp root.key.pub copy.pub && " + replace_all(through(kOpenSsl), "root.key.pub", "copy.pub"))
          .err,
      warning);
  const std::string cosign = with_agent("tieout cosign r --name a --trust root.key.pub --key id.pub");
  EXPECT_THAT(expect(0, "tieout checkpoint >r && " + cosign).err, warning);
  EXPECT_THAT(expect(0, cosign).err, Not(warning));
  EXPECT_THAT(ok("tieout keys add desk id.pub"),
              HasSubstr(std::string(trim(ok("tieout keys fingerprint id.pub")))));
}

TEST_F(CompanyKeys, EachKeyThatCannotSignIsRefusedWithItsRemedy) {
  ok("tieout keys add desk id.pub --rights invoices && ssh-keygen -q -t ecdsa -N '' -f curve");
  write("fido.pub", "sk-ssh-ed25519@openssh.com AAAA\n");
  const uint64_t size = ledger_size();
  const std::string invoice = "tieout invoice --period 2010-11 --key ";
  EXPECT_THAT(refused(invoice + "id.pub"), HasSubstr("start ssh-agent"));
  EXPECT_THAT(refused("SSH_AUTH_SOCK=$PWD/none " + invoice + "id.pub"), HasSubstr("no ssh-agent answers"));
  EXPECT_THAT(refused(with_agent("ssh-add -qD && " + invoice + "id.pub")), HasSubstr("does not hold it"));
  // The agent lists the key, and its user does not confirm.
  EXPECT_THAT(refused("export SSH_ASKPASS=false; " + with_agent("ssh-add -qc id && " + invoice + "id.pub")),
              HasSubstr("would not sign"));
  EXPECT_THAT(refused(invoice + "id"), HasSubstr("ssh-add id"));
  EXPECT_THAT(refused(invoice + "curve.pub"), HasSubstr("ssh-keygen -t ed25519"));
  EXPECT_THAT(refused(invoice + "fido.pub"), HasSubstr("FIDO"));
  EXPECT_THAT(refused(invoice + "root.key --sign-command true"), HasSubstr("would not be used"));
  EXPECT_EQ(ledger_size(), size);
}

TEST_F(CompanyKeys, ACommandMayAnswerInBytesBase64OrHex) {
  for (const std::string form : {"", " | base64", " | od -An -v -tx1"}) ok(through(kOpenSsl + form));
  ok("TIEOUT_KEY=root.key.pub TIEOUT_SIGN_COMMAND='openssl pkeyutl -sign -rawin -in /dev/stdin -inkey "
     "${TIEOUT_SIGNING_KEY%.pub}' tieout invoice --period 2010-11");
  ok("tieout verify --trust root.key.pub && tieout replay --invoice 2010-11.v4 && tieout invoice --period "
     "2010-11");
}

TEST_F(CompanyKeys, AWrongAnswerFromACommandWritesNothing) {
  ok("tieout keygen --out other.key && cp -r books before && cp root.key.heads heads");
  const std::map<std::string, std::string> answers{
      {"openssl pkeyutl -sign -rawin -in /dev/stdin -inkey other.key", "is not key"},
      {std::string("openssl dgst -sha256 -binary >digest; <digest ") + kOpenSsl, "is not key"},
      {kOpenSsl + std::string("; exit 7"), "exit code 7"},
      {kOpenSsl + std::string(" | head -c 63"), "printed 63 bytes"},
      {"true", "printed 0 bytes"},
      {"yes", "far more than a signature"},
      {"kill $$", "was killed"}};
  for (const auto& [command, said] : answers)
    EXPECT_THAT(refused(through(command)), HasSubstr(said)) << command;
  ok("diff -r books before && cmp root.key.heads heads");
  refused("tieout sign in/loads.csv --key root.key.pub --sign-command 'head -c 64 /dev/zero'");
  refused("tieout init --origin o --ledger new --key root.key.pub --sign-command false");
  ok("test ! -e in/loads.csv.sig -a ! -e new");
}

}  // namespace
}  // namespace tieout::test
