#pragma once
// Which events each line used, for whole periods at a time.

#include "ledger/proof/hash_batch.h"
#include "replay/engine/settlement.h"

namespace tieout::trace {

/// Records all that lines use, for digest_of().
std::unique_ptr<engine::Recorder> make_digest_recorder();
/// Binds a line to its inputs, rule versions and calendar. Invoices sign it, so docs/formats.md fixes it.
Hash digest_of(const Line& line, const Books& books);
/// For each line, the message whose hash is its digest_of().
void add_digest_messages(std::span<const Line> lines, const Books& books, HashBatch& batch);
/// For a Ref of an engine::Carried, under that recorder.
const Hash& digest_of_carried(engine::Ref ref);

/// Records only some inputs, for watched_by().
using InputTest = std::function<bool(const engine::Row&)>;
std::unique_ptr<engine::Recorder> make_watch_recorder(InputTest is_watched);
/// In ledger order.
std::vector<uint64_t> watched_by(const Line& line);

/// Records just enough for latest_input().
std::unique_ptr<engine::Recorder> make_latest_recorder();
/// The position of the last recorded input that a line used; 0 if it used none.
inline uint64_t latest_input(const Line& line) { return std::ranges::max(line.refs); }

}  // namespace tieout::trace
