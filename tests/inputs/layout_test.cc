// Layouts as files, and the commands that refusals print. All files are made up.

#include "tests/inputs/loading.h"

namespace tieout::test {
namespace {

class Layouts : public testing::Test, public Workspace {
 protected:
  Layouts() { init(); }

  void write_month(const std::string& name, const std::string& day) const {
    write(name,
          fmt::format("Meter 7 (kWh)\nDate;HE1;HE2;HE3;HE4;HE5;HE6;HE7;HE8\n{};500,5;1;1;1;1;1;1;1\n", day));
  }
  Strings first_hour(const std::string& day) const {
    return columns(ok(fmt::format("tieout values zone_loads --period {}T00:00 --format csv", day)),
                   {"zone", "mwh"});
  }
  /// The lines of a refusal that are whole commands.
  Strings commands_of(const std::string& command) const {
    Strings commands;
    const std::string text = refused(command);
    for (const std::string_view line : split(text, '\n')) {
      if (line.starts_with("  tieout ")) commands.emplace_back(trim(line));
    }
    return commands;
  }
};

TEST_F(Layouts, OneMonthsServesTheNext) {
  write_month("july.csv", "15/07/2024");
  write_month("august.csv", "01/08/2024");
  const std::string first =
      "tieout ingest july.csv --table zone_loads --across mwh --constant 'zone=HUD VL' ";
  ok(first + "--dry-run | grep '^--' > printed.layout && " + first + "--save-layout saved.layout");
  EXPECT_THAT(split(trim(read("printed.layout")), '\n'),
              testing::UnorderedElementsAre("--table zone_loads", "--across mwh", "--constant 'zone=HUD VL'",
                                            "--unit mwh=kWh", "--decimal comma", "--dates day-first",
                                            "--hours ending"));
  ok("grep '^--' saved.layout | cmp - printed.layout && tieout source july.csv --layout | grep '^--' | cmp - "
     "printed.layout");
  ok("tieout ingest august.csv --layout saved.layout && rm saved.layout && tieout verify --deep");
  EXPECT_THAT(first_hour("2024-08-01"), ElementsAre("HUD VL 0.5005"));
  ok("tieout ingest august.csv --layout printed.layout --constant zone=WEST");
  EXPECT_THAT(first_hour("2024-08-01"), ElementsAre("HUD VL 0.5005", "WEST 0.5005"));
  EXPECT_THAT(refused(first + "--save-layout august.csv"), HasSubstr("august.csv exists"));
}

TEST_F(Layouts, AsPeopleTypeThem) {
  write_month("july.csv", "15/07/2024");
  write("typed.layout",
        "\xEF\xBB\xBF# Meter 7\r\n\r\n--table=zone_loads\r\n  --across mwh   # by the hour\r\n\u2013constant "
        "zone=HUD VL\r\n--ignore \u201CSome Notes\u201D\r\n");
  ok("tieout ingest july.csv --layout typed.layout");
  EXPECT_THAT(first_hour("2024-07-15"), ElementsAre("HUD VL 0.5005"));
  for (const auto& [text, advice] :
       {std::pair("--acros mwh", "Did you mean --across?"), std::pair("--add-up now", "takes no value"),
        std::pair("--dates", "takes month-first or day-first"),
        std::pair("--across mwh --gaps", "more than one option"),
        std::pair("--table loads", "contradicts a line above"),
        std::pair("--correct x", "not a file option")}) {
    write("bad.layout", fmt::format("--table zone_loads\n{}\n", text));
    EXPECT_THAT(refused("tieout ingest july.csv --layout bad.layout"),
                AllOf(HasSubstr("bad.layout, row 2"), HasSubstr(advice)));
  }
}

TEST_F(Layouts, ARefusalPrintsTheWholeCommand) {
  write("it's mine/zone_loads.csv",
        "Interval Ending,zone,Actual kW\n2024-07-15 00:30,WEST,100\n2024-07-15 01:00,WEST,300\n");
  write("it's mine/zone_loads 2.csv", "hour,zone,mwh\n2024-07-16 00:00,WEST,1\n");
  std::string command = "tieout ingest it*mine --reason 'first try'";
  for (const char* added : {"--column 'mwh=Actual kW'", "--unit mwh=kWh", "--add-up"}) {
    const Strings commands = commands_of(command);
    ASSERT_THAT(commands, ElementsAre(testing::EndsWith(added)));
    command = commands[0];
  }
  EXPECT_THAT(command,
              testing::StartsWith("tieout ingest 'it'\\''s mine/zone_loads.csv' --reason 'first try'"));
  ok(command);
  EXPECT_THAT(first_hour("2024-07-15"), ElementsAre("WEST 0.4"));
  write("zone_loads.csv", "date,hour,zone,mwh\n2024-07-17,5,WEST,1\n");
  EXPECT_THAT(commands_of("tieout ingest zone_loads.csv"),
              ElementsAre("tieout ingest zone_loads.csv --hours beginning",
                          "tieout ingest zone_loads.csv --hours ending"));
}

TEST_F(Layouts, BracketsInAValueAreText) {
  write("[2010]/zone_loads.csv", "hour,zone,\"[a,b]\"\n2024-07-15 00:00,WEST,1\n");
  ok("tieout ingest '[2010]' --column 'mwh=[a,b]' --reason '[x]' --ignore '[]'");
  EXPECT_THAT(columns(ok("tieout log --format csv"), {"reason"}), ElementsAre("", "[x]"));
}

}  // namespace
}  // namespace tieout::test
