#pragma once
// The events that the ledger itself understands. schemas/event.capnp describes each field.
// Every decode_ function throws Damage for an event that is not what it should be.

#include <variant>

#include "ledger/base/text.h"
#include "ledger/format/event.h"
#include "ledger/proof/keys.h"
#include "ledger/proof/merkle.h"

namespace tieout {

struct Part {
  uint32_t index = 0;
  uint32_t count = 0;
  Bytes bytes;
};

struct ListedBlock {
  TimeRange range;
  uint32_t count = 0;
  Hash closing;
  bool operator==(const ListedBlock&) const = default;
};
using BlockList = std::vector<ListedBlock>;

/// A run of one stream's blocks within a commit.
struct Section {
  std::string stream;
  TimeRange range;
  uint64_t count = 0;
  Hash closing;
  uint32_t block_list_count = 0;
  Hash block_list_opening;
};

struct Seal {
  PublicKey signer;
  int64_t posix_seconds = 0;
  uint64_t first = 0;
  Hash previous_seal;
  Signature previous_signature;
  Frontier frontier;  ///< its size is the seal's own position
  std::vector<Section> sections;
};

struct Reason {
  std::string command;
  std::string text = {};
  Strings options = {};
  Strings notices = {};
};

struct Source {
  uint32_t number = 0;
  std::string name;
  Hash sha256;
  uint64_t size = 0;
  uint32_t within = 0;
  std::string sheet = {};
  std::string attestation = {};
  /// Whether the event has format 2, as it must unless release 1.0 reads the same rows.
  bool needs_later_reader = false;
  std::string reader = {};
  Strings layout = {};
  Strings derivations = {};
};

struct Repeats {
  std::vector<Bytes> inputs;
};

struct Timestamp {
  uint64_t size = 0;
  Bytes token;
};

struct Genesis {
  std::string origin;
  std::string name;
  PublicKey key;
};
struct Grant {
  std::string name;
  PublicKey key;
  Strings rights;
};
struct Rotation {
  PublicKey key;
};
struct Revocation {
  PublicKey key;
  std::optional<uint64_t> compromised_since;
};
using KeyChange = std::variant<Genesis, Grant, Rotation, Revocation>;

Bytes encode(const Part& part);
Bytes encode(const BlockList& block_list);
Bytes encode(const Seal& seal);
Bytes encode(const Reason& reason);
Bytes encode(const Source& source);
Bytes encode(const Repeats& repeats);
Bytes encode(const Timestamp& timestamp);
Bytes encode(const KeyChange& change);

Part decode_part(const EventView& event);
BlockList decode_block_list(const EventView& event);
/// Also checks that the sections cover the commit exactly.
Seal decode_seal(const EventView& event);
Reason decode_reason(const EventView& event);
Source decode_source(const EventView& event);
Repeats decode_repeats(const EventView& event);
Timestamp decode_timestamp(const EventView& event);
KeyChange decode_key_change(const EventView& event);

}  // namespace tieout
