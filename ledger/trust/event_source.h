#pragma once
// Checked events, from a ledger or from a bundle. The replay engine reads through this and nothing else.

#include "ledger/format/block.h"
#include "ledger/trust/authority.h"

namespace tieout {

/// Where a block is and what it must hash to, as a signed seal has it.
struct BlockRef {
  uint64_t first = 0;
  uint64_t count = 0;
  TimeRange range;
  Hash opening;
  Hash closing;
  std::string_view stream;  ///< owned by the source; empty for a block list or a seal
};

struct Block {
  Leaves leaves;
  Events events;
};

/// All members may be called from several threads at once. Whatever reads can throw Damage.
class EventSource {
 public:
  virtual ~EventSource() = default;

  /// The stream's blocks that may hold events in `range`, in ledger order.
  virtual std::vector<BlockRef> find(std::string_view stream, TimeRange range) const = 0;
  /// Fills `block`, reusing its buffers.
  virtual void read(const BlockRef& ref, Block& block) const = 0;

  virtual const Authority& authority() const = 0;
  /// Both take the position of an event that was read.
  virtual const Commit& commit_of(uint64_t position) const = 0;
  virtual const CommitNotes& notes_of(uint64_t position) const = 0;

  /// Every event of a stream, in ledger order.
  void for_each(std::string_view stream, const std::function<void(const EventView&)>& visit) const;
};

/// Who stands behind an event.
struct Provenance {
  std::string signer;  ///< the party that signed the file if one did, else the commit's signer
  std::string key_fingerprint;
  std::string recorded_by;   ///< the commit's signer, where that is not `signer`
  bool compromised = false;  ///< a key behind it was later declared compromised as of this commit
  int64_t posix_seconds = 0;
  uint64_t commit_end = 0;
  std::string reason;
  std::string file;  ///< "outer.zip!member.csv" for a zip's member; empty if there is no file
  std::string sheet;
  Hash file_sha256;
  Strings derivations;  ///< how the file's values were converted or added up

  /// " (mwh from kWh)", or nothing.
  std::string derived() const { return derivations.empty() ? "" : " (" + join(derivations, "; ") + ")"; }
};

Provenance provenance_of(const EventSource& events, uint64_t position);
Provenance provenance_of_input(const EventSource& events, uint64_t position, std::string_view table,
                               uint32_t source);

/// A source's name with those of the zips around it.
std::string full_name(const CommitNotes& notes, const CommitNotes::KeptSource& source);

}  // namespace tieout
