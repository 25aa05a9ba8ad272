#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Install : public SmallBooks {
 protected:
  void SetUp() override {
    if (!std::string_view(TIEOUT_SANITIZE).empty())
      GTEST_SKIP() << "a build with sanitizers is not for installing";
  }
};

TEST_F(Install, AnOutsideProjectFindsTheLibraryAndReplays) {
  ok("tieout invoice --period 2010-11");
  correct_load("ACME,WEST,10,13", "meter");
  ok("cmake --install '" TIEOUT_BUILD "' --prefix \"$PWD/prefix\"");
  EXPECT_EQ(ok("cd prefix/include && find . -type f"), "./tieout/tieout.h\n");
  ok("cp -r \"$SOURCE/tests/cli/outside\" . && cmake -S outside -B outside/build -G Ninja "
     "-DCMAKE_PREFIX_PATH=\"$PWD/prefix\" && cmake --build outside/build");
  EXPECT_EQ(
      ok("outside/build/total books 2010-11 2010-11.v1 <root.key.pub"),
      "example.com/books 195000 190000\n" + std::to_string(ledger_size()) + "\n" + read("books/checkpoint"));
  EXPECT_THAT(failed("tieout keygen --out other && outside/build/total books 2010-11 2010-11.v1 <other.pub"),
              HasSubstr("not trusted"));
  EXPECT_THAT(refused("outside/build/total books 2010-11 2010-11.v2 <root.key.pub"),
              HasSubstr("there is no invoice"));

  write("bill.csv", "start,charge,amount\n2010-11,da_energy,600\n2010-11,rt_energy,200\n2010-11,fee,9\n");
  ok("tieout statement add bill.csv --id S --from NYISO --party ACME");
  EXPECT_EQ(ok("outside/build/differences books 2010-11 S | sort"),
            "1 of 3: 809.00 - 9.00 - 850.00 = -50.00\nda_energy 4 180000\nfee/*/2010-11 9.00  "
            "unchecked\nrt_energy 4 15000\nrt_energy/*/2010-11 200.00 -50.00 superseded\n");
  refused("outside/build/differences books 2010-11 T");
}

TEST_F(Install, ThePackageNamesItsDependenciesAndRunsAwayFromTheCheckout) {
  ok("cpack --config '" TIEOUT_BUILD
     "/CPackConfig.cmake' -G DEB -B package && dpkg-deb -x package/tieout_*.deb root");
  EXPECT_THAT(
      ok("dpkg-deb -f package/tieout_*.deb Depends"),
      AllOf(HasSubstr("librocksdb"), HasSubstr("libssl3"), HasSubstr("tzdata"), Not(HasSubstr("-dev"))));
  EXPECT_THAT(ok("root/usr/bin/tieout demo demo"), HasSubstr("report.html"));
  ok("cd root/usr/share && test -s tieout/schemas/event.capnp -a -s tieout/rules/uts.rule -a -s "
     "doc/tieout/docs/formats.md");
  EXPECT_THAT(
      ok(R"(cd root/usr/share/doc/tieout && test -s fixtures/demo/loads.csv && cd docs && )"
         R"(grep -ohP '\]\(\K[^)#]+' *.md | while read -r link; do test -e "$link" || echo "$link"; done)"),
      IsEmpty());
  const Outcome page = expect(0, "MANWIDTH=200 man --warnings -l root/usr/share/man/man1/tieout.1.gz");
  EXPECT_THAT(page.out, HasSubstr("tieout rules add"));
  EXPECT_THAT(page.err, Not(HasSubstr("warning")));
  const auto completed = [&](const std::string& words) {
    return ok(". root/usr/share/bash-completion/completions/tieout; COMP_WORDS=(tieout " + words +
              "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _tieout; echo ${COMPREPLY[*]}");
  };
  EXPECT_EQ(completed("rec"), "reconcile\n");
  EXPECT_EQ(completed("rules wi"), "withdraw\n");
  EXPECT_EQ(completed("rules add --eff"), "--effective\n");
  EXPECT_EQ(completed("replay --format j"), "json\n");
  EXPECT_EQ(completed("ingest --table load_"), "load_schedules load_meters\n");
}

}  // namespace
}  // namespace tieout::test
