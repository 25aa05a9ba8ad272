#pragma once
// The frozen bytes of an invoice's lines and openings, which docs/formats.md specifies.

#include "ledger/format/block.h"
#include "replay/engine/settlement.h"

namespace tieout::billing {

using LineSalt = FixedBytes<kSaltBytes, struct LineSaltMeaning>;

/// `uses` is the line's trace::digest_of().
Bytes line_record(const OwnedLine& line, const Hash& uses);
/// The same, into at least record_room() bytes. Returns the end.
char* write_record(char* out, std::string_view charge, const Line& line, Hour start, const Hash& uses);
inline size_t record_room(std::string_view charge, const Line& line) {
  return charge.size() + line.subject.size() + line.payer.size() + line.payee.size() + 2 * Decimal::kMaxText +
         2 * Hash::kSize;
}
Bytes opening_record(const Opening& opening);

/// A salt keeps the holder of one record's proof from guessing its neighbours.
Hash record_leaf(const LineSalt& salt, ByteView record);
/// `records` is the tree over one hour's record_leaf()s.
Hash hour_leaf(const TreeHead& records);

/// Where a record stands under an invoice's root.
struct InvoiceProof {
  LineSalt salt = {};
  uint64_t index = 0;
  InclusionProof proof = {};
  TreeHead hour = {};
  uint64_t hour_index = 0;
  InclusionProof hour_proof = {};

  /// `hours` is the invoice's tree.
  [[nodiscard]] bool holds(ByteView record, const TreeHead& hours) const;
};

}  // namespace tieout::billing
