// What is held away from a ledger: a key's memory, checkpoints, cosignatures, bundles, filings and exports.

#include "ledger/store/extract.h"
#include "replay/billing/past.h"
#include "replay/evidence/checked_bundle.h"
#include "replay/evidence/manifest.h"
#include "replay/trace/uses.h"
#include "tests/ledger/scratch.h"

namespace tieout::test {
namespace {

namespace fs = std::filesystem;

/// `books` has a correction, `old` ends before it, and `fork` has another in its place and one commit more.
class Forks : public MeterTest {
 public:
  Forks() {
    ingest({"A,5"});
    ok("cp -r books old && cp -r books fork && cp root.key copy.key && tieout checkpoint > old.checkpoint");
    ingest({"A,6"}, "--correct true");
    ingest({"A,1"}, "--correct false --ledger fork --key copy.key");
    ok("tieout checkpoint > new.checkpoint && tieout checkpoint --ledger fork > fork.checkpoint");
    ingest({"B,7"}, "--ledger fork --key copy.key");
    ok("tieout keygen --out auditor.key");
  }
  static std::string cosign(const std::string& request) {
    return "tieout cosign " + request + " --name auditor --trust root.key.pub --key auditor.key";
  }
  /// A request that starts from the size of a checkpoint.
  static std::string request(const std::string& ledger, const std::string& from) {
    return fmt::format(
        "tieout cosign request --ledger {} --from $(sed -n 2p {}.checkpoint) > request.txt && {}", ledger,
        from, cosign("request.txt"));
  }
};

TEST_F(Forks, AKeyRefusesALedgerThatLacksWhatItSigned) {
  write_readings({"C,1"});
  EXPECT_THAT(failed("tieout ingest readings.csv --ledger old"), HasSubstr("rolled back"));
  EXPECT_THAT(failed("tieout ingest readings.csv --ledger fork"), HasSubstr("forked"));
  ok("tieout init --origin example.com/books --ledger twin --key auditor.key && "
     "tieout keys add us root.key.pub --rights rules --ledger twin --key auditor.key");
  EXPECT_THAT(failed("tieout rules add meter.rule --ledger twin"), HasSubstr("replaced"));
  ok("tieout ingest readings.csv");
}

TEST_F(Forks, TheMemoryPassesToARotatedKeyAndIsNeverSkipped) {
  ok("tieout keys rotate auditor.key && cp -r books rotated");
  EXPECT_EQ(read("auditor.key.heads"), read("root.key.heads"));
  ingest({"C,1"}, "--key auditor.key");
  EXPECT_THAT(failed("tieout ingest readings.csv --ledger rotated --key auditor.key"),
              HasSubstr("rolled back"));
  write("auditor.key.heads", "garbled\n");
  EXPECT_THAT(refused("tieout ingest readings.csv --ledger rotated --key auditor.key"),
              HasSubstr("cannot be read"));
}

TEST_F(Forks, AHeldCheckpointExposesThem) {
  ok("tieout verify --ledger old && tieout verify --ledger fork --checkpoint old.checkpoint");
  ok("tieout verify --checkpoint old.checkpoint --checkpoint new.checkpoint");
  EXPECT_THAT(failed("tieout verify --ledger old --checkpoint new.checkpoint"), HasSubstr("rolled back"));
  EXPECT_THAT(failed("tieout verify --ledger fork --checkpoint new.checkpoint"), HasSubstr("forked"));
  EXPECT_THAT(failed("tieout verify --checkpoint old.checkpoint --checkpoint fork.checkpoint"),
              HasSubstr("forked"));
  ok("(head -4 new.checkpoint; tail -1 old.checkpoint) > unsigned.checkpoint");
  EXPECT_THAT(failed("tieout verify --checkpoint unsigned.checkpoint"), HasSubstr("no valid signature"));
}

TEST_F(Forks, AHeldCheckpointExposesThemInABundle) {
  ok(fmt::format(
      "tieout bundle {0} --out true.bundle && tieout bundle {0} --out false.bundle --ledger fork && "
      "tieout bundle {0} --out old.bundle --ledger old",
      kLineOfA));
  ok("tieout verify true.bundle --trust root.key.pub --checkpoint old.checkpoint --checkpoint "
     "new.checkpoint");
  ok("tieout verify false.bundle --checkpoint old.checkpoint");
  EXPECT_THAT(failed("tieout verify false.bundle --checkpoint new.checkpoint"), HasSubstr("forked"));
  EXPECT_THAT(failed("tieout verify old.bundle --checkpoint new.checkpoint"), HasSubstr("does not extend"));
  EXPECT_THAT(failed("tieout verify true.bundle --trust auditor.key.pub"), HasSubstr("not trusted"));
}

TEST_F(Forks, ACosignerFollowsOneHistoryOnly) {
  ok(cosign("old.checkpoint"));
  EXPECT_THAT(refused(cosign("new.checkpoint")), HasSubstr("cosign request --from"));
  ok(request("books", "old") + " > cosigned");
  EXPECT_THAT(ok("tieout verify --checkpoint cosigned --witness auditor.key.pub"),
              HasSubstr("cosigned that checkpoint on"));
  EXPECT_THAT(failed("tieout verify --checkpoint new.checkpoint --witness auditor.key.pub"),
              HasSubstr("no valid cosignature"));
  EXPECT_THAT(failed(cosign("old.checkpoint")), HasSubstr("rolled back"));
  EXPECT_THAT(failed(cosign("fork.checkpoint")), HasSubstr("forked"));
  const Outcome longer = expect(1, request("fork", "new"));
  EXPECT_THAT(longer.err, HasSubstr("forked"));
  EXPECT_THAT(longer.out, IsEmpty());
  refused(request("fork", "old"));
  EXPECT_THAT(failed("tieout cosign new.checkpoint --name a --trust auditor.key.pub --key auditor.key"),
              HasSubstr("not trusted"));
}

TEST_F(Forks, ACosignerRemembersEachLedger) {
  ok("tieout init --origin larger --ledger larger && tieout checkpoint --ledger larger > larger.checkpoint");
  ok(cosign("larger.checkpoint") + " && " + cosign("new.checkpoint"));
  EXPECT_EQ(ok("cut -d' ' -f2 auditor.key.heads"), "larger\nexample.com/books\n");
  EXPECT_THAT(failed(cosign("fork.checkpoint")), HasSubstr("forked"));
}

using Trees = MeterTest;

TEST_F(Trees, TheTrueTreeSealedOverOtherBlocksDoesNotFoolAKey) {
  add_key("pjm");
  ok("cp -r books before");
  // With its reason, source and seal, this commit ends at 256, where a proof needs no leaf of it.
  ingest(many_rows(256 - 3 - size()));
  ASSERT_EQ(size(), 256U);
  const Commit head = Ledger(path("books")).head();
  ok("rm -r books && mv before books");
  const Bytes filler = encode(Reason{"filler"});
  forge({"pjm", {{"@notes", std::vector(255 - size(), filler)}}});
  forge({"pjm", {{"@notes", {filler}}}, "", {}, Frontier::from(256, {head.tree.root})});
  EXPECT_THAT(failed("tieout ingest readings.csv"), HasSubstr("forked"));
  expect_named(257, "bad seal");
}

TEST_F(Trees, NoCosignerIsSentAProofFromADamagedCache) {
  ingest(many_rows(600));
  edit([](Records& records) { records.at(key_of(511, RecordKey::tree)) = Bytes(64, 'x'); });
  EXPECT_THAT(failed("tieout cosign request --from 50"), HasSubstr("bad tree cache"));
}

TEST_F(Trees, GoAcceptsOurCheckpointTilesAndProofs) {
  Strings checkpoints{ok("tieout checkpoint")};
  for (const uint64_t rows : {256 - 3 - size(), uint64_t{700}, uint64_t{70'000}}) {
    ingest(many_rows(rows));
    checkpoints.push_back(ok("tieout checkpoint"));
  }
  const Ledger ledger(path("books"));
  const auto node = [&](NodeId id) { return ledger.node(id); };
  std::string proofs;
  for (const uint64_t index :
       {uint64_t{0}, uint64_t{255}, uint64_t{256}, uint64_t{65'535}, uint64_t{65'536}, ledger.size() - 1}) {
    proofs += std::to_string(index) + " " +
              to_base64(join_hashes(prove_inclusion(index, ledger.size(), node).hashes)) + "\n";
  }
  write("inclusion", proofs);
  for (size_t i = 0; i < 3; ++i) {
    write(fmt::format("old{}", i), checkpoints[i]);
    ok(fmt::format("tieout cosign request --from $(sed -n 2p old{0}) > old{0}.request", i));
  }
  const std::string verifier = ok("tieout checkpoint --format json | grep -o 'example.com/books+[^\"]*'");
  ok("tieout export tiles && GOPATH=/usr/share/gocode GO111MODULE=off GOPROXY=off GOFLAGS= CGO_ENABLED=0 "
     "GOCACHE=$PWD/cache go build -o check \"$SOURCE/tests/ledger/outside/check.go\"");
  const std::string check = fmt::format("./check '{}' tiles inclusion old0 old1 old2", trim(verifier));
  EXPECT_EQ(ok(check),
            fmt::format("accepted {} entries, 6 inclusion proofs and 3 consistency proofs\n", ledger.size()));
  for (const char* name : {"tiles/checkpoint", "tiles/tile/entries/003", "tiles/tile/0/003",
                           "tiles/tile/1/000", "inclusion", "old1", "old2.request"}) {
    const Bytes sound = read(name);
    write(name, with_bit_flipped(sound, 30));
    EXPECT_THAT(failed(check), HasSubstr("rejected")) << name;
    write(name, sound);
  }
}

using Digests = MeterTest;

TEST_F(Digests, FoldOtherPeriodsAsTheFormatPageSays) {
  write("spans.rule", R"(language 1
rule spans "Other periods" effective 2010-01-01 cite "Meter 2"
each hour, site in readings {
  now = readings.mwh
  total = previous(total, 0 MWh) + now
  charge running { payer: site  payee: "NYISO"  quantity: total  rate: 1 $/MWh }
  charge lagging { payer: site  payee: "NYISO"  quantity: previous(now) otherwise 0 MWh  rate: 1 $/MWh }
}
each day, site in readings {
  charge daily { payer: site  payee: "NYISO"  quantity: sum(readings.mwh otherwise 0 MWh for each hour)  rate: 1 $/MWh }
}
)");
  write("readings.csv", "hour,site,mwh\n2010-01-05T00:00-05:00,A,5\n2010-01-05T01:00-05:00,A,6\n");
  const uint64_t rule = size();
  ok("tieout rules add spans.rule");
  const uint64_t first = size();
  const uint64_t second = first + 1;
  ok("tieout ingest readings.csv");

  const Ledger ledger(path("books"));
  billing::PastLines past(ledger, ledger.size(), {{{kHour}, {kHour + 24}}, {"spans"}},
                          {.recorder = trace::make_digest_recorder});
  std::map<std::string, Hash> latest;
  Remarks remarks;
  for (const int32_t hour : {kHour, kHour + 1}) {
    past.visit({hour}, remarks, [&](std::span<const Line> lines, engine::Evaluator&) {
      for (const Line& line : lines) latest[line.charge->name] = trace::digest_of(line, past.books());
    });
  }
  const auto fold = [&](std::set<uint64_t> positions, const std::set<Hash>& digests = {}) {
    positions.insert(rule);
    Bytes message;
    append_big_endian(message, positions.size(), 8);
    for (const uint64_t position : positions) append_big_endian(message, position, 8);
    for (const Hash& digest : digests) message += digest.view();
    return sha256(message);
  };
  const uint64_t calendar = past.books().catalog().calendar_position();
  EXPECT_EQ(latest["running"], fold({calendar, second}, {fold({}, {fold({first})})}));
  EXPECT_EQ(latest["lagging"], fold({calendar, first, second}, {fold({first})}));
  const Hash constant = fold({});
  const Hash quantity = fold({}, {fold({first}), fold({second}), constant});
  const Hash amount = fold({}, {quantity, constant});
  EXPECT_EQ(latest["daily"], fold({calendar, first}, {amount, quantity, constant}));
}

class Bundles : public MeterTest {
 public:
  Bundles() {
    first_input = size();
    ingest({"A,5", "B,7"});
    stale = size();
    ingest({"A,6"}, "--correct reread");
    ok(
        fmt::format("tieout invoice --period 2010-01-05 && tieout bundle {0} --out signed.bundle && "
                    "tieout bundle {0} --invoice 2010-01-05.v1 --out invoice.bundle",
                    kLineOfA));
  }
  /// The positions of a bundle's leaves.
  static std::set<uint64_t> positions(const Excerpt& excerpt) {
    std::set<uint64_t> found;
    uint64_t next = 0;
    for (const char piece : excerpt.pieces) {
      if (piece == Excerpt::kLeaf) found.insert(next);
      next += piece == Excerpt::kLeaf ? 1 : uint64_t{1} << piece;
    }
    return found;
  }

  uint64_t first_input = 0;
  uint64_t stale = 0;  ///< the size before the correction, which is the correction's position
};

TEST_F(Bundles, NoByteCanChange) {
  for (const char* name : {"signed.bundle", "invoice.bundle"}) {
    const Bytes sound = read(name);
    EXPECT_EQ(evidence::CheckedBundle(sound).lines().at(0).amount.cents(), 6000);
    // The first 26 bytes say what the file is and in which format, so a change there may only be refused.
    for (size_t at = 0; at < 26; ++at)
      EXPECT_THROW(evidence::CheckedBundle(with_bit_flipped(sound, at)), std::runtime_error) << at;
    for (size_t at = 26; at < sound.size(); ++at)
      EXPECT_THROW(evidence::CheckedBundle(with_bit_flipped(sound, at)), CheckFailure) << at;
  }
}

TEST_F(Bundles, AHolderCannotSwapACorrectionForTheValueBeforeIt) {
  const Ledger ledger(path("books"));
  const uint64_t original = ledger.find("readings", TimeRange::all())[0].first;
  for (const char* name : {"signed.bundle", "invoice.bundle"}) {
    evidence::BundleFile bundle = evidence::decode_bundle(read(name));
    std::set<uint64_t> wanted = positions(bundle.excerpt);
    std::erase_if(wanted,
                  [&](uint64_t position) { return ledger.commit_ending_at(position + 1) != nullptr; });
    wanted.insert({original, original + 3});
    bundle.excerpt = extract(ledger, ledger.size(), wanted, {});
    EXPECT_EQ(evidence::CheckedBundle(encode(bundle)).lines().at(0).amount.cents(), 6000);
    wanted.erase(stale);
    bundle.excerpt = extract(ledger, ledger.size(), wanted, {});
    EXPECT_THROW(evidence::CheckedBundle(encode(bundle)), CheckFailure);
  }
}

TEST_F(Bundles, AnInvoicesRootIsWhatTheFormatPageSays) {
  const Ledger ledger(path("books"));
  const Books books(ledger);
  Block block;
  ledger.read(ledger.find(stream::kInvoices, TimeRange::all())[0], block);
  const Secret secret = billing::decode_run(block.events.list()[0]).secret;
  const auto line_hash = [&](uint64_t input, uint64_t cents, std::string_view texts) {
    Bytes uses;
    for (const uint64_t number : {uint64_t{3}, books.catalog().calendar_position(),
                                  books.catalog().versions().back().position, input})
      append_big_endian(uses, number, 8);
    Bytes record;
    append_big_endian(record, kHour, 4);
    append_big_endian(record, cents, 8);
    record.append(sha256(uses).view()).append(texts);
    return leaf_hash(Bytes(sha256({secret.view(), record}).view().substr(0, 16)) + record);
  };
  const Hash both = node_hash(line_hash(stale, 6000, "metered\nA\nA\nNYISO\n6\n10\n"),
                              line_hash(first_input + 1, 7000, "metered\nB\nB\nNYISO\n7\n10\n"));
  const billing::Invoice invoice = billing::decode_invoice(block.events.list()[1]);
  const Period day = billing::decode_run(block.events.list()[0]).scope.period;
  Hashes hours;
  for (Hour hour = day.start; hour < day.end; ++hour) {
    const bool billed = hour.number == static_cast<int32_t>(kHour);
    Bytes leaf;
    append_big_endian(leaf, billed ? 2 : 0, 8);
    hours.push_back(leaf_hash(leaf.append((billed ? both : sha256("")).view())));
  }
  EXPECT_EQ(invoice.hours, (TreeHead{24, tree_root(hours)}));
  EXPECT_THAT(read("invoice.bundle"), Not(HasSubstr(secret.view())));
}

TEST_F(Bundles, AFilingHoldsItsFilesAndNothingElse) {
  const Ledger ledger(path("books"));
  const PrivateKey root = key("root");
  evidence::ManifestWriter writer(path("sound"), ledger, ledger.size(), root);
  writer.add("page.html", "page");
  writer.add("lines/a.bundle", read("invoice.bundle"));
  writer.publish();
  ok("tieout verify sound --trust root.key.pub");
  for (const char* change : {"echo x >> page.html", "rm page.html", "touch lines/more", "rm MANIFEST",
                             "ln -s ../books more", "rm page.html; sed -i /page.html/d MANIFEST"}) {
    ok(fmt::format("rm -rf filing && cp -r sound filing && cd filing && {}", change));
    failed("tieout verify filing");
  }
}

class Exports : public MeterTest {
 public:
  Exports() {
    ingest(many_rows(300));
    ingest({"S0,6"}, "--correct reread");
    ok("tieout export backup");
  }
  void expect_rejected(const std::string& what) const {
    EXPECT_EQ(run("tieout restore backup --ledger restored").status, 1) << what;
    EXPECT_EQ(ok("ls -A | grep restored || true"), "") << what;
    fs::remove_all(path("restored"));
  }
};

TEST_F(Exports, RestoreGivesTheSameLedger) {
  ok("tieout keygen --out other.key");
  EXPECT_THAT(failed("tieout restore backup --ledger restored --trust other.key.pub"),
              HasSubstr("not trusted"));
  ok("tieout restore backup --ledger restored --trust root.key.pub && tieout verify --deep --ledger "
     "restored");
  EXPECT_EQ(read("restored/checkpoint"), read("books/checkpoint"));
  EXPECT_THAT(billed("--ledger restored --subject S0"), ElementsAre("S0 60.00"));
  ok("tieout export again --ledger restored && diff -r backup again");
  EXPECT_EQ(ok("find backup -type f -links +1"), "");
  refused("tieout restore backup");
  refused("tieout export backup");
  ingest({"A,1"}, "--ledger restored");
}

TEST_F(Exports, EveryFileIsChecked) {
  const std::string names = ok("find backup -type f");
  const auto files = split(trim(names), '\n');
  // The checkpoint, three lists, two sources, and five tiles for between 256 and 512 events.
  EXPECT_EQ(files.size(), 11U);
  for (const Path name : files) {
    const Bytes sound = read(name);
    for (const Bytes& altered :
         {with_bit_flipped(sound, 0), with_bit_flipped(sound, sound.size() / 2),
          with_bit_flipped(sound, sound.size() - 1), sound.substr(0, sound.size() - 1), sound + '\0'}) {
      write(name, altered);
      expect_rejected(name);
    }
    fs::remove(path(name));
    expect_rejected(name);
    write(name, sound);
  }
}

TEST_F(Exports, AChangedFormatNumberIsDamageAndNotANewerVersion) {
  const std::string name(trim(ok("ls backup/tile/entries/001.p/*")));
  const Bytes sound = read(name);
  // The last five events: a seal, and the last commit's input, reason, source and seal.
  std::vector<size_t> starts;
  for (size_t at = 0; at < sound.size(); at += 2 + read_big_endian(sound.substr(at, 2))) starts.push_back(at);
  for (const size_t start : std::span(starts).last(5)) {
    write(name, with_bit_flipped(sound, start + 2 + kLeafHeadBytes + 8));
    expect_rejected(std::to_string(start));
  }
}

}  // namespace
}  // namespace tieout::test
