#pragma once
// The frozen bytes of an invoice's line, which docs/formats.md specifies.

#include "ledger/format/block.h"
#include "replay/engine/settlement.h"

namespace tieout::billing {

using LineSalt = FixedBytes<kSaltBytes, struct LineSaltMeaning>;

/// `uses` is the line's trace::digest_of().
Bytes line_record(const OwnedLine& line, const Hash& uses);
/// Keeps the holder of one line's proof from guessing its neighbours.
LineSalt line_salt(const Secret& secret, ByteView record);
Hash line_leaf(const LineSalt& salt, ByteView record);
/// `lines` is the tree over one hour's line_leaf()s.
Hash hour_leaf(const TreeHead& lines);

}  // namespace tieout::billing
