// Rule text, through the parser and the checker, and then settled and explained on the demo's inputs.

#include "replay/embedded.h"
#include "replay/scenario/memory_events.h"
#include "replay/trace/outline.h"
#include "tests/fuzz/target.h"

void tieout::fuzz::try_input(ByteView bytes) {
  static const scenario::MemoryEvents* const events = [] {
    static scenario::MemoryEvents demo(host_calendar(), bundled_rules());
    std::vector<inputs::GivenFile> files;
    for (const EmbeddedFile& file : embedded_demo())
      files.push_back({std::string(file.name), "", Content::of(file.bytes)});
    demo.load(std::move(files));
    return &demo;
  }();
  const auto rule = lang::parse_rule({"fuzz.rule", std::string(bytes)});
  const Books books(*events, {{rule}});
  const Hour hour = parse_hour("2010-11-06T00:00", books.calendar());
  Settlement settlement(
      books,
      {.period = Period::of(hour), .rules = {rule->name.word}, .zero_lines = true, .skip_idle_rules = false});
  Worker worker(books, nullptr);
  Remarks remarks;
  settlement.findings(worker, hour, remarks);
  trace::Tracer tracer(books);
  for (const Line& line : settlement.lines(worker, hour, remarks)) {
    const trace::TracedLine traced = tracer.trace(OwnedLine::of(line, hour).id);
    require(traced.line.amount == line.amount, "a trace gives the replay's amount");
    outline(explain(traced, tracer), books.calendar(), 0);
  }
  remarks.gaps.describe(books);
}
