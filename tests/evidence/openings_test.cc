// Bundles that start from a carried value which the invoice signed.

#include <fmt/core.h>

#include "replay/evidence/bundle_file.h"
#include "replay/evidence/signed_lines.h"
#include "replay/evidence/time_proofs.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

/// A tank gains a third of a MWh in each of the 2,881 hours from November to February, and is charged $3 for
/// each MWh in it. So the nth hour costs n dollars.
class Openings : public testing::Test, public Workspace {
 protected:
  static constexpr const char* kLine = "stored/T/2011-02-28T22:00-05:00";

  Openings() {
    write("tank.rule", R"(language 2
rule tank "Made up" effective 2010-01-01
table inflows per hour { key site  mwh: MWh }
each hour, site in inflows {
  level = previous(level, 0 MWh) + inflows.mwh / 3
  charge stored { payer: site  payee: "NYISO"  quantity: level  rate: 3 $/MWh }
})");
    constexpr int64_t kNovember = 1'288'584'000;
    std::string rows = "hour,site,mwh\n";
    for (int64_t hour = 0; hour < 2881; ++hour)
      rows += evidence::utc_text(kNovember + 3600 * hour) + ",T,1\n";
    write("inflows.csv", rows);
    init();
    ok("tieout rules add tank.rule && tieout ingest inflows.csv && tieout invoice --period 2011-02 --rule "
       "tank");
  }

  evidence::BundleFile bundle(const std::string& words) const {
    ok("tieout bundle --out b.bundle " + words);
    return evidence::decode_bundle(read("b.bundle"));
  }
  evidence::BundleFile invoiced(const std::string& words) const {
    return bundle(words + " --invoice 2011-02.v1");
  }
  Strings amounts() const { return columns(ok("tieout verify b.bundle --format csv"), {"amount"}); }
};

