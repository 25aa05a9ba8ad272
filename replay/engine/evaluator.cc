#include "replay/engine/evaluator.h"

#include <cstring>
#include <numeric>

namespace tieout::engine {

namespace {

/// Whether they are 0, 1, 2 and so on, so that their cells can be copied as they stand.
bool are_first_rows(RowNumbers rows) {
  if (rows.empty() || rows.back() != rows.size() - 1) return false;
  uint32_t differing = 0;
  for (uint32_t i = 0, count = rows.back(); i < count; ++i) differing |= rows[i] ^ i;
  return differing == 0;
}

bool are_ascending(RowNumbers rows) {
  uint32_t falls = 0;
  for (size_t i = 1; i < rows.size(); ++i) falls |= rows[i] <= rows[i - 1] ? 1U : 0U;
  return falls == 0;
}

}  // namespace

Evaluator::Evaluator(const Books& books, Recorder* recorder, std::shared_ptr<Symbols> symbols)
    : books_(books), recorder_(recorder), symbols_(std::move(symbols)), blocks_(books.events()) {}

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
  const auto is_done = [&](const auto& known) {
    return known->when != When::of(day) && known->when != month;
  };
  for (const auto& known : moments_) {
    for (size_t i = 0; is_done(known) && i < known->slices.size(); ++i) share_decoded(*known->slices[i]);
  }
  std::erase_if(moments_, is_done);
  depth_ = 0;
  is_filling_day_ = false;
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
  Slice& made = *at.slices.emplace_back(
      std::make_unique<Slice>(table, rows_time, books_, blocks_, *symbols_, at.arena));
  if (decoded_.contains(&table)) share_decoded(made);
  return made;
}

