// What must not appear in the source.

#include "tests/support/workspace.h"

namespace tieout::test {
namespace {

/// The lines of code under `folders` that match, less those in the files named by `allowed`.
std::string matches(const std::string& pattern, const std::string& folders,
                    const std::string& allowed = "^$") {
  const Workspace work;
  const std::string files = "cd \"$SOURCE\" && find " + folders + " -name '*.cc' -o -name '*.h'";
  EXPECT_THAT(work.ok(files), Not(IsEmpty()));
  return work.ok(files + " | grep -Ev '" + allowed +
                 "' | xargs grep -HnP '^(?!\\s*//)(?:[^\"/]|/(?!/)|\"[^\"]*\")*?(" + pattern + ")' || true");
}

std::string includes(const std::string& folders, const std::string& banned) {
  return matches("#include \"(" + banned + ")/", folders);
}

TEST(SourceTree, TheSearchFindsWhatIsThere) {
  EXPECT_THAT(includes("cli", "replay"), HasSubstr("cli/options.h"));
  EXPECT_THAT(matches("\\bdouble\\b", "replay"), HasSubstr("spreadsheet.cc"));
}

TEST(SourceTree, IncludesPointOneWay) {
  EXPECT_THAT(includes("schemas", "ledger|replay|cli|tests"), IsEmpty());
  EXPECT_THAT(includes("ledger", "replay|cli|tests"), IsEmpty());
  EXPECT_THAT(includes("replay", "cli|tests"), IsEmpty());
  EXPECT_THAT(includes("cli", "tests"), IsEmpty());
  // Within a library, each folder may include only those before it.
  const std::map<std::string, Strings> layers{
      {"ledger", {"base", "proof", "format", "trust", "store", "export"}},
      {"replay",
       {"core", "language", "catalog", "engine", "inputs", "ingest", "trace", "billing", "scenario",
        "documents", "evidence", "api"}}};
  for (const auto& [library, folders] : layers) {
    for (auto folder = folders.begin(); folder + 1 != folders.end(); ++folder) {
      EXPECT_THAT(
          includes(library + "/" + *folder, library + "/(" + join({folder + 1, folders.end()}, "|") + ")"),
          IsEmpty());
    }
  }
}

TEST(SourceTree, NoFloatClockLocaleOrHostZoneComesNearAnAmount) {
  EXPECT_THAT(
      matches("\\b(float|double|strtod|stod|atof)\\b", "ledger replay cli", "documents/spreadsheet.cc"),
      IsEmpty());
  EXPECT_THAT(matches("system_clock|steady_clock|std::time\\(|localtime|gettimeofday|setlocale|std::locale|"
                      "getenv|\\btolower\\b|\\btoupper\\b",
                      "replay"),
              IsEmpty());
  EXPECT_THAT(matches("absl::TimeZone", "ledger replay cli", "catalog/bundled.cc"), IsEmpty());
}

TEST(SourceTree, HashTablesStandOnlyWhereTheyAreNeverIterated) {
  EXPECT_THAT(matches("unordered_|_hash_(map|set)<", "ledger replay cli",
                      "engine/symbols.cc|ingest/merge.cc|trace/trace.cc"),
              IsEmpty());
}

TEST(SourceTree, TheEngineKnowsNoTariff) {
  EXPECT_THAT(matches("\"[^\"]*\\b(uts|lbmp|da_|rt_|regulation|bilateral|NYISO|PJM)",
                      "ledger replay/{core,language,catalog,engine,trace,billing,documents,evidence}"),
              IsEmpty());
}

}  // namespace
}  // namespace tieout::test
