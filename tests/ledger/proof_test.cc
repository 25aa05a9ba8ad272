// The proof core and the bytes of events, held against the standards' own definitions.

#include <random>
#include "ledger/base/lanes.h"
#include "ledger/export/tiles.h"
#include "ledger/format/codec.h"
#include "ledger/proof/hash_batch.h"
#include "ledger/proof/outside_signature.h"
#include "ledger/trust/attestation.h"
#include "replay/billing/line_record.h"
#include "replay/core/cells.h"
#include "tests/ledger/scratch.h"

namespace tieout::test {
namespace {

using namespace std::string_literals;

Bytes hex_bytes(std::string_view text) { return from_hex(text).value(); }

Hash spoiled(Hash hash) {
  hash.bytes[7] ^= 1;
  return hash;
}

/// RFC 6962 section 2.1, word for word.
namespace rfc {
using Data = std::span<const Bytes>;

size_t split(size_t n) {
  size_t k = 1;
  while (2 * k < n) k *= 2;
  return k;
}

Hash mth(Data d) {
  if (d.empty()) return sha256("");
  if (d.size() == 1) return sha256("\0"s + d[0]);
  const size_t k = split(d.size());
  return sha256({"\1", mth(d.first(k)).view(), mth(d.subspan(k)).view()});
}

Hashes path(size_t m, Data d) {
  if (d.size() == 1) return {};
  const size_t k = split(d.size());
  Hashes hashes = m < k ? path(m, d.first(k)) : path(m - k, d.subspan(k));
  hashes.push_back(mth(m < k ? d.subspan(k) : d.first(k)));
  return hashes;
}

Hashes subproof(size_t m, Data d, bool b) {
  if (m == d.size()) return b ? Hashes() : Hashes{mth(d)};
  const size_t k = split(d.size());
  Hashes hashes = m <= k ? subproof(m, d.first(k), b) : subproof(m - k, d.subspan(k), false);
  hashes.push_back(mth(m <= k ? d.subspan(k) : d.first(k)));
  return hashes;
}
}  // namespace rfc

/// Each hash spoiled, each one left out, and one too many.
std::vector<Hashes> wrong_proofs(const Hashes& proof) {
  std::vector<Hashes> wrong{proof};
  wrong[0].push_back(sha256("more"));
  for (size_t i = 0; i < proof.size(); ++i) {
    wrong.emplace_back(proof)[i] = spoiled(proof[i]);
    Hashes& shorter = wrong.emplace_back(proof);
    shorter.erase(shorter.begin() + static_cast<ptrdiff_t>(i));
  }
  return wrong;
}

class Tree : public ::testing::Test {
 public:
  static constexpr size_t kLeaves = 70;
  Tree() {
    for (size_t i = 0; i < kLeaves; ++i) hashes.push_back(leaf_hash(data.emplace_back(i, 'x')));
  }
  rfc::Data first(size_t size) const { return std::span(data).first(size); }
  TreeHead head(size_t size) const { return {size, rfc::mth(first(size))}; }
  NodeReader nodes() const {
    return
        [this](NodeId id) { return tree_root(std::span(hashes).subspan(id.first(), id.end() - id.first())); };
  }

