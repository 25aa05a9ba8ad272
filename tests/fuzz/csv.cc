// Any file, through the whole reading layer. Its first line is its name.

#include "replay/ingest/intake.h"
#include "replay/scenario/memory_events.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const scenario::MemoryEvents events(host_calendar(), bundled_rules());
  static const Catalog catalog(events);
  const size_t end = std::min(bytes.find('\n'), bytes.size());
  const std::string name = printable(bytes.substr(0, std::min<size_t>(end, 60)));
  inputs::GivenFile file{name, name, inputs::Content::of(bytes.substr(std::min(end + 1, bytes.size())))};
  ingest::Intake intake(events, catalog, 1, {});
  uint32_t last_number = 1;
  intake.read(file, 1, {}, [&](const Source&) { return ++last_number; });
  intake.merge_all({[](ingest::MergeJob& job) {
    Events made;
    for (const PendingBlock& block : job.blocks) {
      made.assign(block.leaves);
      try {
        for (const EventView& event : made.list()) cells::validate(decode_input(event).cells, *job.table, 0);
      } catch (const CheckFailure&) {
        require(false, "ingest makes only events that verify accepts");
      }
    }
  }});
}
