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
  made->day = when.hourly ? books_.calendar().day_of({when.time}) : Day{when.time};
  // An hour's cells may point into its day, so the day is made first and freed last.
  made->program = when.hourly ? moment(When::of(made->day)).program : &books_.rules().program(made->day);
  return *moments_.emplace_back(std::move(made));
}

void Evaluator::release(Day day) {
  std::erase_if(moments_, [&](const auto& known) { return known->when != When::of(day); });
  depth_ = 0;
}

Frame& Evaluator::frame(const lang::Block& block, When when) {
  Moment& at = block.daily && when.hourly ? moment(When::of(moment(when).day)) : moment(when);
  for (const auto& known : at.frames) {
    if (known->block == &block) return *known;
  }
  Frame& made = *at.frames.emplace_back(std::make_unique<Frame>(Frame{&block, &at}));
  made.memos.resize(block.values.size());
  return made;
}

Slice& Evaluator::slice(const Table& table, When when) {
  Moment& at = !is_hourly(table.grain) && when.hourly ? moment(When::of(moment(when).day)) : moment(when);
  for (const auto& known : at.slices) {
    if (&known->table() == &table) return *known;
  }
  const TimeRange range = event_range(table, at.when);
  TimeRange& span = consulted_.emplace(&table, range).first->second;
  span = span.joined(range);
  return *at.slices.emplace_back(
      std::make_unique<Slice>(table, at.when, books_, blocks_, *symbols_, at.arena));
}

const lang::Value* Evaluator::counterpart(const lang::Value& value, const lang::Program& program) {
  if (value.block->rule->program == &program) return &value;
  const lang::Rule* rule = program.rule(value.block->rule->name());
  if (rule == nullptr) return nullptr;
  if (std::ranges::count(consulted_rules_, rule) == 0) consulted_rules_.push_back(rule);
  return rule->find(value.name);
}

Symbol Evaluator::key_of(const Row& row, const lang::Block::Domain& source) {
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

void Evaluator::add_to_domain(Frame& frame, const lang::Block::Domain& source, When when) {
  std::vector<uint32_t>& domain = *frame.domain;
  const auto known = static_cast<ptrdiff_t>(domain.size());
  const std::span<const Row> rows = slice(*source.table, when).rows();
  frame.in_domain.resize(frame.keys.size() + rows.size());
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
  for (const lang::Block::Domain& source : frame.block->domain) {
    if (!frame.block->daily || !is_hourly(source.table->grain)) {
      add_to_domain(frame, source, frame.moment->when);
      continue;
    }
    const Period hours = Period::of_days(frame.moment->day, frame.moment->day, books_.calendar());
    for (Hour hour = hours.start; hour < hours.end; ++hour) add_to_domain(frame, source, When::of(hour));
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
    memo.refs[rows[i]] =
        frame.block->daily ? recorder_->keep(ref, *frame.block->rule, frame.moment->arena) : ref;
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
