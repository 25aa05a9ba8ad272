#include "replay/evidence/bundle_file.h"

#include "ledger/format/codec.h"
#include "schemas/bundle.capnp.h"

namespace tieout::evidence {
namespace {

constexpr ByteView kMagic{"tieout bundle\n\0\0", 16};

/// Of a line or an opening.
template <typename Reader>
billing::InvoiceProof read_proof(Reader in) {
  return {codec::fixed<billing::LineSalt>(in.getSalt()),
          in.getIndex(),
          {codec::present(split_hashes(codec::view(in.getProof())))},
          {in.getHourLines(), codec::fixed<Hash>(in.getHourRoot())},
          in.getHourIndex(),
          {codec::present(split_hashes(codec::view(in.getHourProof())))}};
}

template <typename Builder>
void write_proof(const billing::InvoiceProof& proof, Builder out) {
  out.setIndex(proof.index);
  out.setSalt(codec::data(proof.salt.view()));
  out.setProof(codec::data(join_hashes(proof.proof.hashes)));
  out.setHourLines(proof.hour.size);
  out.setHourRoot(codec::data(proof.hour.root.view()));
  out.setHourIndex(proof.hour_index);
  out.setHourProof(codec::data(join_hashes(proof.hour_proof.hashes)));
}

void write_openings(const BundleFile& bundle, schema::Bundle::Builder out) {
  auto openings = out.initOpenings(codec::count(bundle.openings));
  for (unsigned i = 0; i < openings.size(); ++i) {
    const auto& [opening, proof] = bundle.openings[i];
    openings[i].setValue(codec::text(opening.value));
    openings[i].setKey(codec::data(opening.key));
    openings[i].setStart(opening.start.number);
    openings[i].setText(codec::text(opening.text));
    openings[i].setDigest(codec::data(opening.uses.view()));
    write_proof(proof, openings[i]);
  }
}

BundleFile read(schema::Bundle::Reader in) {
  if (in.getFormat() > kLatestFormat) written_by_newer_version("this bundle");
  BundleFile bundle{{Bytes(codec::view(in.getPieces())),
                     codec::present(split_hashes(codec::view(in.getSubtrees()))),
                     {},
                     {}},
                    in.getAsOf(),
                    {},
                    {}};
  if (in.getFormat() < kFirstFormat) throw codec::Malformed();
  bundle.format = in.getFormat();
  for (const auto leaf : in.getLeaves()) bundle.excerpt.leaves.emplace_back(codec::view(leaf));
  for (ByteView rest = codec::view(in.getSignatures()); !rest.empty(); rest.remove_prefix(Signature::kSize)) {
    bundle.excerpt.signatures.push_back(codec::present(Signature::from(rest.substr(0, Signature::kSize))));
  }
  if (in.hasMaker())
    bundle.maker = Maker{codec::key(in.getMaker()), codec::fixed<Signature>(in.getSignature())};
  for (const auto line : in.getLines()) {
    BundledLine& out = bundle.lines.emplace_back(
        BundledLine{{codec::string(line.getCharge()), codec::string(line.getSubject()), {line.getStart()}}});
    if (bundle.maker) continue;
    out = {out.id, line.getInvoice(), read_proof(line)};
  }
  for (const auto one : in.getOpenings()) {
    if (bundle.maker) throw codec::Malformed();
    bundle.openings.push_back({{{one.getStart()},
                                codec::string(one.getValue()),
                                Bytes(codec::view(one.getKey())),
                                codec::string(one.getText()),
                                codec::fixed<Hash>(one.getDigest())},
                               read_proof(one)});
  }
  if (!bundle.maker || bundle.format < 2 || in.getStatement() == 0) return bundle;
  bundle.statement = in.getStatement();
  for (const auto pairing : in.getPairings()) {
    BundledPairing& out = bundle.pairings.emplace_back(BundledPairing{{}, {}, pairing.getWhole()});
    for (const uint64_t row : pairing.getRows()) out.rows.push_back(row);
    for (const uint32_t line : pairing.getLines()) out.lines.push_back(line);
  }
  return bundle;
}

void write_pairings(const BundleFile& bundle, schema::Bundle::Builder out) {
  out.setStatement(bundle.statement);
  auto pairings = out.initPairings(codec::count(bundle.pairings));
  for (unsigned i = 0; i < pairings.size(); ++i) {
    const BundledPairing& pairing = bundle.pairings[i];
    pairings[i].setRows({pairing.rows.data(), pairing.rows.size()});
    pairings[i].setLines({pairing.lines.data(), pairing.lines.size()});
    pairings[i].setWhole(pairing.is_whole);
  }
}

}  // namespace

std::vector<Opening> BundleFile::bare_openings() const {
  std::vector<Opening> bare;
  bare.reserve(openings.size());
  for (const BundledOpening& one : openings) bare.push_back(one.opening);
  return bare;
}

Bytes encode(const BundleFile& bundle) {
  return Bytes(kMagic) + codec::encode_message<schema::Bundle>([&](schema::Bundle::Builder out) {
           const Excerpt& excerpt = bundle.excerpt;
           out.setFormat(bundle.format);
           out.setPieces(codec::data(excerpt.pieces));
           out.setSubtrees(codec::data(join_hashes(excerpt.subtrees)));
           auto leaves = out.initLeaves(codec::count(excerpt.leaves));
           for (unsigned i = 0; i < leaves.size(); ++i) leaves.set(i, codec::data(excerpt.leaves[i]));
           Bytes signatures;
           for (const Signature& signature : excerpt.signatures) signatures += signature.view();
           out.setSignatures(codec::data(signatures));
           out.setAsOf(bundle.as_of);
           auto lines = out.initLines(codec::count(bundle.lines));
           for (unsigned i = 0; i < lines.size(); ++i) {
             const BundledLine& line = bundle.lines[i];
             lines[i].setCharge(codec::text(line.id.charge));
             lines[i].setSubject(codec::text(line.id.subject));
             lines[i].setStart(line.id.start.number);
             if (bundle.maker) continue;
             lines[i].setInvoice(line.invoice);
             write_proof(line.proof, lines[i]);
           }
           if (!bundle.openings.empty()) write_openings(bundle, out);
           if (!bundle.maker) return;
           out.setMaker(codec::data(bundle.maker->key.tagged()));
           out.setSignature(codec::data(bundle.maker->signature.view()));
           if (bundle.statement != 0) write_pairings(bundle, out);
         });
}

BundleFile decode_bundle(ByteView bytes) {
  if (!bytes.starts_with(kMagic)) refuse("this is not a bundle. Give a file that `tieout bundle` made.");
  auto bundle = codec::decode_message<schema::Bundle>(bytes.substr(kMagic.size()), read);
  // Encoding it again leaves no unused bit that could change unnoticed.
  if (!bundle || encode(*bundle) != bytes)
    fail_check("the bundle is damaged: its bytes are not as they were written. Ask for another copy.");
  return std::move(*bundle);
}

}  // namespace tieout::evidence
