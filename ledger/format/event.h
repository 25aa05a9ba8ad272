#pragma once
// What every event has, and input events. Inputs are the bulk of a ledger, so their one canonical layout is
// read and written directly; tests hold it equal to what Cap'n Proto makes.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstring>
#include <limits>
#include <map>

#include "ledger/base/bytes.h"

namespace tieout {

/// Each event, bundle and export is marked with the lowest format that can hold it.
inline constexpr uint16_t kFirstFormat = 1;
inline constexpr uint16_t kLatestFormat = 2;

/// The members of the union in schemas/event.capnp, in its order.
enum class Kind : uint8_t {
  input,
  part,
  block_list,
  seal,
  reason,
  source,
  genesis,
  grant,
  rotation,
  revocation,
  calendar,
  table,
  rule,
  withdrawal,
  requirement,
  approval,
  billing_run,
  invoice,
  dispute,
  resolution,
  ending,
  statement,
  repeats,
  timestamp,
};

/// Events are grouped in streams, so that a reader finds what it needs from the seals alone. Each input table
/// is a stream under its own name. These are the others.
namespace stream {
inline constexpr std::string_view kNotes = "@notes";
inline constexpr std::string_view kKeys = "@keys";
inline constexpr std::string_view kRules = "@rules";
inline constexpr std::string_view kApprovals = "@approvals";
inline constexpr std::string_view kInvoices = "@invoices";
inline constexpr std::string_view kDisputes = "@disputes";
inline constexpr std::string_view kStatements = "@statements";
inline constexpr std::string_view kRepeats = "@repeats";
inline constexpr std::string_view kTimestamps = "@timestamps";
/// Before its ID, the name of the table that holds a statement's rows. No rule can declare such a table.
inline constexpr std::string_view kStatementRows = "statement:";

inline bool is_table(std::string_view name) { return !name.starts_with('@'); }
inline bool is_statement_rows(std::string_view name) { return name.starts_with(kStatementRows); }
/// Empty for inputs, parts, block lists and seals.
std::string_view of(Kind kind);
}  // namespace stream

/// Hours or days, both ends included. Outside input tables it is always {0, 0}.
struct TimeRange {
  int32_t from = 0;
  int32_t to = 0;

  static TimeRange all() {
    return {std::numeric_limits<int32_t>::min(), std::numeric_limits<int32_t>::max()};
  }
  bool overlaps(TimeRange other) const { return from <= other.to && other.from <= to; }
  TimeRange joined(TimeRange other) const { return {std::min(from, other.from), std::max(to, other.to)}; }
  bool operator==(const TimeRange&) const = default;
};

/// A whole event's canonical bytes, owned elsewhere.
struct EventView {
  uint64_t position = 0;
  ByteView bytes;
};

/// Copies of events, by position.
using OwnedEvents = std::map<uint64_t, Bytes>;

/// Refuses an unknown format or kind as written by a newer version.
Kind kind_of(const EventView& event);
/// Likewise.
uint16_t format_of(const EventView& event);

struct InputEvent {
  uint32_t row = 0;
  int32_t time = 0;
  uint32_t source = 0;
  uint64_t definition = 0;  ///< never 0
  ByteView cells;           ///< never empty
};

namespace input_layout {
static_assert(std::endian::native == std::endian::little);

struct Header {
  uint64_t root;
  uint32_t format_and_kind;
  uint32_t row;
  int32_t time;
  uint32_t source;
  uint64_t definition;
  uint32_t list;
  uint32_t list_size;  ///< 8 * bytes + 2
};
inline constexpr uint64_t kRoot = 0x0001'0003'0000'0000;  // a struct of three words and one pointer

/// A copy of the whole header would be stored, and then wait to be loaded again.
template <typename Part>
Part part(const EventView& event, size_t offset) {
  Part value;
  std::memcpy(&value, event.bytes.data() + offset, sizeof value);
  return value;
}

[[noreturn]] void reject(const EventView& event);
}  // namespace input_layout

/// If so, kind_of() would say Kind::input.
inline bool starts_as_input(const EventView& event) {
  using namespace input_layout;
  return event.bytes.size() > sizeof(Header) && part<uint64_t>(event, offsetof(Header, root)) == kRoot &&
         part<uint32_t>(event, offsetof(Header, format_and_kind)) == kFirstFormat;
}

/// Appends the canonical bytes.
void encode_input(const InputEvent& input, Bytes& out);

inline InputEvent decode_input(const EventView& event) {
  using namespace input_layout;
  if (!starts_as_input(event)) reject(event);
  const auto list_size = part<uint32_t>(event, offsetof(Header, list_size));
  const size_t size = list_size / 8;
  if (part<uint32_t>(event, offsetof(Header, list)) != 1 || list_size % 8 != 2 ||
      sizeof(Header) + (size + 7) / 8 * 8 != event.bytes.size())
    reject(event);
  return {part<uint32_t>(event, offsetof(Header, row)),
          part<int32_t>(event, offsetof(Header, time)),
          part<uint32_t>(event, offsetof(Header, source)),
          part<uint64_t>(event, offsetof(Header, definition)),
          {event.bytes.data() + sizeof(Header), size}};
}

}  // namespace tieout