TEST_F(Openings, ALineStartsFromTheSignedValueAndSaysSo) {
  const evidence::BundleFile file = invoiced(kLine);
  ASSERT_EQ(file.openings.size(), 1U);
  EXPECT_EQ(file.openings[0].opening.text, "2879/3");
  EXPECT_LT(read("b.bundle").size(), 200'000U);
  EXPECT_THAT(amounts(), ElementsAre("2880.00"));
  EXPECT_THAT(expect(0, "tieout verify b.bundle").err,
              AllOf(HasSubstr("Not proved: the carried values"), HasSubstr("959.666")));
  EXPECT_THAT(ok(fmt::format("tieout explain {} --bundle b.bundle", kLine)),
              AllOf(HasSubstr("$2,880.00"), HasSubstr("signed")));
  ok("tieout checkpoint >head && tieout verify b.bundle --strict --with-ledger --trust root.key.pub "
     "--checkpoint head");
}

TEST_F(Openings, TheHistoryGoesInIfItIsAskedForOrNoInvoiceSignedTheLine) {
  for (const std::string option : {" --invoice 2011-02.v1 --history", ""}) {
    EXPECT_THAT(bundle(kLine + option).openings, IsEmpty());
    EXPECT_THAT(amounts(), ElementsAre("2880.00"));
    EXPECT_THAT(expect(0, "tieout verify b.bundle").err, Not(HasSubstr("carried")));
  }
}

TEST_F(Openings, AShortHistoryGoesInUnasked) {
  ok("tieout invoice --period 2010-11-02 --rule tank");
  EXPECT_THAT(bundle("stored/T/2010-11-02T00:00 --invoice 2010-11-02.v1").openings, IsEmpty());
  EXPECT_THAT(amounts(), ElementsAre("25.00"));
}

TEST_F(Openings, NearLinesShareOneAndFarLinesHaveTheirOwn) {
  EXPECT_EQ(invoiced("stored/T/2011-02-01T00:00 stored/T/2011-02-01T02:00 stored/T/2011-02-28T23:00")
                .openings.size(),
            2U);
  EXPECT_THAT(amounts(), ElementsAre("2210.00", "2212.00", "2881.00"));
}

TEST_F(Openings, NoneCanBeChangedMovedRepeatedOrLeftOut) {
  const evidence::BundledOpening earlier = invoiced("stored/T/2011-02-28T21:00").openings.at(0);
  const evidence::BundleFile sound = invoiced(kLine);
  using List = std::vector<evidence::BundledOpening>;
  const std::vector<std::function<void(List&)>> forgeries{
      [](List& all) { all[0].opening.text = "5758/6"; },
      // The line would still round to the same record.
      [](List& all) { all[0].opening.text = "959.666666667"; },
      [](List& all) { all[0].opening.uses.bytes[0] ^= 1; }, [](List& all) { all[0].opening.key = "U"; },
      [](List& all) { all.push_back(all[0]); }, [](List& all) { all.clear(); },
      [&](List& all) { all[0] = earlier; }, [&](List& all) { all[0].proof = earlier.proof; }};
  for (const auto& forge : forgeries) {
    evidence::BundleFile forged = sound;
    forge(forged.openings);
    write("b.bundle", encode(forged));
    failed("tieout verify b.bundle");
  }
}

TEST_F(Openings, ACorrectionLongBeforeReachesOnlyTheNextInvoicesOpening) {
  write("inflows.csv", "hour,site,mwh\n2010-11-01T00:00,T,2\n");
  ok("tieout ingest inflows.csv --correct again && tieout invoice --period 2011-02 --rule tank");
  EXPECT_EQ(invoiced(kLine).openings.at(0).opening.text, "2879/3");
  EXPECT_EQ(bundle(kLine + std::string(" --invoice 2011-02.v2")).openings.at(0).opening.text, "960");
  EXPECT_THAT(amounts(), ElementsAre("2881.00"));
}

TEST_F(Openings, AnExplanationStillNamesEveryInputOfTheHistory) {
  EXPECT_THAT(ok(fmt::format("tieout explain {}", kLine)), HasSubstr("2,880 signed inputs"));
  EXPECT_EQ(parse_csv(ok(fmt::format("tieout explain {} --format csv", kLine))).size(), 2880U);
}

TEST_F(Openings, AWorkpaperFollowsADeepFormulaBackAMonth) {
  std::string steps;
  for (int i = 1; i <= 30; ++i) steps += fmt::format("step_{} = max(step_{}, 0 MWh)\n", i, i - 1);
  write("deep.rule", R"(language 2
rule deep "Made up" effective 2010-01-01
each hour, site in inflows {
  step_0 = previous(step_30, 0 MWh) + inflows.mwh
  charge held { payer: site  payee: "NYISO"  quantity: step_30  rate: 1 $/MWh }
)" + steps + "}");
  ok("tieout rules add deep.rule && tieout workpaper held/T/2011-02-28T22:00 --out w.xlsx");
  const std::string sheets = ok("unzip -p w.xlsx 'xl/worksheets/*.xml'");
  // The line, and the value that is brought in 745 periods before.
  EXPECT_THAT(sheets,
              AllOf(HasSubstr("<v>2880</v>"), HasSubstr("<v>2134</v>"), Not(HasSubstr("<v>2133</v>"))));
}

TEST_F(Openings, AValueThatAnAmendmentBringsInAfterThe1stIsRefusedByItsTrueCause) {
  const std::string amended =
      replace_all(replace_all(read("tank.rule"), "level", "depth"), "2010-01-01", "2011-02-10");
  write("tank.rule", amended);
  EXPECT_THAT(refused("tieout rules add tank.rule && tieout invoice --period 2011-02 --rule tank"),
              AllOf(HasSubstr("as no version had it then"), Not(HasSubstr("has no row"))));
  write("tank.rule", replace_all(amended, "previous(depth, 0 MWh)", "sparse(previous(depth, 0 MWh))"));
  ok("tieout rules add tank.rule && tieout invoice --period 2011-02 --rule tank");
  bundle("stored/T/2011-02-10T01:00 --invoice 2011-02.v2");
  EXPECT_THAT(amounts(), ElementsAre("2.00"));
}

TEST_F(SmallBooks, OnlyTheLedgerShowsThatABundlesMakerLeftOutACorrection) {
  const std::string before = std::to_string(ledger_size());
  correct_price("60", "price");
  ok("tieout bundle " + line("rt_energy", "ACME") + " --as-of " + before + " --out b.bundle");
  evidence::BundleFile forged = evidence::decode_bundle(read("b.bundle"));
  forged.as_of = ledger_size();
  const CheckedExcerpt events(forged.excerpt, forged.as_of);
  const Books books(events);
  const Bytes record = evidence::Recomputer(books).line(forged.lines[0].id).second;
  const PrivateKey key = PrivateKey::from_pem(read("root.key"), {}).value();
  forged.maker = {key.public_key(),
                  key.sign(evidence::maker_message(events.checkpoint(), forged.as_of, sha256(record)))};
  write("b.bundle", encode(forged));
  EXPECT_THAT(columns(ok("tieout verify b.bundle --format csv"), {"amount"}), ElementsAre("100.00"));
  EXPECT_THAT(failed("tieout verify b.bundle --with-ledger"), HasSubstr("gives other lines"));
}

}  // namespace
}  // namespace tieout::test
