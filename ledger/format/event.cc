#include "ledger/format/event.h"

#include "ledger/format/damage.h"

namespace tieout {

namespace {

struct EventStart {
  uint32_t offset;
  uint16_t data_words;
  uint16_t pointers;
  uint16_t format;
  uint16_t kind;
};

EventStart start_of(const EventView& event) {
  EventStart start{};
  if (event.bytes.size() >= sizeof start) std::memcpy(&start, event.bytes.data(), sizeof start);
  if (start.offset != 0 || start.data_words == 0 || start.format == 0) {
    damaged(event.position, Fault::malformed_event, "it does not start as an event does");
  }
  const Kind last = start.format == kFirstFormat ? Kind::resolution : Kind::timestamp;
  if (start.format > kLatestFormat || start.kind > static_cast<uint16_t>(last)) {
    written_by_newer_version(
        fmt::format("event {} (format {}, kind {})", event.position, start.format, start.kind));
  }
  return start;
}

}  // namespace

std::string_view stream::of(Kind kind) {
  switch (kind) {
    case Kind::input:
    case Kind::part:
    case Kind::block_list:
    case Kind::seal: return "";
    case Kind::reason:
    case Kind::source: return kNotes;
    case Kind::genesis:
    case Kind::grant:
    case Kind::rotation:
    case Kind::revocation: return kKeys;
    case Kind::calendar:
    case Kind::table:
    case Kind::rule:
    case Kind::withdrawal:
    case Kind::requirement:
    case Kind::ending: return kRules;
    case Kind::approval: return kApprovals;
    case Kind::billing_run:
    case Kind::invoice: return kInvoices;
    case Kind::dispute:
    case Kind::resolution: return kDisputes;
    case Kind::statement: return kStatements;
    case Kind::repeats: return kRepeats;
    case Kind::timestamp: return kTimestamps;
  }
  return "";
}

Kind kind_of(const EventView& event) { return static_cast<Kind>(start_of(event).kind); }

uint16_t format_of(const EventView& event) { return start_of(event).format; }

void input_layout::reject(const EventView& event) {
  kind_of(event);
  damaged(event.position, Fault::malformed_event, "it is not an input in canonical form");
}

void encode_input(const InputEvent& input, Bytes& out) {
  const input_layout::Header header{.root = input_layout::kRoot,
                                    .format_and_kind = kFirstFormat,
                                    .row = input.row,
                                    .time = input.time,
                                    .source = input.source,
                                    .definition = input.definition,
                                    .list = 1,
                                    .list_size = static_cast<uint32_t>(input.cells.size() * 8 + 2)};
  const size_t at = out.size();
  out.resize(at + sizeof header + (input.cells.size() + 7) / 8 * 8);
  std::memcpy(&out[at], &header, sizeof header);
  std::memcpy(&out[at + sizeof header], input.cells.data(), input.cells.size());
}

}  // namespace tieout
