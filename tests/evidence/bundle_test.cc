#include "replay/evidence/checked_bundle.h"

#include "ledger/store/extract.h"
#include "tests/support/market.h"
#include "tests/support/small_books.h"

namespace tieout::test {
namespace {

class Bundle : public SmallBooks {
 protected:
  Bundle() { ok("tieout invoice --period 2010-11"); }
  Bytes make(const std::string& options) const {
    ok("tieout bundle " + line("rt_energy", "ACME") + " --out one.bundle " + options);
    return read("one.bundle");
  }
};

bool is_accepted(ByteView bytes) {
  try {
    return !evidence::CheckedBundle(bytes).lines().empty();
  } catch (const CheckFailure&) {
    return false;
  } catch (const Refusal&) {
    return false;
  }
}

TEST_F(Bundle, IsCheckedAndExplainedWithOnlyTheRootKey) {
  correct_load("ACME,WEST,10,15", "later");
  make("--invoice 2010-11.v1");
  ok("rm -r books root.key && tieout keygen --out other.key");
  const Outcome checked = expect(0, "tieout verify one.bundle --trust root.key.pub --format csv");
  EXPECT_THAT(columns(checked.out, {"line", "amount"}), ElementsAre(line("rt_energy", "ACME") + " 100.00"));
  EXPECT_THAT(checked.err, AllOf(HasSubstr("Proved"), HasSubstr("Not proved")));
  EXPECT_THAT(ok("tieout explain --bundle one.bundle " + line("rt_energy", "ACME")),
              HasSubstr("loads.csv, row 2"));
  failed("tieout verify one.bundle --trust other.key.pub");
}

TEST_F(Bundle, NoByteCanChangeOrBeAddedOrCut) {
  for (const Bytes& whole : {make("--invoice 2010-11.v1"), make("")}) {
    ASSERT_TRUE(is_accepted(whole));
    const evidence::BundleFile file = evidence::decode_bundle(whole);
    // Inside a leaf every byte is hashed alike, so a sample will do there.
    std::vector<bool> in_leaf(whole.size());
    for (const Bytes& leaf : file.excerpt.leaves)
      std::fill_n(in_leaf.begin() + static_cast<ptrdiff_t>(whole.find(leaf)), leaf.size(), true);
    for (size_t at = 0; at < whole.size(); ++at) {
      if (in_leaf[at] && at % 61 != 0) continue;
      Bytes changed = whole;
      changed[at] = static_cast<char>(changed[at] ^ 1 << at % 8);
      ASSERT_FALSE(is_accepted(changed)) << "byte " << at;
    }
    EXPECT_FALSE(is_accepted(whole + Bytes(8, '\0')));
    EXPECT_FALSE(is_accepted(whole.substr(0, whole.size() - 8)));
  }
}

TEST_F(Bundle, AnotherSignedInputCannotStandInEvenForTheSameAmount) {
  const evidence::BundleFile first = evidence::decode_bundle(make("--invoice 2010-11.v1"));
  correct_price("51", "wrong");
  correct_price("50", "right again");
  ok("tieout invoice --period 2010-11");
  evidence::BundleFile second = evidence::decode_bundle(make("--invoice 2010-11.v2"));

  const Ledger ledger(path("books"));
  std::set<uint64_t> positions{second.lines[0].invoice};
  for (uint64_t position = 0; position < first.as_of; ++position) {
    if (!ledger.locate(position).stream.empty()) positions.insert(position);
  }
  second.excerpt = extract(ledger, ledger.size(), positions, {});
  EXPECT_THAT([&] { return evidence::CheckedBundle(encode(second)).as_of(); },
              testing::ThrowsMessage<CheckFailure>(HasSubstr("is not a line of invoice")));
}

TEST(BundleOfAnEither, HoldsWhatShowsThatTheFirstSideIsMissing) {
  const Workspace work;
  work.init();
  work.write("a.rule", R"(language 2
    rule a "Each `when` has a side that is missing, and one that is true" effective 2010-01-01
    table meters per hour { key site  key meter  x: number }
    table sites per hour { key site  owner: optional text }
    table days per day { key site  open: flag }
    each day, site in days {
      charge hole { payer: site  payee: "P"  amount: 1 $
        when: sum(sum(r.x for r in meters[site]) for each hour where clock_hour == 3) > 0 or days.open }
    }
    each hour, site in sites {
      n = previous(n, 1)
      charge own { payer: sites.owner  payee: "P"  amount: 1 $ }
      charge restart { payer: site  payee: "P"  amount: 1 $  when: n > 0 or days.open }
      charge pool { payer: site  payee: "P"  amount: 1 $  when: share(1 $, 1, sites.owner) > 0 or days.open }
      charge party { payer: site  payee: "P"  amount: 1 $  when: billed(own[payer: "X"]) > 0 or days.open }
    })");
  work.write("meters.csv", "hour,site,meter,x\n2010-11-01T03:00,A,east,1\n2010-11-01T05:00,A,west,1\n");
  work.write("sites.csv",
             "hour,site,owner\n2010-11-01T03:00,A,X\n2010-11-01T03:00,B,\n2010-11-01T06:00,A,X\n");
  work.write("days.csv", "day,site,open\n2010-11-01,A,true\n");
  work.ok("tieout rules add a.rule && tieout ingest meters.csv sites.csv days.csv");
  for (const std::string line : {"hole/A/2010-11-01T00:00", "restart/A/2010-11-01T06:00",
                                 "pool/A/2010-11-01T03:00", "party/A/2010-11-01T03:00"}) {
    work.ok("tieout bundle " + line + " --out b.bundle && tieout explain --full " + line);
    EXPECT_THAT(columns(work.ok("tieout verify b.bundle --format csv"), {"amount"}), ElementsAre("1.00"))
        << line;
  }
}

TEST(BundlePrivacy, HoldsNoOtherCustomersScheduleOrLoad) {
  const Workspace work;
  work.init();
  write_market(work, 1);
  work.ok(fmt::format("tieout ingest market && tieout invoice --period {}", kMarketPeriod));
  const auto bundle_of = [&](const std::string& option) {
    work.ok(
        fmt::format("tieout replay --period {0} {1} --format csv | tail -n +2 | cut -d, -f1 | xargs -d '\\n' "
                    "tieout bundle --invoice {0}.v1 --out own.bundle",
                    kMarketPeriod, option));
    return work.read("own.bundle");
  };
  const Bytes loads = bundle_of("--party LSE_001");
  EXPECT_THAT(loads, AllOf(HasSubstr("LSE_001"), Not(HasSubstr("LSE_002")), Not(HasSubstr("T0000"))));
  EXPECT_THAT(work.expect(0, "tieout verify own.bundle").err, HasSubstr("station_power: LSE_000"));
  EXPECT_THAT(loads, Not(HasSubstr(std::string("LSE_000\0", 8))));

  const Bytes schedules = bundle_of("--subject T00002");
  EXPECT_THAT(schedules, AllOf(HasSubstr("T00002"), Not(HasSubstr("LSE_00")), Not(HasSubstr("PATH"))));
  for (int other = 3; other < 15; ++other)
    EXPECT_THAT(schedules, Not(HasSubstr(fmt::format("T{:05}", other))));
}

}  // namespace
}  // namespace tieout::test
