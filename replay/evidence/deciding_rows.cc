#include "replay/evidence/deciding_rows.h"

#include "replay/engine/settlement.h"

namespace tieout::evidence {
namespace {

using engine::Ref;

class LookRecorder final : public engine::Recorder {
 public:
  using Look = std::tuple<engine::When, const Table*, engine::Symbol>;

  LookRecorder() : Recorder(Detail::inputs) {}

  Ref input(const engine::Row& row) override {
    // Only a row that holds until the next can be out of date.
    if (row.slice->table().grain == Grain::effective)
      looks.emplace(row.slice->when(), &row.slice->table(), row.key);
    return 0;
  }
  Ref step(const lang::Node& node, engine::Cell cell, std::span<const Ref> /*operands*/,
           engine::Where /*where*/, engine::Arena& /*arena*/) override {
    if (node.op == lang::Op::row && cell.is(engine::Cell::kNone))
      looks.emplace(cell.gaps()[0].when, node.table, cell.gaps()[0].key);
    return 0;
  }

  void join(std::span<const engine::Join> /*joins*/, engine::Arena& /*arena*/) override {}
  Ref keep(Ref /*ref*/, const lang::Rule& /*rule*/, engine::Arena& /*arena*/) override { return 0; }

  std::set<Look> looks;
};

}  // namespace

std::set<SoughtRow> deciding_rows(const Books& part, const Books& whole, const std::vector<LineId>& lines) {
  const Calendar& calendar = whole.calendar();
  Worker worker(part, std::make_unique<LookRecorder>());
  for (size_t i = 0; i < lines.size(); ++i) {
    const Day day = calendar.day_of(lines[i].start);
    if (i > 0 && lines[i].start != lines[i - 1].start) worker.evaluator.release(day);
    worker.lines.clear();
    Remarks ignored;
    Settlement::one_line(worker, find_charge(part, lines[i].charge, day), lines[i], ignored);
  }
  engine::Evaluator evaluator(whole);
  std::set<SoughtRow> rows;
  engine::When last;
  for (const auto& [when, table, seen] : dynamic_cast<const LookRecorder&>(*worker.recorder).looks) {
    if (std::exchange(last, when) != when) evaluator.release(when.first_day(calendar));
    const engine::Slice& slice = evaluator.slice(whole.catalog().table(table->name), when);
    const engine::Symbol key = evaluator.symbols()->intern(worker.evaluator.symbols()->text(seen));
    if (const engine::Row* row = slice.find(key)) rows.insert({row->event, row->source});
    for (const engine::Row& row : slice.ended(key, table->key_count())) rows.insert({row.event, row.source});
  }
  return rows;
}

}  // namespace tieout::evidence
