// Any file, through the whole reading layer, as a table and as a statement. Its first line is its name, and
// then any file options, with tabs between them.

#include "replay/first_reader/first_reader.h"
#include "replay/ingest/intake.h"
#include "replay/ingest/statement_intake.h"
#include "replay/scenario/memory_events.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const scenario::MemoryEvents events(host_calendar(), bundled_rules());
  static const Catalog catalog(events);
  const size_t end = std::min(bytes.find('\n'), bytes.size());
  const auto words = split(bytes.substr(0, std::min<size_t>(end, 200)), '\t');
  const std::string name = printable(words[0]);
  const inputs::Options options(Strings(words.begin() + 1, words.end()));
  const auto files = [&] {
    std::vector<inputs::GivenFile> one;
    one.push_back({name, name, Content::of(bytes.substr(std::min(end + 1, bytes.size())))});
    return one;
  };
  const auto require_valid = [](const PendingBlocks& blocks, const Table& table) {
    Events made;
    for (const PendingBlock& block : blocks) {
      made.assign(block.leaves);
      try {
        for (const EventView& event : made.list()) cells::validate(decode_input(event).cells, table, 0);
      } catch (const CheckFailure&) {
        require(false, "reading makes only events that verify accepts");
      }
    }
  };
  ingest::StatementIntake rows(catalog, {}, {.threads = 1});
  rows.read_files(files(), options);
  if (rows.diagnostics().clean()) {
    rows.finish();
    const Statement statement{.id = "S", .position = 1};
    rows.for_each_block(statement,
                        [&](PendingBlocks& blocks) { require_valid(blocks, table_of(statement)); });
  }
  Staging first_reading;
  first_reader::read_file(files()[0].content, name, 1, options.settings(), catalog.table_list(),
                          catalog.calendar(), {[](const Source&) { return 2U; }}, first_reading);
  ingest::Intake intake(events, catalog, 1, {});
  intake.read_for_signing(std::move(files()[0]), options);
  intake.merge_all({[&](ingest::MergeJob& job) { require_valid(job.blocks, *job.table); }});
  intake.digest_of(1);
}
