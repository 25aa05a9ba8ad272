#pragma once
// The bytes of a bundle. schemas/bundle.capnp describes each field.

#include "ledger/trust/excerpt.h"
#include "replay/billing/line_record.h"

namespace tieout::evidence {

inline constexpr size_t kMaxBundleBytes = size_t{256} << 20;

struct BundledLine {
  LineId id;
  uint64_t invoice = 0;
  billing::InvoiceProof proof = {};
};

struct BundledOpening {
  Opening opening;
  billing::InvoiceProof proof;
};

struct BundledPairing {
  std::vector<uint64_t> rows;
  std::vector<uint32_t> lines;
  bool is_whole = false;
};

struct Maker {
  PublicKey key;
  Signature signature;
};

struct BundleFile {
  Excerpt excerpt;
  uint64_t as_of = 0;
  std::vector<BundledLine> lines;
  std::optional<Maker> maker;
  uint16_t format = kFirstFormat;  ///< the highest of its events, and 2 if it has openings
  uint64_t statement = 0;
  std::vector<BundledPairing> pairings = {};
  std::vector<BundledOpening> openings = {};

  std::vector<Opening> bare_openings() const;
};

Bytes encode(const BundleFile& bundle);
/// Takes only what encode() writes. Refuses what is no bundle, and throws CheckFailure for a damaged one.
BundleFile decode_bundle(ByteView bytes);

}  // namespace tieout::evidence