  std::vector<Bytes> data;
  Hashes hashes;
};

TEST(Sha256, GivesTheAnswersOfFips180) {
  EXPECT_EQ(to_hex(sha256("").view()), "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");
  EXPECT_EQ(to_hex(sha256({"a", "bc"}).view()),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  for (size_t size = 0; size < 260; ++size) {
    Bytes room(size + kPaddingRoom, 'q');
    EXPECT_EQ(sha256_padding_in_place(room.data(), size), sha256(Bytes(size, 'q'))) << size;
  }
}

TEST_F(Tree, EveryWayToTheRootAgreesWithTheRfc) {
  Frontier frontier;
  for (size_t size = 0; size < kLeaves; frontier.append(hashes[size++])) {
    const Hash root = head(size).root;
    EXPECT_EQ(frontier.root(), root) << size;
    EXPECT_EQ(root_at(size, nodes()), root) << size;
    EXPECT_EQ(tree_root(std::span(hashes).first(size)), root) << size;
    Frontier resumed = frontier;
    for (const Subtree& subtree : reduce(size, std::span(hashes).subspan(size), 3))
      resumed.append(subtree, nullptr);
    EXPECT_EQ(resumed.root(), head(kLeaves).root) << size;
  }
}

TEST_F(Tree, EveryLeafIsProvedAtEverySizeAndNothingElseIs) {
  for (size_t size = 1; size <= kLeaves; ++size) {
    const TreeHead tree = head(size);
    for (size_t i = 0; i < size; ++i) {
      SCOPED_TRACE(fmt::format("leaf {} of {}", i, size));
      const InclusionProof proof = prove_inclusion(i, size, nodes());
      ASSERT_EQ(proof.hashes, rfc::path(i, first(size)));
      ASSERT_TRUE(check_inclusion(proof, i, hashes[i], tree));
      ASSERT_FALSE(check_inclusion(proof, i, spoiled(hashes[i]), tree));
      ASSERT_FALSE(check_inclusion(proof, i, hashes[i], {size, spoiled(tree.root)}));
      ASSERT_FALSE(check_inclusion(proof, i, hashes[i], {2 * size, tree.root}));
      for (const uint64_t other : {i - 1, i + 1, i + size})
        ASSERT_FALSE(check_inclusion(proof, other, hashes[i], tree));
      for (const Hashes& wrong : wrong_proofs(proof.hashes))
        ASSERT_FALSE(check_inclusion({wrong}, i, hashes[i], tree));
    }
  }
}

TEST_F(Tree, EveryPrefixIsProvedAtEverySizeAndNothingElseIs) {
  for (size_t size = 0; size <= kLeaves; ++size) {
    const TreeHead tree = head(size);
    for (size_t m = 0; m <= size; ++m) {
      SCOPED_TRACE(fmt::format("from {} to {}", m, size));
      const TreeHead old = head(m);
      const ConsistencyProof proof = prove_consistency(m, size, nodes());
      ASSERT_EQ(proof.hashes, m == 0 ? Hashes() : rfc::subproof(m, first(size), true));
      ASSERT_TRUE(check_consistency(proof, old, tree));
      ASSERT_FALSE(check_consistency(proof, {m, spoiled(old.root)}, tree));
      ASSERT_EQ(check_consistency(proof, tree, old), m == size);
      // Every tree extends the empty one.
      ASSERT_EQ(check_consistency(proof, old, {size, spoiled(tree.root)}), m == 0 && size != 0);
      for (const Hashes& wrong : wrong_proofs(proof.hashes))
        ASSERT_FALSE(check_consistency({wrong}, old, tree));
    }
  }
}

/// Test 1 of RFC 8032 section 7.1.
PrivateKey rfc_key() {
  return PrivateKey::from_seed(codec::present(
      Secret::from(hex_bytes("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60"))));
}
Bytes rfc_public() { return hex_bytes("d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"); }
Bytes id_of(const std::string& name, char type) {
  return Bytes(sha256(name + "\n" + type + rfc_public()).view().substr(0, 4));
}

TEST(Keys, SignAsRfc8032Says) {
  EXPECT_EQ(rfc_key().public_key().tagged(), "\1" + rfc_public());
  EXPECT_EQ(to_hex(rfc_key().sign("").view()),
            "e5564300c360ac729086e2cc806e828a84877f1eb8e5d974d873e06522490155"
            "5fb8821590a33bacc61e39701cf9b46bd25bf5f0595bbe24655141438e7a100b");
  EXPECT_TRUE(rfc_key().public_key().verifies("", rfc_key().sign("")));
  EXPECT_FALSE(rfc_key().public_key().verifies("x", rfc_key().sign("")));
}

TEST(Keys, OneForWhichAnyoneCanSignIsNoKey) {
  const Bytes neutral = "\1" + Bytes(31, '\0');
  const PublicKey weak(codec::present(PublicKey::Raw::from(neutral)));
  EXPECT_FALSE(PublicKey::from_tagged(weak.tagged()));
  EXPECT_FALSE(PublicKey::from_pem(weak.pem()));
  EXPECT_FALSE(PublicKey::from_tagged("\1" + Bytes(31, '\0') + "\x80"));
  EXPECT_FALSE(PublicKey::from_tagged("\2" + rfc_public()));
  EXPECT_EQ(PublicKey::from_pem(rfc_key().public_key().pem()), rfc_key().public_key());
}

TEST(Notes, AreSpeltAsC2spSaysAndNoByteCanChange) {
  const NoteSigner signer{"a.example", rfc_key().public_key()};
  Note note("one\n\ntwo\n");
  note.sign(signer.name, rfc_key());
  const std::string whole = note.to_string();
  EXPECT_EQ(whole, "one\n\ntwo\n\n\xE2\x80\x94 a.example " +
                       to_base64(id_of("a.example", 1).append(rfc_key().sign("one\n\ntwo\n").view())) + "\n");
  EXPECT_EQ(signer.verifier_key(),
            "a.example+" + to_hex(id_of("a.example", 1)) + "+" + to_base64("\1" + rfc_public()));
  const auto opens = [&](const std::string& text) {
    const auto parsed = Note::parse(text);
    return parsed && parsed->signed_by(signer);
  };
  EXPECT_TRUE(opens(whole));
  for (size_t at = 0; at < whole.size(); ++at) {
    EXPECT_FALSE(opens(with_bit_flipped(whole, at))) << at;
    EXPECT_FALSE(opens(whole.substr(0, at))) << at;
  }
  EXPECT_FALSE(note.signed_by({"b.example", signer.key}));
  note.sign("b.example", PrivateKey::generate());
  EXPECT_TRUE(opens(note.to_string()));
  note.add_signature(signer, rfc_key().sign("another text\n"));
  EXPECT_FALSE(opens(note.to_string()));
}

TEST(Notes, MalformedOnesAreNotParsed) {
  const std::string line = "\u2014 n AAAAAAA=\n";
  std::string hundred;
  for (int i = 0; i < 100; ++i) hundred += line;
  EXPECT_TRUE(Note::parse("t\n\n" + hundred));
  for (const std::string& text :
       Strings{"t\n\n" + hundred + line, "t\n\n", "t\n" + line, "t\r\n\n" + line, "t\t\n\n" + line,
               "\xFF\n\n" + line, "t\n\n- n AAAAAAA=\n", "t\n\n\u2014 n+m AAAAAAA=\n",
               "t\n\n\u2014 n\u00A0m AAAAAAA=\n", "t\n\n\u2014 n AAAAAAA\n", "t\n\n\u2014 n AAAAAAB=\n",
               "t\n\n\u2014 n AAAAAA==\n", Bytes(kMaxNoteBytes, 't') + "\n\n" + line}) {
    EXPECT_FALSE(Note::parse(text)) << text.substr(0, 40);
  }
}

TEST(Checkpoints, HaveOneSpelling) {
  const std::string root = "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=\n";
  const Checkpoint checkpoint{"o", {12, sha256("")}};
  EXPECT_EQ(checkpoint.text(), "o\n12\n" + root);
  EXPECT_EQ(Checkpoint::parse("o\n12\n" + root + "an extension\n"), checkpoint);
  for (const std::string& text : Strings{
           "o\n012\n" + root, "o\n+12\n" + root, "o\n-1\n" + root, "\n12\n" + root, "o\n12\n" + root + "\n",
           "o\n18446744073709551616\n" + root, "o\n12\nAAAA\n", "o\n12\n" + root.substr(0, 44)}) {
    EXPECT_FALSE(Checkpoint::parse(text)) << text;
  }
}

TEST(Cosignatures, AreSpeltAsC2spSaysAndAreNotSignatures) {
  Note note("o\n1\nroot\n");
  note.cosign("w", rfc_key(), 0x01020304);
  const Bytes payload = (id_of("w", 4) + "\0\0\0\0\1\2\3\4"s)
                            .append(rfc_key().sign("cosignature/v1\ntime 16909060\no\n1\nroot\n").view());
  const auto with = [](const Bytes& bytes) {
    return codec::present(Note::parse("o\n1\nroot\n\n\u2014 w " + to_base64(bytes) + "\n"));
  };
  EXPECT_EQ(note.to_string(), with(payload).to_string());
  EXPECT_EQ(codec::present(note.cosigned_by(rfc_key().public_key())).posix_seconds, 16'909'060U);
  for (size_t at = 0; at < payload.size(); ++at)
    EXPECT_FALSE(with(with_bit_flipped(payload, at)).cosigned_by(rfc_key().public_key())) << at;
  EXPECT_FALSE(note.signed_by({"w", rfc_key().public_key()}));
  EXPECT_FALSE(note.cosigned_by(PrivateKey::generate().public_key()));
}

TEST(Attestations, CoverTheNameTheBytesTheTimeAndTheOptions) {
  const std::string note =
      sign_attestation({rfc_key().public_key(), "a.csv", sha256(""), {"zone=UTC"}, 99}, rfc_key());
  EXPECT_THAT(note, ::testing::StartsWith(
                        "tieout signed file v1\na.csv\n47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=\n" +
                        to_base64("\1" + rfc_public()) + "\n99\nzone=UTC\n\n\u2014 tieout-file "));
  EXPECT_THAT(codec::present(open_attestation(note)).options, ElementsAre("zone=UTC"));
  for (size_t at = 0; at < note.size(); ++at)
    EXPECT_FALSE(open_attestation(with_bit_flipped(note, at))) << at;
}

TEST(InputEvents, AreLaidOutAsCapnProtoDoes) {
  for (size_t length = 1; length <= 25; ++length) {
    // Zeros test that Cap'n Proto trims nothing.
    const Bytes values(length, length % 2 == 0 ? '\0' : 'c');
    for (const InputEvent& input : {InputEvent{0, 0, 0, 1, values}, InputEvent{2, -5, 3, 44, values},
                                    InputEvent{UINT32_MAX, INT32_MAX, UINT32_MAX, UINT64_MAX, values}}) {
      const Bytes expected = codec::encode([&](schema::Event::Builder event) {
        auto out = event.initInput();
        out.setRow(input.row);
        out.setTime(input.time);
        out.setSource(input.source);
        out.setDefinition(input.definition);
        out.setCells(codec::data(values));
      });
      Bytes ours;
      encode_input(input, ours);
      ASSERT_EQ(to_hex(ours), to_hex(expected));
      const InputEvent back = decode_input({0, expected});
      EXPECT_EQ(std::tie(back.row, back.time, back.source, back.definition, back.cells),
                std::tie(input.row, input.time, input.source, input.definition, input.cells));
      EXPECT_THROW(decode_input({0, expected + Bytes(8, '\0')}), Damage);
      EXPECT_THROW(decode_input({0, expected.substr(0, expected.size() - 8)}), Damage);
    }
  }
}

TEST(Cells, AreTheBytesThatTheFormatPageWorksOut) {
  Bytes bytes;

  cells::put_number(bytes, Decimal(2830, 2));  // 283 tenths: 566 * 16 + 1 = 9057 = 70 * 128 + 97
  cells::put_number(bytes, Decimal(-121, 2));  // 241 * 16 + 2 = 3858 = 30 * 128 + 18
  cells::put_number(bytes, Decimal(0, 2));
  EXPECT_EQ(to_hex(cells::Encoder().encode(Table(), "WEST", std::array{cells::RowView{bytes}})),
            "045745535401e146921e00");
}

TEST(LineRecords, RoundQuantityAndRateToSixDecimals) {
  OwnedLine line{{"charge", "A:B", {-2}}, "rule", "payer", "payee", Money::from_cents(258),
                 Decimal(-12'345'675, 7), {}};
  const Bytes head = hex_bytes("fffffffe0000000000000102") + Bytes(32, '\0') + "charge\nA:B\npayer\npayee\n";
  EXPECT_EQ(billing::line_record(line, {}), head + "-1.234568\n\n");
  line.quantity = Decimal(-4, 7);
  line.rate = Decimal(2500, 2);
  EXPECT_EQ(billing::line_record(line, {}), head + "0\n25\n");
}

TEST(Leaves, AreThePreviousHashTheSaltAndTheEvent) {
  // AES-256 under the zero key of the blocks 0 and 1, as in test cases 13 and 14 of the GCM specification.
  const Bytes first = Bytes(32, '\0') + hex_bytes("dc95c078a2408989ad48a21492842087") + "one";
  const Bytes second =
      Bytes(sha256("\0"s + first).view()) + hex_bytes("530f8afbc74536b9a963b4f1c4cb738b") + "two";
  Leaves leaves;
  leaves.add("one");
  leaves.add("two");
  Hashes hashes;
  leaves.hash(hashes);
  EXPECT_EQ(hashes, (Hashes{sha256("\0"s + first), sha256("\0"s + second)}));
}

TEST(Leaves, WaypointsNeverChangeAHashAndAFalseOneIsFound) {
  std::mt19937 random(2);
  for (const size_t count : {127UL, 128UL, 143UL, 1000UL}) {
    Leaves leaves{7, sha256("before"), {}, 0, {}};
    for (size_t i = 0; i < count; ++i) leaves.add(Bytes(random() % 300, static_cast<char>(i)));
    Hashes chain;
    leaves.for_each_leaf([&](uint64_t, ByteView leaf, const Hash&) { chain.push_back(leaf_hash(leaf)); });
    Bytes record;
    pack_block(leaves, chain, record);
    Hashes hashes;
    const auto changed_leaf = [&](ByteView bytes) {
      unpack_block(7, bytes, leaves);
      leaves.hash(hashes);
      EXPECT_EQ(hashes, chain);
      EXPECT_EQ(leaves.closing(), chain.back());
      return first_changed_leaf(bytes, leaves, hashes);
    };
    EXPECT_FALSE(changed_leaf(record));
    ASSERT_EQ(leaves.waypoints.size(), count < 128 ? 0U : 15U);
    for (size_t i = 1; count >= 128 && i <= 15; ++i) {
      Bytes spoiled_record = record;
      spoiled_record[record.size() - 32 * (16 - i)] ^= 1;
      EXPECT_EQ(changed_leaf(spoiled_record), 7 + i * count / 16 - 1);
    }
    EXPECT_THROW(unpack_block(7, record + "x", leaves), Damage);
    // A changed leaf cannot hide behind the true waypoint that follows it.
    changed_leaf(record);
    leaves.secret.bytes[0] ^= 1;
    leaves.hash(hashes);
    EXPECT_NE(hashes.back(), chain.back());
    EXPECT_EQ(leaves.closing(), hashes.back());
    changed_leaf(record);
    leaves.opening = spoiled(leaves.opening);
    leaves.hash(hashes);
    EXPECT_NE(hashes.back(), chain.back());
    EXPECT_EQ(leaves.closing(), hashes.back());
  }
}

TEST(Leaves, EachStretchIsHashedRightWhateverTheLengthsBesideIt) {
  if (!has_lanes()) GTEST_SKIP() << "this processor has no lanes";
  std::mt19937 random(3);
  const auto any_bytes = [&](size_t size) {
    Bytes bytes(size, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    return bytes;
  };
  for (const size_t count : {16UL, 17UL, 31UL, 300UL, 1001UL}) {
    // Every length across five blocks, then mixed ones.
    Strings events(count);
    for (size_t i = 0; i < count; ++i)
      events[i] = any_bytes(count == 300 ? i : i == 5 ? 65'000 : random() % 150);
    const Bytes salts = any_bytes(kSaltBytes * count);
    StretchHashes befores;
    StretchHashes lasts;
    Hashes expected;
    for (size_t stretch = 0; stretch < kStretches; ++stretch) {
      Hash& hash = lasts[stretch] = befores[stretch] = sha256(any_bytes(9));
      for (size_t i = stretch * count / 16; i < (stretch + 1) * count / 16; ++i)
        expected.push_back(hash = leaf_hash(Bytes(hash.view()) + salts.substr(16 * i, 16) + events[i]));
    }
    const std::vector<ByteView> views(events.begin(), events.end());
    Hashes all(count);
    EXPECT_EQ(hash_stretches(befores, salts, views, all), lasts);
    EXPECT_EQ(all, expected);
    EXPECT_EQ(hash_stretches(befores, salts, views, {}), lasts);
  }
}

TEST(Leaves, ALongEventIsSplitAndJoined) {
  const Bytes last = encode(Reason{"last"});
  // An input has 40 bytes before its cells, and a leaf has room for 65,535 - 48 = 65,487.
  for (const auto& [length, parts] :
       std::map<size_t, uint32_t>{{65'440, 1}, {65'441, 2}, {129'960, 2}, {129'961, 3}}) {
    Bytes event;
    encode_input({1, 2, 3, 4, Bytes(length, 'c')}, event);
    Leaves leaves;
    leaves.first = 10;
    leaves.add(event);
    leaves.add(last);
    EXPECT_EQ(leaves.count, parts + 1);
    leaves.for_each_leaf([](uint64_t, ByteView leaf, const Hash&) { EXPECT_LE(leaf.size(), 65'535U); });
    Events events;
    events.assign(leaves);
    ASSERT_EQ(events.list().size(), 2U);
    EXPECT_TRUE(events.list()[0].bytes == event);
    EXPECT_EQ(events.list()[0].position, 10U);
    EXPECT_EQ(events.list()[1].position, 10 + parts);
  }
}

TEST(Leaves, PartsThatAreIncompleteOrOutOfOrderAreDamage) {
  using Parts = std::vector<std::pair<uint32_t, uint32_t>>;
  for (const Parts& parts :
       {Parts{{0, 2}}, Parts{{1, 2}, {0, 2}}, Parts{{0, 2}, {0, 2}}, Parts{{0, 2}, {1, 3}},
        Parts{{0, 3}, {2, 3}, {1, 3}}, Parts{{0, 1}}, Parts{{0, 0}}}) {
    Leaves leaves;
    for (const auto& [index, count] : parts) leaves.add(encode(Part{index, count, "bytes"}));
    Events events;
    EXPECT_THROW(events.assign(leaves), Damage);
  }
}

TEST(Tiles, AreNamedAndCutAsC2spSays) {
  EXPECT_EQ(tile_path("0", 1'234'067, 256), "tile/0/x001/x234/067");
  std::map<std::string, size_t> sizes;
  TileMaker maker([&](const std::string& name, ByteView bytes) { sizes[name] = bytes.size(); });
  for (int i = 0; i < 70'000; ++i) maker.add("e", {});
  maker.finish();
  // 70,000 = 273 * 256 + 112, and 273 = 256 + 17.
  EXPECT_EQ(sizes.size(), 274U + 274 + 2 + 1);
  EXPECT_EQ(sizes["tile/0/272"], 8192U);
  EXPECT_EQ(sizes["tile/entries/273.p/112"], 112U * 3);
  EXPECT_EQ(sizes["tile/1/001.p/17"], 17U * 32);
  EXPECT_EQ(sizes["tile/2/000.p/1"], 32U);
}

TEST(HashBatch, GivesEachMessageItsOwnHashWhateverItsNeighbours) {
  std::mt19937 random(1);
  HashBatch batch;
  for (const size_t count : {0UL, 1UL, 15UL, 16UL, 17UL, 33UL, 300UL, 1000UL}) {
    batch.clear();
    Hashes expected;
    for (size_t i = 0; i < count; ++i) {
      // Every length across four blocks, then mixed ones.
      Bytes message(count == 300 ? i : random() % (i % 7 == 0 ? 2000 : 130), '\0');
      for (char& byte : message) byte = static_cast<char>(random());
      batch.finish(std::ranges::copy(message, batch.start(message.size())).out);
      expected.push_back(sha256(message));
    }
    EXPECT_TRUE(std::ranges::equal(batch.hashes(), expected)) << count;
  }
}

TEST(OutsideSignatures, AnAgentsAnswerCountsOnlyIfItIsWholeAndPlainEd25519) {
  const PrivateKey key = PrivateKey::from_seed({});
  const Signature signature = key.sign("m");
  const Bytes answer = "\x0E\0\0\0\x53\0\0\0\x0Bssh-ed25519\0\0\0\x40"s.append(signature.view());
  EXPECT_EQ(ssh_agent::signature_in(answer), signature);
  for (size_t size = 0; size < answer.size(); ++size)
    EXPECT_FALSE(ssh_agent::signature_in(answer.substr(0, size)));
  EXPECT_FALSE(ssh_agent::signature_in(replace_all(answer, "ssh-", "sk--")));

  const Bytes blob = "\0\0\0\x33\0\0\0\x0Bssh-ed25519\0\0\0\x20"s.append(key.public_key().raw().view());
  EXPECT_EQ(ssh_agent::sign_request(key.public_key(), "m"), "\x0D" + blob + "\0\0\0\x01m\0\0\0\0"s);
  const Bytes other = "\0\0\0\x01x"s;
  EXPECT_TRUE(ssh_agent::lists("\x0C\0\0\0\x02"s + other + other + blob + other, key.public_key()));
  // Here it is only another key's comment.
  EXPECT_FALSE(ssh_agent::lists("\x0C\0\0\0\x01"s + other + blob, key.public_key()));
}

}  // namespace
}  // namespace tieout::test
