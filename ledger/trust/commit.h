#pragma once

#include <map>

#include "ledger/format/records.h"
#include "ledger/proof/note.h"

namespace tieout {

/// A seal, with what follows from it and the signature over the tree that it completes.
struct Commit {
  Seal seal;
  Hash seal_hash;
  TreeHead tree;
  Signature signature;

  static Commit sealed(Seal seal, const Hash& seal_hash, const Signature& signature);

  uint64_t first() const { return seal.first; }
  /// The ledger's size after this commit.
  uint64_t end() const { return tree.size; }
  /// Every signer signs under the ledger's origin, as C2SP asks; key IDs tell them apart.
  Note checkpoint(const std::string& origin) const;
  /// Throws Damage unless the signature is the seal's signer's, over this tree.
  void check_signature(const std::string& origin) const;
};

/// The signature in a stored checkpoint, not yet checked. Throws Damage, naming the seal at `position`.
Signature signature_in(std::string_view checkpoint_note, uint64_t position);

/// What a commit says about itself.
struct CommitNotes {
  struct KeptSource : Source {
    uint64_t position = 0;
  };

  Reason reason;
  std::map<uint32_t, KeptSource> sources;

  /// Takes an event of the notes stream.
  void add(const EventView& event);
  /// Throws Damage, naming `asking_event`, if there is none of that number.
  const KeptSource& source(uint32_t number, uint64_t asking_event) const;
  /// The file whose bytes are kept: the source itself, or the zip or workbook around it.
  const KeptSource& outermost(const KeptSource& inner) const;
  /// Of a member or a sheet that was found in a kept file; 0 if it was not recorded. Throws Damage if a
  /// member was recorded with other bytes.
  uint32_t number_of(const Source& found) const;
};

}  // namespace tieout
