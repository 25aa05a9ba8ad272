// The checker as the program gives it out. tests/checker has what it does.

#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Checker : public SmallBooks {};

TEST_F(Checker, HasTheHashThatTheManualGivesAndNeedsNoLedger) {
  const std::string said = ok("unset TIEOUT_LEDGER TIEOUT_KEY; tieout checker --out c.html");
  const std::string hash = ok("sha256sum c.html").substr(0, 64);
  EXPECT_THAT(said, HasSubstr(hash));
  EXPECT_THAT(ok("cat \"$SOURCE/docs/checker.md\""), HasSubstr(hash));
}

TEST_F(Checker, IsInAnEvidenceFolderUnderItsSignature) {
  ok("tieout replay --period 2010-11 --party ACME --format csv >s.csv && "
     "tieout statement add s.csv --id S --from NYISO --party ACME && tieout audit S --out audit");
  ok("tieout checker --out /dev/stdout | cmp - audit/checker.html");
  EXPECT_THAT(read("audit/audit.html"), HasSubstr("a careful recipient gets their own"));
  EXPECT_THAT(failed("echo >>audit/checker.html && tieout verify audit"),
              HasSubstr("checker.html is not the file"));
}

}  // namespace
}  // namespace tieout::test
