#include "replay/trace/trace.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

namespace tieout::trace {
namespace {

using engine::Cell;
using engine::Ref;

const Step* step_of(Ref ref) { return std::bit_cast<const Step*>(ref); }

class StepRecorder final : public engine::Recorder {
 public:
  using Recorder::Recorder;

  Ref input(const engine::Row& row) override {
    const Step*& known = inputs_[row.event];
    if (known == nullptr) {
      const Input* input = arena_.make(Input::of(row));
      known = arena_.make(Step{.input = input, .cell = Cell::flag(true)});
    }
    return std::bit_cast<Ref>(known);
  }

  Ref step(const lang::Node& node, Cell cell, std::span<const Ref> operands, engine::Where where,
           engine::Arena& /*arena*/) override {
    return add({.node = &node, .where = where}, cell, operands);
  }

  Ref named(const lang::Value& value, Cell cell, Ref body, uint32_t notes, engine::Where where,
            engine::Arena& /*arena*/) override {
    return add({.value = &value, .where = where, .notes = notes}, cell, {&body, 1});
  }

  Ref opening(const Opening& opening, Cell cell, engine::Where where, engine::Arena& /*arena*/) override {
    return add({.where = where, .opening = &opening}, cell, {});
  }

  Ref far_past(const PastUses* past, Cell cell, engine::Where where) {
    return add({.where = where, .past = past}, cell, {});
  }

  Ref keep(Ref ref, const lang::Rule& /*rule*/, engine::Arena& /*arena*/) override { return ref; }

 private:
  Ref add(Step step, Cell cell, std::span<const Ref> operands) {
    if (cell.is(Cell::kRow)) {
      step.input = step_of(input(cell.as_row()))->input;
      cell = cell.as_row().coverage();
    }
    step.cell = cell.copy_to(arena_);
    const Step** kept = arena_.array<const Step*>(operands.size());
    std::ranges::transform(operands, kept, step_of);
    step.operands = {kept, operands.size()};
    return std::bit_cast<Ref>(arena_.make(step));
  }