void Evaluator::share_decoded(Slice& rows) {
  if (rows.table().grain == Grain::effective) rows.exchange(decoded_[&rows.table()]);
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
  std::optional<Symbol> key;
  for (const size_t column : source.key_columns) {
    const Symbol part = symbols_->part(row.key, column);
    key = key ? symbols_->joined(*key, part) : part;
  }
  return key.value_or(Symbol::empty);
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
  if (recorder_ != nullptr) frame.subject_rows.resize(frame.in_domain.size());
  if (frame.keys.empty() && source.whole_key) {
    frame.keys.reserve(2 * rows.size());
    domain.reserve(2 * rows.size());
  }
  for (const Row& row : rows) {
    const uint32_t number = frame.row_of(key_of(row, source));
    if (frame.in_domain[number]) continue;
    frame.in_domain[number] = true;
    domain.push_back(number);
    if (recorder_ != nullptr) frame.subject_rows[number] = recorder_->input(row);
  }
  const auto by_subject = [&](uint32_t a, uint32_t b) {
    return symbols_->is_subject_before(frame.keys[a], frame.keys[b]);
  };
  if ((!source.whole_key || source.key_columns.size() > 1) &&
      !std::is_sorted(domain.begin() + known, domain.end(), by_subject))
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

bool Evaluator::copy_domain(Frame& frame) {
  const auto other = std::ranges::find_if(frame.moment->frames, [&](const std::unique_ptr<Frame>& one) {
    return one->has_numbered_domain && one->block->domain == frame.block->domain;
  });
  if (other == frame.moment->frames.end() || frame.block->domain.empty()) return false;
  const Frame& from = **other;
  frame.domain = from.domain;
  frame.in_domain = from.in_domain;
  frame.subject_rows = from.subject_rows;
  if (from.keys.size() == from.domain->size()) {
    frame.keys = from.keys;
    frame.rows = from.rows;
  } else {
    for (const uint32_t row : *from.domain) frame.row_of(from.keys[row]);
  }
  return true;
}

RowNumbers Evaluator::domain(Frame& frame) {
  if (frame.domain) return *frame.domain;
  frame.domain.emplace();
  const bool is_unused = frame.keys.empty();
  if (is_unused && copy_domain(frame)) return *frame.domain;
  if (frame.block->domain.empty()) {
    if (frame.block->keys.empty()) frame.domain->push_back(frame.row_of(Symbol::empty));
    for (const std::string& key : frame.block->listed_keys)
      frame.domain->push_back(frame.row_of(symbols_->intern(key)));
    frame.in_domain.resize(frame.keys.size());
    frame.subject_rows.resize(frame.keys.size());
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
  if (is_unused && !are_first_rows(*frame.domain)) number_in_order(frame);
  frame.has_numbered_domain = is_unused;
  return *frame.domain;
}

void Evaluator::number_in_order(Frame& frame) {
  const std::vector<Symbol> keys = frame.keys;
  const std::vector<Ref> subject_rows = frame.subject_rows;
  for (uint32_t row = 0; row < keys.size(); ++row) {
    const uint32_t was = std::exchange((*frame.domain)[row], row);
    frame.rows.set(frame.keys[row] = keys[was], row);
    if (recorder_ != nullptr) frame.subject_rows[row] = subject_rows[was];
  }
}

Column Evaluator::compute(const lang::Value& value, Frame& frame, RowNumbers rows) {
  const Batch batch{&frame, frame.moment, rows, {}};
  Frame::Memo& memo = frame.memos[value.slot];
  ++memo.computing;
  Column body = run(*value.body, batch);
  --memo.computing;
  const auto store = [&](auto from, auto to) {
    for (size_t i = 0; i < rows.size(); ++i) to[rows[i]] = from[i];
  };
  if (recorder_ != nullptr && recorder_->detail() != Recorder::Detail::inputs) {
    // A note's condition may name the value itself.
    store(body.cells(), memo.column.cells());
    std::vector<uint32_t> notes(rows.size());
    for (size_t n = 0; n < value.notes.size(); ++n) {
      const auto applies =
          value.notes[n].when != nullptr ? std::optional(run(*value.notes[n].when, batch)) : std::nullopt;
      for (size_t i = 0; i < rows.size(); ++i)
        notes[i] |= !applies || is_ever((*applies)[i], true) ? 1U << n : 0U;
    }
    for (size_t i = 0; i < rows.size(); ++i)
      body.ref(i) = recorder_->named(value, body[i], body.ref(i), notes[i],
                                     {frame.keys[rows[i]], frame.moment->when}, frame.moment->arena);
  }
  if (recorder_ != nullptr && frame.block->cadence != Cadence::hour) {
    for (Ref& ref : body.refs()) ref = recorder_->keep(ref, *frame.block->rule, frame.moment->arena);
  }
  memo.known += rows.size();
  if (rows.size() == memo.column.size() && are_first_rows(rows)) {
    std::ranges::copy(body.cells(), memo.column.cells().begin());
  } else {
    store(body.cells(), memo.column.cells());
  }
  if (recorder_ != nullptr) store(body.refs(), memo.column.refs());
  return body;
}

void Evaluator::compute_lacking(const lang::Value& value, Frame& frame, RowNumbers rows) {
  const Scratch memory(rows.size() * sizeof(uint32_t));
  auto* const fresh = memory.as<uint32_t>();
  const std::span<Cell> cells = frame.memos[value.slot].column.cells();
  size_t count = 0;
  for (const uint32_t row : rows) {
    const bool is_lacking = cells[row].is(Cell::kUnset);
    cells[row] = Cell::either(is_lacking, Cell::pending(), cells[row]);
    fresh[count] = row;
    count += is_lacking ? 1U : 0U;
  }
  compute(value, frame, {fresh, count});
}

Column Evaluator::value(const lang::Value& value, Frame& frame, RowNumbers rows) {
  if (rows.empty()) return column(0);
  const lang::Node& body = *value.body;
  // Another name for a constant or a value needs no memo of its own.
  if ((body.literal != nullptr || body.op == lang::Op::local) && has_no_steps() &&
      frame.block->cadence == Cadence::hour)
    return evaluate(body, frame, rows);
  const auto run_anew = [&](RowNumbers places) {
    std::vector<uint32_t> lacking(places.size());
    for (size_t i = 0; i < places.size(); ++i) lacking[i] = rows[places[i]];
    return memoized(value, frame, lacking);
  };
  if (is_kept_for_day(body, frame)) return from_day(body, frame, rows, std::cref(run_anew));
  SharedCells* const standing = standing_cells(value, frame);
  return standing == nullptr ? memoized(value, frame, rows)
                             : from_shared(*standing, body, frame, rows, std::cref(run_anew));
}

Column Evaluator::memoized(const lang::Value& value, Frame& frame, RowNumbers rows) {
  Frame::Memo& memo = frame.memos[value.slot];
  const bool is_new = memo.column.size() == 0;
  const bool is_copy = are_first_rows(rows);
  if (is_new && is_copy && rows.size() == frame.keys.size()) {
    memo.column = column(rows.size());
    std::ranges::fill(memo.column.cells(), Cell::pending());
    return compute(value, frame, rows);
  }
  if (memo.column.size() < frame.keys.size()) {
    const Column shorter = std::exchange(memo.column, column(frame.keys.size()));
    std::ranges::fill(std::ranges::copy(shorter.cells(), memo.column.cells().begin()).out,
                      memo.column.cells().end(), Cell::unset());
    if (recorder_ != nullptr) std::ranges::copy(shorter.refs(), memo.column.refs().begin());
  }
  if (is_new && are_ascending(rows)) {
    const std::span<Cell> cells = memo.column.cells();
    for (const uint32_t row : rows) cells[row] = Cell::pending();
    return compute(value, frame, rows);
  }
  Column out = Column::to_be_filled(rows.size(), recorder_ != nullptr);
  const auto fetch = [&](auto from, auto to) {
    if (is_copy) {
      std::memcpy(to.data(), from.data(), to.size_bytes());
      return;
    }
    for (size_t i = 0; i < to.size(); ++i) to[i] = from[rows[i]];
  };
  fetch(memo.column.cells(), out.cells());
  if (memo.known < frame.keys.size() &&
      std::find(out.cells().begin(), out.cells().end(), Cell::unset()) != out.cells().end()) {
    compute_lacking(value, frame, rows);
    fetch(memo.column.cells(), out.cells());
  }
  if (recorder_ != nullptr) fetch(memo.column.refs(), out.refs());
  if (memo.computing > 0 && std::ranges::count(out.cells(), Cell::pending()) > 0)
    refuse("{} depends on itself by way of another period. Change the rule.", value.full_name());
  return out;
}

Column Evaluator::single(const lang::Value& value, When when) {
  Frame& own = frame(*value.block, when);
  return this->value(value, own, std::array{own.row_of(Symbol::empty)});
}

}  // namespace tieout::engine
