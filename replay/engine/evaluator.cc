#include "replay/engine/evaluator.h"

namespace tieout::engine {

Evaluator::Evaluator(const Books& books, Recorder* recorder)
    : books_(books), recorder_(recorder), symbols_(std::make_shared<Symbols>()), blocks_(books.events()) {}

Evaluator::~Evaluator() = default;

Moment& Evaluator::moment(When when) {
  for (auto known = moments_.rbegin(); known != moments_.rend(); ++known) {
    if ((*known)->when == when) return **known;
  }
  auto made = std::make_unique<Moment>();
  made->when = when;
  made->day = when.first_day(books_.calendar());
  // Cells may point into the periods around their own, so those are made first and freed last.
  if (when.cadence != Cadence::month)
    made->around = &moment(when.is_hour() ? When::of(made->day) : When::month_of(made->day));
  made->program = when.is_hour() ? made->around->program : &books_.rules().program(made->day);
  return *moments_.emplace_back(std::move(made));
}

Moment& Evaluator::moment(When when, Cadence at_least) {
  Moment* at = &moment(when);
  while (at->when.cadence < at_least) at = at->around;
  return *at;
}

void Evaluator::for_each_in(When period, Cadence cadence, const std::function<void(Moment&)>& visit) {
  const Calendar& calendar = books_.calendar();
  const size_t mark = moments_.size();
  const When end = period.after().as(cadence, calendar);
  for (When when = period.as(cadence, calendar); when < end; when = when.after()) {
    // A day's hours stay together, as its other totals will want them too.
    if (period.cadence == Cadence::month &&
        (!when.is_hour() || calendar.clock_at(Hour{when.time}.start()).second == 0))
      moments_.resize(mark);
    visit(moment(when));
  }
  if (period.cadence == Cadence::month) moments_.resize(mark);
}

void Evaluator::release(Day day) {
  const When month = When::month_of(day);
  std::erase_if(moments_,
                [&](const auto& known) { return known->when != When::of(day) && known->when != month; });
  depth_ = 0;
}

Frame& Evaluator::frame(const lang::Block& block, When when) {
  Moment& at = moment(when, block.cadence);
  for (const auto& known : at.frames) {
    if (known->block == &block) return *known;
  }
  Frame& made = *at.frames.emplace_back(std::make_unique<Frame>(Frame{&block, &at}));
  made.memos.resize(block.values.size());
  return made;
}

Slice& Evaluator::slice(const Table& table, When when) {
  // A month's cells point into its slices, so it cannot borrow those of its first day, which is freed sooner.
  Moment& at = moment(when, is_hourly(table.grain) ? Cadence::hour : Cadence::day);
  const When rows_time = is_hourly(table.grain) ? at.when : When::of(at.day);
  for (const auto& known : at.slices) {
    if (&known->table() == &table) return *known;
  }
  const TimeRange range = event_range(table, rows_time);
  TimeRange& span = consulted_.emplace(&table, range).first->second;
  span = span.joined(range);
  return *at.slices.emplace_back(
      std::make_unique<Slice>(table, rows_time, books_, blocks_, *symbols_, at.arena));
}

const lang::Value* Evaluator::counterpart(const lang::Value& value, const lang::Program& program) {
  if (value.block->rule->program == &program) return &value;
  const lang::Rule* rule = program.rule(value.block->rule->name());
  if (rule == nullptr) return nullptr;
  if (std::ranges::count(consulted_rules_, rule) == 0) consulted_rules_.push_back(rule);
  if (value.charge.empty()) return rule->find(value.name);
  const lang::Charge* charge = rule->find_charge(value.charge);
  return charge == nullptr ? nullptr : charge->amount;
}

Symbol Evaluator::key_of(const Row& row, const lang::Domain& source) {
  if (source.whole_key) return row.key;
  std::string text;
  for (const size_t part : source.key_columns) {
    if (!text.empty()) text += kKeySeparator;
    text += symbols_->text(symbols_->part(row.key, part));
  }
  return symbols_->intern(text);
}

std::string_view Evaluator::subject(const Frame& frame, uint32_t row) const {
  return frame.block->keys.empty() ? frame.block->subject : symbols_->subject(frame.keys[row]);
}

void Evaluator::add_to_domain(Frame& frame, const lang::Domain& source, When when) {
  std::vector<uint32_t>& domain = *frame.domain;
  const auto known = static_cast<ptrdiff_t>(domain.size());
  const std::span<const Row> rows = slice(*source.table, when).rows();
  if (rows.empty()) return;
  frame.in_domain.resize(std::max(frame.in_domain.size(), frame.keys.size() + rows.size()));
  if (recorder_ != nullptr) frame.witnesses.resize(frame.in_domain.size());
  for (const Row& row : rows) {
    const uint32_t number = frame.row_of(key_of(row, source));
    if (frame.in_domain[number]) continue;
    frame.in_domain[number] = true;
    domain.push_back(number);
    if (recorder_ != nullptr) frame.witnesses[number] = recorder_->input(row);
  }
  const auto by_subject = [&](uint32_t a, uint32_t b) {
    return symbols_->subject(frame.keys[a]) < symbols_->subject(frame.keys[b]);
  };
  if (!source.whole_key || source.key_columns.size() > 1)
    std::sort(domain.begin() + known, domain.end(), by_subject);
  std::inplace_merge(domain.begin(), domain.begin() + known, domain.end(), by_subject);
  if (source.key_columns.size() < 2) return;
  const auto twin =
      std::ranges::adjacent_find(domain, [&](uint32_t a, uint32_t b) { return !by_subject(a, b); });
  if (twin != domain.end()) {
    refuse(
        "two keys of {} both read as \"{}\", so their lines could not be told apart. Retract one, and load "
        "it under a name with no colon.",
        source.table->name, subject(frame, *twin));
  }
}

RowNumbers Evaluator::domain(Frame& frame) {
  if (frame.domain) return *frame.domain;
  frame.domain.emplace();
  if (frame.block->domain.empty()) {
    if (frame.block->keys.empty()) frame.domain->push_back(frame.row_of(Symbol::empty));
    for (const std::string& key : frame.block->listed_keys)
      frame.domain->push_back(frame.row_of(symbols_->intern(key)));
    frame.in_domain.resize(frame.keys.size());
    frame.witnesses.resize(frame.keys.size());
    for (const uint32_t row : *frame.domain) frame.in_domain[row] = true;
  }
  for (const lang::Domain& source : frame.block->domain) {
    const Cadence cadence =
        source.table->grain == Grain::effective ? Cadence::day : cadence_of(source.table->grain);
    if (cadence >= frame.block->cadence) {
      add_to_domain(frame, source, frame.moment->when);
    } else {
      for_each_in(frame.moment->when, cadence, [&](Moment& at) { add_to_domain(frame, source, at.when); });
    }
  }
  return *frame.domain;
}

void Evaluator::compute(const lang::Value& value, Frame& frame, RowNumbers rows) {
  const Batch batch{&frame, frame.moment, rows, {}};
  const Column body = run(*value.body, batch);
  Frame::Memo& memo = frame.memos[value.slot];
  for (size_t i = 0; i < rows.size(); ++i) memo.cells[rows[i]] = body[i];
  if (recorder_ == nullptr) return;

  std::vector<uint32_t> notes(rows.size());
  for (size_t n = 0; n < value.notes.size() && recorder_->detail() != Recorder::Detail::inputs; ++n) {
    const auto applies =
        value.notes[n].when != nullptr ? std::optional(run(*value.notes[n].when, batch)) : std::nullopt;
    for (size_t i = 0; i < rows.size(); ++i)
      notes[i] |= !applies || is_ever((*applies)[i], true) ? 1U << n : 0U;
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    const Ref ref =
        recorder_->named(value, body[i], body.ref(i), notes[i], {frame.keys[rows[i]], frame.moment->when});
    memo.refs[rows[i]] = frame.block->cadence != Cadence::hour
                             ? recorder_->keep(ref, *frame.block->rule, frame.moment->arena)
                             : ref;
  }
}

Column Evaluator::value(const lang::Value& value, Frame& frame, RowNumbers rows) {
  Frame::Memo& memo = frame.memos[value.slot];
  memo.cells.resize(frame.keys.size(), Cell::unset());
  if (recorder_ != nullptr) memo.refs.resize(frame.keys.size());
  Column out = column(rows.size());
  // Unset and pending have the highest tags, so one pass both fetches the cells and finds whether all are
  // ready.
  const auto fetch = [&] {
    const Cell* const known = memo.cells.data();
    Cell* const cells = out.cells().data();
    unsigned highest = 0;
    for (size_t i = 0; i < rows.size(); ++i) highest = std::max(highest, (cells[i] = known[rows[i]]).tag());
    return highest < Cell::kUnset;
  };
  if (!fetch()) {
    const auto fresh = std::make_unique_for_overwrite<uint32_t[]>(rows.size());
    Cell* const known = memo.cells.data();
    size_t count = 0;
    for (const uint32_t row : rows) {
      const bool unset = known[row].is(Cell::kUnset);
      known[row] = unset ? Cell::pending() : known[row];
      fresh[count] = row;
      count += unset ? 1 : 0;
    }
    if (count > 0) compute(value, frame, {fresh.get(), count});
    if (!fetch())
      refuse("{} depends on itself by way of another period. Change the rule.", value.full_name());
  }
  for (size_t i = 0; recorder_ != nullptr && i < rows.size(); ++i) out.ref(i) = memo.refs[rows[i]];
  return out;
}

Column Evaluator::single(const lang::Value& value, When when) {
  Frame& own = frame(*value.block, when);
  return this->value(value, own, std::array{own.row_of(Symbol::empty)});
}

Ref Evaluator::record(const lang::Node& node, const Batch& batch, size_t i, Cell cell,
                      std::span<const Ref> operands) const {
  return recorder_->step(node, cell, operands, {batch.frame->keys[batch.rows[i]], batch.moment->when},
                         batch.moment->arena);
}

}  // namespace tieout::engine