  engine::Arena arena_;
  absl::flat_hash_map<uint64_t, const Step*> inputs_;
};

[[noreturn]] void refuse_absent(engine::Evaluator& evaluator, const lang::Charge& charge, const LineId& id) {
  const Calendar& calendar = evaluator.books().calendar();
  const lang::Block& block = *charge.block;
  const Hour start = Period::around(id.start, block.cadence, calendar).start;
  if (start != id.start)
    refuse("{} is a {} charge. Ask for {}.", id.charge, adjective_of(block.cadence),
           LineId{id.charge, id.subject, start}.to_string(calendar));
  engine::Frame& frame = evaluator.frame(block, engine::When::of(id.start));
  Strings subjects;
  for (const uint32_t row : evaluator.domain(frame)) subjects.emplace_back(evaluator.subject(frame, row));
  Strings tables;
  for (const lang::Domain& source : block.domain) tables.push_back(source.table->name);
  const std::string why =
      tables.empty() ? fmt::format("the subject of {} is {}", id.charge, join(subjects, " or "))
                     : fmt::format("there is no row for {} then in {}", id.subject, join(tables, " or "));
  constexpr size_t kNamed = 5;
  std::string hint = did_you_mean(id.subject, subjects);
  if (hint.empty() && !tables.empty() && !subjects.empty())
    hint = fmt::format(" There are rows for {}.", join_first(subjects, kNamed));
  refuse("there is no line {}: {}.{} `tieout replay --all --format csv` lists every line.",
         id.to_string(calendar), why, hint);
}

}  // namespace

const Step* Step::target() const {
  const Step* next = nullptr;
  if (is(lang::Op::local) || is(lang::Op::previous)) next = operand(0);
  if (is(lang::Op::lookup) || is(lang::Op::carried)) next = operand(1);
  return next == nullptr || next->value != nullptr ? next : next->target();
}

void TracedLine::for_each_step(const std::function<void(const Step&)>& visit) const {
  absl::flat_hash_set<const Step*> seen;
  std::vector<const Step*> pending(roots.begin(), roots.end());
  while (!pending.empty()) {
    const Step* step = pending.back();
    pending.pop_back();
    if (step == nullptr || !seen.insert(step).second) continue;
    visit(*step);
    pending.insert(pending.end(), step->operands.begin(), step->operands.end());
  }
}

void TracedLine::for_each_use(const std::function<void(const Step&)>& visit) const {
  std::vector<const PastUses*> pasts;
  for_each_step([&](const Step& step) { step.past != nullptr ? pasts.push_back(step.past) : visit(step); });
  trace::for_each_use(std::move(pasts), visit);
}

std::vector<const Step*> TracedLine::openings() const {
  std::vector<const Step*> found;
  for_each_use([&](const Step& step) {
    if (step.opening != nullptr) found.push_back(&step);
  });
  const auto place = [](const Step* step) { return step->opening->place(); };
  std::ranges::sort(found, {}, place);
  found.erase(std::ranges::unique(found, {}, place).begin(), found.end());
  return found;
}

std::vector<const Input*> TracedLine::inputs() const {
  std::vector<const Input*> found;
  for_each_use([&](const Step& step) {
    if (step.is_input()) found.push_back(step.input);
  });
  std::ranges::sort(found, {}, &Input::event);
  found.erase(std::ranges::unique(found, {}, &Input::event).begin(), found.end());
  return found;
}

std::vector<const lang::Rule*> TracedLine::rules() const {
  std::map<std::pair<uint64_t, std::string_view>, const lang::Rule*> by_event;
  for_each_use([&](const Step& step) {
    const lang::Rule* rule = step.value != nullptr ? step.value->block->rule : nullptr;
    if (step.node != nullptr && step.node->parameter != nullptr) rule = step.node->parameters_rule;
    if (rule != nullptr) by_event.try_emplace({rule->position, rule->name()}, rule);
  });
  std::vector<const lang::Rule*> found;
  found.reserve(by_event.size());
  for (const auto& entry : by_event) found.push_back(entry.second);
  return found;
}

Tracer::Tracer(const Books& books, int32_t periods_kept, engine::Recorder::Detail detail)
    : worker_(books, std::make_unique<StepRecorder>(detail)),
      far_past_(worker_.evaluator),
      periods_kept_(periods_kept) {
  worker_.evaluator.take_carried_from(
      [this](const lang::Value& value, engine::When when, engine::Carried& cells) {
        return take_opening(when, *worker_.recorder, cells) || take_far_past(value, when, cells);
      });
}

void Tracer::start_from(OpeningSource source) {
  openings_ = std::move(source);
  far_past_.evaluator().take_carried_from(
      [this](const lang::Value&, engine::When when, engine::Carried& cells) {
        return take_opening(when, far_past_.recorder(), cells);
      });
}

bool Tracer::take_opening(engine::When when, engine::Recorder& recorder, engine::Carried& cells) {
  return openings_ && add_openings(openings_(when), when, books().calendar(), *worker_.evaluator.symbols(),
                                   &recorder, cells);
}

bool Tracer::take_far_past(const lang::Value& value, engine::When when, engine::Carried& cells) {
  if (when.time >= engine::When::of(last_hour_).as(when.cadence, books().calendar()).time - periods_kept_)
    return false;
  auto& recorder = dynamic_cast<StepRecorder&>(*worker_.recorder);
  far_past_.for_each_cell(value, when, [&](engine::Symbol key, Cell cell, const PastUses* past) {
    cells.by_key[key] = {cell.copy_to(cells.arena), recorder.far_past(past, cell, {key, when})};
  });
  return true;
}

std::vector<const lang::Rule*> Tracer::consulted_rules() const {
  std::vector<const lang::Rule*> rules = worker_.evaluator.consulted_rules();
  rules.insert(rules.end(), far_past_.consulted_rules().begin(), far_past_.consulted_rules().end());
  return rules;
}

TracedLine Tracer::trace(const lang::Value& value, Day day) {
  TracedLine traced;
  last_hour_ = books().calendar().start_of(day);
  traced.roots[0] = step_of(worker_.evaluator.single(value, engine::When::of(day)).ref(0));
  return traced;
}

TracedLine Tracer::trace(const LineId& id) {
  const Calendar& calendar = books().calendar();
  const lang::Charge& charge = find_charge(books(), id.charge, calendar.day_of(id.start));
  if (id.start != last_hour_) worker_.evaluator.release(calendar.day_of(id.start));
  last_hour_ = id.start;
  worker_.lines.clear();
  Remarks remarks;
  if (!Settlement::one_line(worker_, charge, id, remarks)) refuse_absent(worker_.evaluator, charge, id);
  require_complete(remarks.gaps, books(), "Ingest them, and ask again.");
  const Line& line = worker_.lines.back();
  TracedLine traced{OwnedLine::of(line, id.start), &charge};
  std::ranges::transform(line.refs, traced.roots.begin(), step_of);
  return traced;
}

}  // namespace tieout::trace
