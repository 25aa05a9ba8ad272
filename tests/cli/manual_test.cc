#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

constexpr const char* kFollow =
    "unset TIEOUT_LEDGER TIEOUT_KEY; ln -sf \"$SOURCE/fixtures\" .; python3 "
    "\"$SOURCE/tests/cli/follow_manual.py\" ";

TEST(Manual, APageThatMisleadsFails) {
  const Workspace work;
  work.write("wrong.md", "Run:\n\n```console\n$ tieout --version\nsomething else\n```\n");
  work.failed(std::string(kFollow) + "wrong.md");
}

TEST(Manual, EveryPagesCommandsDoWhatItSays) {
  const std::string pages = Workspace().ok("cd \"$SOURCE\" && grep -l '^```console' README.md docs/*.md");
  ASSERT_THAT(pages, AllOf(HasSubstr("README.md"), HasSubstr("guarantees.md"), HasSubstr("inputs.md")));
  // A command in any other kind of block would not be run.
  EXPECT_THAT(
      Workspace().run("cd \"$SOURCE\" && grep -E '^( {4})?tieout [a-z]+ .*--' README.md docs/*.md").out,
      IsEmpty());
  for (const std::string_view page : split(trim(pages), '\n')) {
    const Workspace work;
    EXPECT_NE(work.ok(std::string(kFollow) + "\"$SOURCE\"/" + std::string(page)), "0\n") << page;
  }
}

TEST(Manual, TheReadmesTimesAreThoseOfThePerformancePage) {
  const Workspace work;
  const std::string page = work.ok("cat \"$SOURCE/docs/performance.md\"");
  const std::string times = work.ok("grep -oE '[0-9]+\\.[0-9]+ s\\b' \"$SOURCE/README.md\"");
  for (const std::string_view time : split(trim(times), '\n'))
    EXPECT_THAT(page, HasSubstr("| " + std::string(time) + " |"));
}

TEST(Manual, NamesEveryCommandAndEveryPage) {
  const Workspace work;
  EXPECT_THAT(
      work.ok(
          "tieout --help | sed -n 's/^  \\([a-z]\\+\\( [a-z]\\+\\)\\?\\)  .*/\\1/p' | while read -r name; do "
          "grep -q \"\\`$name[ \\`]\" \"$SOURCE/docs/commands.md\" || echo \"$name\"; done"),
      IsEmpty());
  EXPECT_THAT(
      work.ok(
          "cd \"$SOURCE\"; for page in docs/*.md; do grep -qF \"($page)\" README.md || echo \"$page\"; done"),
      IsEmpty());
}

}  // namespace
}  // namespace tieout::test
