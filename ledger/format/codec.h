#pragma once
// The bridge to Cap'n Proto. It is slow to compile: include it only in .cc files that encode or decode.

#include "schemas/kj_compat.h"
// The line above must come first.
#include <capnp/message.h>

#include "ledger/base/text.h"
#include "ledger/format/damage.h"
#include "ledger/format/event.h"
#include "ledger/proof/keys.h"
#include "schemas/event.capnp.h"

namespace tieout::codec {

static_assert(static_cast<int>(Kind::timestamp) == schema::Event::TIMESTAMP);

inline capnp::Data::Reader data(ByteView bytes) { return {unsigned_data(bytes), bytes.size()}; }
inline capnp::Text::Reader text(const std::string& string) { return {string.c_str(), string.size()}; }
inline ByteView view(capnp::Data::Reader bytes) { return {bytes.asChars().begin(), bytes.size()}; }
inline std::string string(capnp::Text::Reader chars) { return {chars.begin(), chars.size()}; }

template <typename List>
unsigned count(const List& list) {
  return static_cast<unsigned>(list.size());
}

inline void fill(capnp::List<capnp::Text>::Builder list, const Strings& items) {
  for (unsigned i = 0; i < list.size(); ++i) list.set(i, text(items[i]));
}

inline Strings strings(capnp::List<capnp::Text>::Reader list) {
  Strings items;
  for (const auto item : list) items.push_back(string(item));
  return items;
}

/// Thrown while decoding, by anything that finds a field out of range.
struct Malformed : std::exception {};

template <typename T>
T present(std::optional<T> value) {
  if (!value) throw Malformed();
  return std::move(*value);
}

template <typename Fixed>
Fixed fixed(capnp::Data::Reader bytes) {
  return present(Fixed::from(view(bytes)));
}

inline PublicKey key(capnp::Data::Reader bytes) { return present(PublicKey::from_tagged(view(bytes))); }

/// The canonical bytes of a message that `build` fills.
template <typename Root, typename Build>
Bytes encode_message(Build build) {
  capnp::MallocMessageBuilder message;
  auto root = message.initRoot<Root>();
  build(root);
  const auto words = capnp::canonicalize(root.asReader());
  return {words.asChars().begin(), words.asChars().size()};
}

/// What `read` makes of a message; empty unless the bytes are canonical and every field is in range.
template <typename Root, typename Read>
auto decode_message(ByteView bytes, Read read) -> std::optional<decltype(read(typename Root::Reader()))> {
  if (bytes.empty() || bytes.size() % sizeof(capnp::word) != 0) return std::nullopt;
  auto words = kj::heapArray<capnp::word>(bytes.size() / sizeof(capnp::word));
  bytes.copy(words.asChars().begin(), bytes.size());
  const std::array<kj::ArrayPtr<const capnp::word>, 1> segments{words};
  // Tied to the size, so that a few bytes cannot pose as a list of millions of empty structs.
  const capnp::ReaderOptions limits{.traversalLimitInWords = 8 * words.size() + 64, .nestingLimit = 8};
  try {
    capnp::SegmentArrayMessageReader message({segments.data(), 1}, limits);
    const auto root = message.getRoot<Root>();
    if (!message.isCanonical()) return std::nullopt;
    return read(root);
  } catch (const kj::Exception&) {
    return std::nullopt;
  } catch (const Malformed&) {
    return std::nullopt;
  }
}

/// `build` raises the format if the event needs a later one.
template <typename Build>
Bytes encode(Build build) {
  return encode_message<schema::Event>([&](schema::Event::Builder event) {
    event.setFormat(kFirstFormat);
    build(event);
  });
}

template <typename Read>
auto decode(const EventView& event, Kind kind, Read read) {
  if (kind_of(event) != kind)
    damaged(event.position, Fault::malformed_event, "it is of the wrong kind for its place");
  auto result = decode_message<schema::Event>(event.bytes, read);
  if (!result) damaged(event.position, Fault::malformed_event, "its fields cannot be read");
  return std::move(*result);
}

}  // namespace tieout::codec
