#include "replay/engine/slice.h"

#include <utility>

#include "ledger/format/damage.h"
#include "replay/core/cells.h"

namespace tieout::engine {
namespace {

const Shape* read_shape(cells::Reader& reader, size_t rows, Arena& arena) {
  auto* ends = arena.array<uint16_t>(2 * rows + 1);
  Curve& curve = Curve::make(2 * rows + 1, ends, arena);
  curve.count = 0;
  const auto step = [&](uint16_t end, bool covered) {
    ends[curve.count] = end;
    curve.cells[curve.count++] = Cell::flag(covered);
  };
  cells::Span span;
  for (size_t i = 0; i < rows; ++i) {
    const cells::Span before = std::exchange(span, reader.span_after(span));
    if (span.start > before.end) step(span.start, false);
    step(span.end, true);
  }
  if (span.end < kSecondsPerHour) step(kSecondsPerHour, false);
  return arena.make(
      Shape{curve.count, ends, curve.cells, curve.count == rows ? Cell::flag(true) : Cell::curve(&curve)});
}

}  // namespace

std::shared_ptr<const Block> BlockCache::get(const BlockRef& ref, bool worth_keeping) {
  constexpr size_t kMaxBytes = size_t{16} << 20;
  if (const auto found = kept_.find(ref.first); found != kept_.end()) return found->second;
  const std::shared_ptr<Block> block = worth_keeping ? std::make_shared<Block>() : reusable(ref.stream);
  events_.read(ref, *block);
  if (!worth_keeping) return block;
  if (bytes_ > kMaxBytes) {
    kept_.clear();
    bytes_ = 0;
  }
  bytes_ += sizeof(Block) + block->leaves.frames.size();
  return kept_[ref.first] = block;
}

std::shared_ptr<Block> BlockCache::reusable(std::string_view table) {
  auto last = last_read_.find(table);
  if (last == last_read_.end()) last = last_read_.emplace(table, nullptr).first;
  if (last->second.use_count() != 1) last->second = std::make_shared<Block>();
  return last->second;
}

TimeRange event_range(const Table& table, When when) {
  if (table.grain == Grain::effective) return {TimeRange::all().from, when.time};
  const int32_t time = is_hourly(table.grain) ? when.time : filing_day(table.grain, {when.time}).number;
  return {time, time};
}

Slice::Slice(const Table& table, When when, const Books& books, BlockCache& blocks, Symbols& symbols,
             Arena& arena)
    : table_(table), keys_(table.key_count()), when_(when), symbols_(symbols), arena_(arena) {
  const TimeRange range = event_range(table, when);
  if (table.grain != Grain::effective) when_.time = range.to;
  const Table* written = nullptr;
  for (const BlockRef& ref : books.events().find(table.name, range)) {
    const bool shared = !when.is_hour() || ref.range.from != ref.range.to;
    const Block& block = *blocks_.emplace_back(blocks.get(ref, shared));
    if (!shared && rows_.empty()) rows_.reserve(block.leaves.count);
    for (const EventView& event : block.events.list()) {
      const InputEvent input = decode_input(event);
      if (input.time < range.from || input.time > range.to) continue;
      if (written == nullptr || written->position != input.definition) {
        written = &books.catalog().definition(input.definition, event.position);
        if (written->name != table.name)
          damaged(event.position, Fault::wrong_block_list, "it is listed under another table");
      }
      add(event, input, *written);
      last_event_ = event.position;
    }
  }
  if (!plain_) keep_latest();
  if (const auto last_day = table.find(tieout::Column::Role::last_day)) drop_expired(*last_day);
  if (8 * rows_.size() > symbols_.size()) index_ = SymbolMap(symbols_.size());
  for (uint32_t i = 0; const Row& row : rows_) index_.set(row.key, i++);
}

[[gnu::always_inline]] inline void Slice::add(const EventView& event, const InputEvent& input,
                                              const Table& written) {
  cells::Reader reader(input.cells, event.position);
  const ByteView key = reader.key();
  const Symbol previous = rows_.empty() ? Symbol::empty : rows_.back().key;
  size_t rows = 1;
  const Shape* shape = nullptr;
  if (table_.grain != Grain::interval) {
    rows = reader.row_count(table_.grain);
  } else if (const ByteView rest = reader.rest(); !reader.take_whole_hour()) {
    rows = cells::Reader(rest, event.position).row_count(Grain::interval);
    if (last_shape_ == nullptr || !reader.take(last_shape_bytes_)) {
      last_shape_ = read_shape(reader, reader.row_count(Grain::interval), arena_);
      last_shape_bytes_ = rest.substr(0, rest.size() - reader.rest().size());
    }
    shape = last_shape_;
  }
  if (keys_ > 1 && static_cast<size_t>(std::ranges::count(key, kKeySeparator)) != keys_ - 1) reader.fail();
  plain_ = plain_ && rows != 0;
  const Symbol symbol = symbols_.intern_after(previous, key, plain_);
  rows_.emplace_back(symbol, input.time, input.row, input.source, event.position, static_cast<uint16_t>(rows),
                     static_cast<uint16_t>(written.columns.size()), shape, reader.rest(), this);
}

void Slice::keep_latest() {
  // For each key, the latest time first, and of that time the latest event first.
  std::vector<Row> all = std::exchange(rows_, {});
  std::ranges::sort(all, [this](const Row& a, const Row& b) {
    if (a.key != b.key) return symbols_.text(a.key) < symbols_.text(b.key);
    return std::pair(a.time, a.event) > std::pair(b.time, b.event);
  });
  for (size_t i = 0; i < all.size(); ++i) {
    const bool replaced = i > 0 && all[i - 1].key == all[i].key && all[i - 1].time == all[i].time;
    if (replaced || (!rows_.empty() && rows_.back().key == all[i].key)) continue;
    (all[i].rows == 0 ? ended_ : rows_).push_back(all[i]);
  }
}

void Slice::drop_expired(size_t last_day) {
  std::vector<Row> standing;
  for (const Row& row : rows_) {
    const Cell last = row.field(last_day);
    (last.is_gap() || last.as_date().number >= when_.time ? standing : ended_).push_back(row);
  }
  rows_ = std::move(standing);
  decoded_ = nullptr;
  std::ranges::stable_sort(ended_, {}, [&](const Row& row) { return symbols_.text(row.key); });
}

std::optional<Symbol> Slice::key_in(const Row& row, const std::vector<size_t>& columns) {
  std::optional<Symbol> key;
  for (const size_t column : columns) {
    const Cell cell = row.field(column);
    if (cell.is_gap()) return std::nullopt;
    key = key ? symbols_.joined(*key, cell.as_text()) : cell.as_text();
  }
  return key.value_or(Symbol::empty);
}

const Slice::Search& Slice::search(const std::vector<size_t>& columns) {
  if (const auto known = searches_.find(columns); known != searches_.end()) return known->second;
  Search made;
  for (const Row& row : rows_) {
    const auto key = key_in(row, columns);
    if (!key) continue;
    if (made.lists_by_key.find(*key) == SymbolMap::kAbsent) {
      made.lists_by_key.set(*key, static_cast<uint32_t>(made.lists.size()));
      made.lists.emplace_back();
    }
    made.lists[made.lists_by_key.find(*key)].push_back(&row);
  }
  return searches_[columns] = std::move(made);
}

std::span<const Row> Slice::ended(Symbol prefix, size_t parts) const {
  if (parts == 0 || ended_.empty()) return ended_;
  std::string wanted(symbols_.text(prefix));
  if (parts < keys_) wanted += kKeySeparator;
  const size_t compared = parts < keys_ ? wanted.size() : std::string::npos;
  const auto found = std::ranges::equal_range(ended_, std::string_view(wanted), {}, [&](const Row& row) {
    return symbols_.text(row.key).substr(0, compared);
  });
  return {found.begin(), found.end()};
}

size_t Slice::decode_in_lanes(size_t end) {
  std::vector<cells::EightCells> columns(end - keys_);
  std::array<ByteView, cells::EightCells().size()> rests;
  const std::span<const Row> rows = rows_;
  size_t done = 0;
  for (; done + rests.size() <= rows.size(); done += rests.size()) {
    for (size_t i = 0; i < rests.size(); ++i) {
      const Row& row = rows[done + i];
      rests[i] = {row.values.data(), row.values.size() * static_cast<size_t>(row.shape == nullptr) *
                                         static_cast<size_t>(row.columns >= end)};
    }
    cells::take_leading(rests, columns);
    Cell* out = decoded_ + keys_ * rows.size() + done;
    for (const cells::EightCells& column : columns) {
      for (size_t i = 0; i < column.size(); ++i)
        out[i] = Cell::either(column[i].is_empty(), Cell::unset(),
                              Cell::small(column[i].units(), column[i].scale()));
      out += rows.size();
    }
  }
  return done;
}

void Slice::make_room() {
  const size_t stride = rows_.size();
  decoded_ = arena_.array<Cell>(table_.columns.size() * stride);
  std::fill_n(decoded_, table_.columns.size() * stride, Cell::unset());
  // The leading numbers are mostly needed together, and cost far less in one pass.
  size_t end = keys_;
  while (end < table_.columns.size() && table_.columns[end].kind == ColumnKind::number) ++end;
  const size_t done = has_lanes() && end > keys_ ? decode_in_lanes(end) : 0;
  Cell* first = decoded_ + done;
  for (const Row& row : std::span(rows_).subspan(done)) {
    cells::Reader reader(row.values, row.event);
    const size_t own_end = row.shape == nullptr ? std::min<size_t>(end, row.columns) : 0;

    cells::SmallNumber number;
    for (size_t i = keys_; i < own_end && reader.take_small_or_empty(number); ++i)
      first[i * stride] = Cell::either(number.scale > kMaxInputDecimals, Cell::unset(),
                                       Cell::small(number.units, number.scale));
    ++first;
  }
}

void Slice::exchange(DecodedRows& known) {
  if (rows_.empty()) return;
  const std::span<Cell> own(decoded(0), table_.columns.size() * rows_.size());
  if (!std::ranges::equal(known.events, rows_, {}, {}, &Row::event)) {
    known = {{}, std::vector<Cell>(own.size(), Cell::unset())};
    for (const Row& row : rows_) known.events.push_back(row.event);
  }
  for (size_t i = 0; i < own.size(); ++i) {
    if (!own[i].is_in_arena()) own[i] = known.cells[i] = own[i].is(Cell::kUnset) ? known.cells[i] : own[i];
  }
}

void Slice::to_fields(std::span<Cell> cells, size_t column) {
  const auto first = std::ranges::find_if(cells, [](Cell cell) { return cell.is(Cell::kRow); });
  if (first == cells.end()) return;
  Slice& slice = *first->as_row().slice;
  const Cell* const known = slice.decoded(column);
  const std::span<const Row> rows = slice.rows();
  for (Cell& cell : cells) {
    if (!cell.is(Cell::kRow)) continue;
    const auto index = static_cast<size_t>(&cell.as_row() - rows.data());
    if (index >= rows.size()) throw std::logic_error("a column has rows of several periods");
    cell = known[index].is(Cell::kUnset) ? slice.decode(rows[index], column) : known[index];
  }
}

Cell Slice::decode(const Row& row, size_t column) {
  Cell* const first = decoded_ + (&row - rows_.data());
  Cell& result = first[column * rows_.size()];
  if (column < keys_) return result = Cell::text(keys_ == 1 ? row.key : symbols_.part(row.key, column));
  const auto gap = [&](Gap::Cause cause) {
    return Cell::none({cause,
                       static_cast<uint8_t>(cause == Gap::empty_cell ? column : 0),
                       row.key,
                       {when_.cadence, row.time},
                       &table_},
                      arena_);
  };
  if (column >= row.columns) return result = gap(Gap::empty_cell);

  cells::Reader reader(row.values, row.event);
  cells::ShortCells taken;
  for (size_t earlier = keys_; earlier < column; ++earlier) {
    const ColumnKind kind = table_.columns[earlier].kind;
    for (size_t i = kind == ColumnKind::number && row.rows > 1 ? reader.take_short(row.rows, taken) : 0;
         i < row.rows; ++i) {
      if (cells::SmallNumber number; kind == ColumnKind::text || !reader.take_small_or_empty(number))
        reader.cell(kind);
    }
  }
  const ColumnKind kind = table_.columns[column].kind;
  const auto next = [&] {
    if (cells::SmallNumber number; kind == ColumnKind::number && reader.take_small_or_empty(number))
      return number.scale > kMaxInputDecimals ? gap(Gap::empty_cell)
                                              : Cell::small(number.units, number.scale);
    if (reader.take_empty()) return gap(Gap::empty_cell);
    if (kind == ColumnKind::number)
      return Cell::number(Fraction(reader.number().value_or(Decimal())), arena_);
    if (kind == ColumnKind::text) return Cell::text(symbols_.intern(reader.text().value_or("")));
    return kind == ColumnKind::flag ? Cell::flag(reader.flag() == true)
                                    : Cell::date(reader.date().value_or(Day()));
  };
  if (row.shape == nullptr) return result = next();
  Curve& curve = Curve::make(row.shape->steps, row.shape->ends, arena_);
  size_t i = 0;
  if (kind == ColumnKind::number && row.shape->steps == row.rows) {
    for (const size_t count = reader.take_short(row.rows, taken); i < count; ++i)
      curve.cells[i] =
          taken[i].is_empty() ? gap(Gap::empty_cell) : Cell::small(taken[i].units(), taken[i].scale());
    cells::Reader ahead = reader;
    for (cells::SmallNumber number;
         i < row.rows && ahead.take_small_or_empty(number) && number.scale <= kMaxInputDecimals;
         reader = ahead)
      curve.cells[i++] = Cell::small(number.units, number.scale);
  }
  for (; i < curve.count; ++i) {
    curve.cells[i] = row.shape->covered[i] == Cell::flag(true) ? next() : gap(Gap::part_of_hour);
  }
  return result = Cell::curve(&curve);
}

}  // namespace tieout::engine
