// Bundles. Few changed ones pass their proofs, so each leaf is also given straight to its decoder.

#include "replay/evidence/checked_bundle.h"

#include "replay/billing/records.h"
#include "replay/core/cells.h"
#include "replay/evidence/signed_lines.h"
#include "tests/fuzz/target.h"

namespace tieout::fuzz {
namespace {

void decode(const EventView& event) {
  static const Table table{
      "t",
      Grain::interval,
      {{"k", ColumnKind::text, true, false, {}, {}}, {"n", ColumnKind::number, false, true, {}, {}}}};
  switch (kind_of(event)) {
    case Kind::input: cells::to_text(decode_input(event).cells, table, 1, 0); break;
    case Kind::seal: decode_seal(event); break;
    case Kind::source: decode_source(event); break;
    case Kind::calendar: decode_calendar(event); break;
    case Kind::table: decode_table(event); break;
    case Kind::rule: decode_rule(event); break;
    case Kind::timestamp: decode_timestamp(event); break;
    case Kind::invoice: billing::decode_invoice(event); break;
    default: decode_key_change(event);
  }
}

}  // namespace

void try_input(ByteView bytes) {
  const evidence::BundleFile file = evidence::decode_bundle(bytes);
  for (const Bytes& leaf : file.excerpt.leaves) {
    try {
      decode({uint64_t{1} << 20, ByteView(leaf).substr(std::min(leaf.size(), kLeafHeadBytes))});
    } catch (const CheckFailure&) {
      continue;
    }
  }
  // Likewise the openings, which an issuer can sign whatever they say.
  if (!file.openings.empty() && !file.lines.empty()) {
    const CheckedExcerpt events(file.excerpt, file.as_of);
    const Books books(events, {}, file.bare_openings());
    evidence::Recomputer(books).line(file.lines[0].id);
  }
  const evidence::CheckedBundle checked(bytes);
  require(checked.lines().size() + checked.pairings().size() > 0, "a bundle that holds has a line or a row");
}

}  // namespace tieout::fuzz
