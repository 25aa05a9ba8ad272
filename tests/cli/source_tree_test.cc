// What must not appear in the source. These are searches of its text: they catch slips, and prove nothing of
// what libraries do. The determinism test covers that.

#include <fmt/core.h>

#include "replay/catalog/bundled.h"
#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

constexpr const char* kFloats =
    R"(\b(float|double|strto(f|l?d)|sto(f|l?d)|atof|cmath|math\.h|std::(pow|sqrt|round|floor|ceil|log\d*|exp))\b|)"
    R"((?<![\w.])(\d+\.\d*|\.\d+|\d+[eE][-+]?\d))";
constexpr const char* kHostState =
    R"(_clock::|(?<!\w)::(time|clock)\(|std::(time|clock)\(|clock_gettime|gettimeofday|absl::Now|localtime|mktime|)"
    R"(strftime|tzset|TimeZone|setlocale|std::locale|getenv|\b(to(lower|upper)|is(alpha|alnum|space|upper|lower))\b|)"
    R"(strcoll|random_device|\brand\()";
constexpr const char* kHashTables = R"(\b(unordered_\w+|\w+_hash_(map|set))<)";

class SourceTree : public testing::Test, public Workspace {
 protected:
  /// The lines under `folders` that match outside comments and strings, less those in files that match
  /// `allowed`.
  std::string matches(const std::string& pattern, const std::string& folders,
                      const std::string& allowed = "^$") const {
    const std::string files = "cd \"$SOURCE\" && find " + folders + " -name '*.cc' -o -name '*.h'";
    EXPECT_THAT(ok(files), Not(IsEmpty()));
    write("pattern",
          R"re(^(?>R"\(.*?\)"|[^"/']|/(?!/)|'(?:\\.|[^'\\])'|'|"(?:\\.|[^"\\])*")*?(?:)re" + pattern + ")");
    // grep gives 1 for no match, and 2 for a pattern that it cannot use.
    return ok(
        fmt::format("grep -HnP -f '{}' $({} | grep -Ev '{}' | sed \"s|^[^/]|$SOURCE/&|\"); test $? -le 1",
                    path("pattern").string(), files, allowed));
  }
  std::string includes(const std::string& folders, const std::string& banned) const {
    return matches(R"(#\s*include\s*["<](\.\./|()" + banned + ")/)", folders);
  }
  bool finds(const std::string& pattern, const std::string& code) const {
    write("sample/a.cc", code + "\n");
    return !matches(pattern, path("sample").string()).empty();
  }
  /// Any way to walk through the variable.
  static std::string iteration_of(const std::string& name) {
    return fmt::format(R"(:\s*\*?{0}\)|\b{0}(\.|->)c?begin\(|(ranges::\w+|begin|erase_if)\(\*?{0}\b)", name);
  }
};

TEST_F(SourceTree, EachSearchFindsWhatItIsFor) {
  for (const char* code :
       {"double x;", "auto x = 0.5 * y;", "f(\"a\\\"\", 1e3);", "c == '\"' && x > .5", "#include <cmath>"})
    EXPECT_TRUE(finds(kFloats, code)) << code;
  for (const char* code : {"// a double", "f(\"0.5\");", "x = 1'000 + a1.b;", "0x1E5"})
    EXPECT_FALSE(finds(kFloats, code)) << code;
  for (const char* code :
       {"std::chrono::system_clock::now()", "x = ::time(nullptr);", "absl::Now()", "std::isalpha(c)"})
    EXPECT_TRUE(finds(kHostState, code)) << code;
  for (const char* code :
       {"for (const auto& x : seen) {", "std::ranges::copy(seen, out);", "f(seen.begin());"})
    EXPECT_TRUE(finds(iteration_of("seen"), code)) << code;
  EXPECT_THAT(includes("cli", "replay"), HasSubstr("cli/options/options.h"));
}

TEST_F(SourceTree, IncludesPointOneWay) {
  EXPECT_THAT(includes("schemas", "ledger|replay|cli|tests"), IsEmpty());
  EXPECT_THAT(includes("ledger", "replay|cli|tests"), IsEmpty());
  EXPECT_THAT(includes("replay", "cli|tests"), IsEmpty());
  EXPECT_THAT(includes("cli", "tests"), IsEmpty());
  // Within a library, each folder may include only those before it.
  const std::map<std::string, Strings> layers{
      {"ledger", {"base", "proof", "format", "trust", "store", "export"}},
      {"cli", {".", "output", "options", "trust", "books", "explorer", "commands"}},
      {"replay", {"core",         "language",     "catalog",       "engine",      "containers",
                  "first_reader", "signed_files", "trace",         "billing",     "audit",
                  "inputs/text",  "inputs/grid",  "inputs/layout", "inputs/rows", "ingest",
                  "scenario",     "documents",    "ferc",          "evidence",    "api"}}};
  for (const auto& [library, folders] : layers) {
    const std::string listed =
        ok("cd \"$SOURCE\"/" + library + " && dirname $(find * -name '*.cc') | sort -u");
    EXPECT_THAT(split(trim(listed), '\n'), testing::UnorderedElementsAreArray(folders));
    for (auto folder = folders.begin() + (folders[0] == "." ? 1 : 0); folder + 1 != folders.end(); ++folder) {
      EXPECT_THAT(
          includes(library + "/" + *folder, library + "/(" + join({folder + 1, folders.end()}, "|") + ")"),
          IsEmpty());
    }
  }
}

TEST_F(SourceTree, NoAmountOrProofRestsOnTodaysFileReaders) {
  EXPECT_THAT(
      includes("replay/{engine,first_reader,signed_files,trace,billing,audit,api}", "replay/(inputs|ingest)"),
      IsEmpty());
  // The frozen reader serves only signatures of format 1, and comparisons with today's reader.
  EXPECT_THAT(
      matches(R"(#\s*include\s*"replay/first_reader/)", "replay cli", "first_reader/|signed_files/|ingest/"),
      IsEmpty());
}

TEST_F(SourceTree, OnlyTheWorkbookWriterNamesAFloat) {
  EXPECT_THAT(matches(kFloats, "ledger replay cli", "documents/spreadsheet.cc"), IsEmpty());
}

TEST_F(SourceTree, TheLibrariesAskTheHostOnlyForANewCalendarAndAScratchFolder) {
  EXPECT_THAT(matches(kHostState, "ledger replay", "catalog/bundled.cc|base/files.cc"), IsEmpty());
}

TEST_F(SourceTree, NoHashTableIsWalkedThrough) {
  const std::string declared = matches(kHashTables, "ledger replay cli");
  for (const std::string_view line : split(trim(declared), '\n')) {
    const std::string_view after_type = trim(line.substr(line.rfind('>') + 1));
    const std::string name(after_type.substr(0, after_type.find_first_not_of("abcdefghijklmnopqrstuvwxyz_")));
    ASSERT_THAT(name, Not(IsEmpty())) << line;
    const std::string file(line.substr(0, line.find(':')));
    ASSERT_TRUE(file.ends_with(".cc")) << "a header's table could be walked through anywhere: " << line;
    EXPECT_THAT(matches(iteration_of(name), file), IsEmpty());
  }
}

TEST_F(SourceTree, SettlingNamesNoBundledRuleTableOrChargeButThoseOfPaymentAndFiling) {
  std::set<std::string> names{"NYISO", "PJM"};
  for (const auto& rule : bundled_rules()) {
    names.insert(rule->name.word);
    for (const lang::TableSyntax& declared : rule->tables) names.insert(declared.table.name);
    for (const std::string& charge : rule->names_of(lang::Declaration::Kind::charge)) names.insert(charge);
  }
  for (const char* name :
       {"billing", "interest", "payments", "ferc_forms", "charge_accounts", "eqr_products"})
    ASSERT_EQ(names.erase(name), 1U);
  // FERC has a file of the same name as one table.
  EXPECT_THAT(
      matches("\"(" + join({names.begin(), names.end()}, "|") + ")[\"/.:]",
              "ledger replay/{core,language,catalog,engine,trace,billing,audit,documents,ferc,evidence}",
              "ferc/eqr(_layout.cc|.h)"),
      IsEmpty());
}

TEST_F(SourceTree, NoCommandOpensALedgerWithoutCheckingItsRoot) {
  EXPECT_THAT(matches(R"(\b(Ledger|Writer)( \w+|>)?\(ledger_path|(?<!Trusted)\b(Ledger|Writer) \w+_?[;(])",
                      "cli", "trusted_ledger.cc|commands/init.cc"),
              IsEmpty());
}

}  // namespace
}  // namespace tieout::test
