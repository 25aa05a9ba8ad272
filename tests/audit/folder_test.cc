// The auditor's folder, and bundles with a statement's rows.

#include "replay/evidence/checked_bundle.h"
#include "tests/audit/billed_books.h"
#include "tests/support/market.h"

namespace tieout::test {
namespace {

class AuditFolder : public BilledBooks {
 protected:
  std::string texts_of(const std::string& folder) const {
    return read(folder + "/audit.html") +
           ok("python3 \"$SOURCE/tests/evidence/read_workbook.py\" " + folder + "/audit.xlsx");
  }
};

TEST_F(AuditFolder, ItHasTheConclusionAndTheSameBytesAgain) {
  state("A", hourly("-300", "107") + "2010-11-02,<b>=fee,,9\n");
  EXPECT_THAT(columns(ok("tieout audit A --out a --format csv"),
                      {"charge", "billed", "unchecked", "computed", "difference"}),
              ElementsAre("<b>=fee 9.00 9.00 0.00 0.00", "da_energy 0.00 0.00 600.00 -600.00",
                          "rt_energy 207.00 0.00 200.00 7.00"));
  EXPECT_EQ(read("a/differences.csv"), expect(1, "tieout reconcile --statement A --format csv").out);
  const std::string page = read("a/audit.html");
  EXPECT_THAT(page, AllOf(HasSubstr("ACME was underbilled by $593.00, net, on what was recomputed."),
                          HasSubstr("98.89% of the billed dollars"), HasSubstr("&lt;b&gt;=fee"),
                          Not(HasSubstr("<b>=fee")), HasSubstr("loads.csv")));
  // Only what these lines reach, and nothing of another customer's.
  EXPECT_THAT(page, AllOf(HasSubstr("plain two-settlement"), Not(HasSubstr("interest_rates.csv")),
                          Not(HasSubstr("half cent"))));
  EXPECT_THAT(texts_of("a") + ok("cat a/*.csv a/evidence/*"), Not(HasSubstr("BOLT")));

  const uint64_t head = ledger_size();
  correct_price("60", "later");
  ok(fmt::format("tieout audit A --head {} --out b --threads 1 && diff -r a b", head));
  ok("mv books away && tieout verify a --trust root.key.pub");
  failed("sed -i s/593/594/ a/audit.html && tieout verify a");
}

TEST_F(AuditFolder, ItSaysWhatItCouldNotCheck) {
  state("A", hourly());
  EXPECT_THAT(ok("tieout audit A --out right"),
              HasSubstr("The statement agrees with our figures, to the cent.\nEvery billed dollar"));
  ok("tieout retract da_prices --period 2010-11-02 --reason lost && tieout retract loads lse=ACME --period "
     "2010-11-01 --reason lost");
  EXPECT_THAT(
      ok("tieout audit A --out gaps"),
      AllOf(HasSubstr("$400.00 was billed where our inputs give no line"), HasSubstr("The other $300.00")));
  EXPECT_THAT(read("gaps/audit.html"), HasSubstr("da_prices has no row for WEST"));
  state("B", "start,charge,amount\n2010-12,fee,5\n");
  EXPECT_THAT(ok("tieout audit B --out none && tieout verify none"), HasSubstr("reaches no conclusion"));
}

TEST_F(AuditFolder, NoLineCountsTwice) {
  state("A", hourly("310"));
  state("B", hourly("305"), "--replaces A");
  state("C", hourly());
  EXPECT_THAT(ok("tieout audit A B A --out a"), HasSubstr("overbilled by $5.00"));
  EXPECT_THAT(refused("tieout audit B C --out b"), HasSubstr("count twice"));
  EXPECT_THAT(expect(0, "tieout audit A --out b").err, HasSubstr("A has a later version, B"));
}

TEST_F(AuditFolder, TheClaimBearsInterestFromThePaymentAndItsSumsAreLive) {
  state("A", hourly("10300"), "--due 2010-12-11");
  state("B", "start,charge,subject,amount\n2010-12-01T10:00,fee,X,5\n");
  const std::string audit = "tieout audit A B --refund-date 2011-01-10 --out ";
  // 10,000 × 20 days × 0.01% = 20.00; then 10,020 × 10 days × 0.02% = 20.04.
  EXPECT_THAT(ok(audit + "unpaid"),
              HasSubstr("would be owed $10,040.04: $10,000.00 with $40.04 of interest"));
  // 4,000 of the excess was paid 10 days before the year's end, and 6,000 at its end: 4.00 + 8.01 + 12.00.
  pay("2010-12-21,A,ACME,NYISO,4800\n2010-12-31,A,ACME,NYISO,6000\n");
  EXPECT_THAT(ok(audit + "paid"), HasSubstr("$10,000.00 with $24.01 of interest"));
  // With 6,000 withheld, only the 4,000 that was paid is claimed: 4.00 + 8.01.
  ok("tieout retract payments --period 2010-12-31 --reason withheld");
  EXPECT_THAT(ok(audit + "withheld"), AllOf(HasSubstr("$4,000.00 with $12.01 of interest"),
                                            HasSubstr("$6,000.00 of the difference was never paid")));
  EXPECT_THAT(refused("tieout audit A --refund-date 2011-04-10 --out late"), HasSubstr("interest_rates"));
  failed("test -e late");

  const std::string recalculate = "python3 \"$SOURCE/tests/evidence/recalculate.py\" paid/audit.xlsx ";
  EXPECT_THAT(ok(recalculate),
              AllOf(HasSubstr("Net for 2010-11,,10800,0,800,10000\n"), HasSubstr("Net,,10805,5,800,10000\n"),
                    HasSubstr("Check: 0.00,,,,,0\n")));
}

TEST_F(AuditFolder, ABundleProvesTheirRowAndOurLinesTogether) {
  state("A", std::string(kHead) + "2010-11,da_energy,,-650\n2010-11,rt_energy,,-200\n2010-11,fee,,-1\n",
        "--negate");
  state("B", fmt::format("{}{},da_energy,ACME:WEST,-20\n", kHead, kFirst), "--adjusts A");
  ok("tieout bundle --statement B --out b.bundle " + line("da_energy", "ACME"));
  const evidence::CheckedBundle bundle(read("b.bundle"));
  ASSERT_EQ(bundle.pairings().size(), 1U);
  const evidence::CheckedPairing& pairing = bundle.pairings()[0];
  EXPECT_THAT(pairing.rows, ElementsAre("A.csv, row 2", "B.csv, row 2"));
  EXPECT_EQ(
      fmt::format("{} {} {}", pairing.billed.to_string(2), pairing.computed.to_string(), pairing.is_whole),
      "630.00 600.00 true");
  EXPECT_THAT(ok("tieout verify b.bundle"), HasSubstr("30.00"));
  ok("tieout bundle --statement B 'fee/*/2010-11' --out fee.bundle && tieout verify fee.bundle");

  using Change = std::function<void(evidence::BundleFile&)>;
  for (const Change& change :
       std::vector<Change>{[](auto& file) { file.pairings[0].rows.pop_back(); },
                           [](auto& file) { file.pairings[0].lines.pop_back(); },
                           [](auto& file) { file.pairings[0].lines[1] = 9; },
                           [](auto& file) { file.pairings[0].is_whole = false; },
                           [](auto& file) { ++file.pairings[0].rows[0]; },
                           [](auto& file) { file.pairings.push_back(file.pairings[0]); },
                           [](auto& file) { file.statement = 0; }}) {
    evidence::BundleFile file = evidence::decode_bundle(read("b.bundle"));
    change(file);
    EXPECT_THROW(evidence::CheckedBundle{encode(file)}, CheckFailure);
  }
}

TEST(AuditSample, IsTheOneThatTheManualDescribes) {
  const Workspace work;
  work.init();
  write_market(work, 3);
  work.write("s.csv", "start,charge,amount\n2010-11-06,fee,1\n");
  const std::string period = fmt::format(" --party LSE_000 --party GEN_0000 --period {}", kMarketPeriod);
  work.ok("tieout ingest market && tieout statement add s.csv --id S --from NYISO" + period);
  work.ok("tieout checkpoint >head && tieout replay --format csv >lines.csv" + period);
  for (const int size : {1, 7, 60}) {
    work.ok(fmt::format("tieout audit S --sample {0} --seed 's {0}' --out a{0}", size));
    const Strings drawn = columns(work.read(fmt::format("a{}/sample.csv", size)), {"line"});
    EXPECT_EQ(drawn.size(), static_cast<size_t>(size));
    EXPECT_EQ(join(drawn, "\n") + "\n",
              work.ok(fmt::format("python3 \"$SOURCE/tests/audit/draw_sample.py\" lines.csv head {0} 's {0}'",
                                  size)));
  }
}

}  // namespace
}  // namespace tieout::test
