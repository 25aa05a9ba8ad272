#include "replay/ingest/quick_reader.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <utility>

#include "ledger/base/pipeline.h"
#include "replay/inputs/rows/converter.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/zones.h"

namespace tieout::ingest {
namespace {

constexpr size_t kChunkBytes = size_t{1} << 19;
constexpr size_t kMaxPlainFields = 50;  // with kMaxTextBytes each, a row stays under kMaxRowBytes
constexpr size_t kStampBytes = 25;

struct Chunk {
  uint64_t offset = 0;
  Bytes buffer;
  Bytes text;
  RowBatch batch;
  uint32_t lines = 0;
  bool plain = false;
};

/// Parses the lines of one chunk. Each take_ function moves past one field and returns false if it is not
/// plain.
class LineParser {
 public:
  LineParser(const inputs::ReadContext& context, const Calendar& calendar)
      : layout_(context.layout),
        table_(*layout_.table),
        keys_(table_.key_count()),
        first_day_(calendar.first_day()),
        last_day_(calendar.last_day()),
        roles_(layout_.header.size(), kSkip),
        slots_(table_.columns.size()) {
    for (size_t i = 0; i < slots_.size(); ++i) {
      if (const inputs::Field field = layout_.columns[i]) roles_[*field] = i;
      slots_[i].column = &table_.columns[i];
      slots_[i].has_bounds = table_.columns[i].bounds.any();
      slots_[i].zones = context.layout.options.get("names-as-written").empty() &&
                        inputs::holds_zones(table_.name, table_.columns[i].name);
    }
    roles_[layout_.time.stamp.value_or(0)] = kStart;
    if (layout_.time.end) roles_[*layout_.time.end] = kEnd;
  }

  /// `text` ends in a line feed, and kStampBytes more can be read after it.
  bool parse(ByteView text, Chunk& chunk) {
    for (at_ = text.data(); at_ < text.data() + text.size(); ++chunk.lines) {
      if (!take_line_end() && !(take_fields() && add_row(chunk))) return false;
    }
    return has_full_end_ || !has_short_end_;
  }

 private:
  static constexpr size_t kSkip = SIZE_MAX;
  static constexpr size_t kStart = SIZE_MAX - 1;
  static constexpr size_t kEnd = SIZE_MAX - 2;

  struct Slot {
    const Column* column = nullptr;
    bool zones = false;
    bool has_bounds = false;
    cells::Draft cell;
  };

  bool take_line_end() {
    const size_t size = *at_ == '\r' ? 2 : 1;
    if (at_[size - 1] != '\n') return false;
    at_ += size;
    return true;
  }

  bool take_fields() {
    for (size_t field = 0; field < roles_.size(); ++field) {
      if (field > 0 && *at_++ != ',') return false;
      const size_t role = roles_[field];
      ByteView skipped;
      const bool taken = role == kSkip  ? take_text(skipped)
                         : role >= kEnd ? take_stamp(role == kStart ? start_ : end_)
                                        : take_cell(slots_[role]);
      if (!taken) return false;
    }
    return take_line_end();
  }

  int two_digits(size_t at) const {
    return is_digit(at_[at]) && is_digit(at_[at + 1]) ? (at_[at] - '0') * 10 + at_[at + 1] - '0' : 99;
  }

  bool take_stamp(Instant& instant) {
    if (std::memcmp(at_, date_.data(), date_.size()) != 0) {
      const auto day = at_[10] == 'T' ? Day::parse({at_, 10}) : std::nullopt;
      if (!day || *day < first_day_ || *day > last_day_) return false;
      std::memcpy(date_.data(), at_, date_.size());
      midnight_ = ClockTime{*day, 0}.as_seconds();
    }
    const bool has_seconds = at_[16] == ':';
    const int hour = two_digits(11);
    const int minute = two_digits(14);
    const int second = has_seconds ? two_digits(17) : 0;
    if (midnight_ == 0 || at_[13] != ':' || hour > 23 || minute > 59 || second > 59) return false;
    at_ += has_seconds ? 19 : 16;
    int offset = 0;
    if (*at_ == 'Z') {
      ++at_;
    } else {
      offset = two_digits(1);
      if ((*at_ != '-' && *at_ != '+') || offset > 14 || std::memcmp(at_ + 3, ":00", 3) != 0) return false;
      offset = *at_ == '-' ? -offset : offset;
      at_ += 6;
    }
    instant = {midnight_ + int64_t{hour - offset} * kSecondsPerHour + int64_t{minute} * 60 + second};
    return true;
  }

  bool take_text(ByteView& text) {
    const char* const from = at_;
    while (static_cast<uint8_t>(*at_ - ' ') < 0x7F - ' ' && *at_ != ',') ++at_;
    text = {from, at_};
    return text.empty() || (text.size() <= inputs::kMaxTextBytes &&
                            (text.front() >= '0' && text.front() != '=') && text.back() != ' ');
  }

  bool take_number(Slot& slot) {
    const bool negative = *at_ == '-';
    at_ += negative ? 1 : 0;
    uint64_t units = 0;
    const auto take_digits = [&] {
      const char* const from = at_;
      for (; is_digit(*at_); ++at_) units = units * 10 + static_cast<unsigned>(*at_ - '0');
      return static_cast<unsigned>(at_ - from);
    };
    const unsigned whole = take_digits();
    unsigned scale = 0;
    if (*at_ == '.') {
      ++at_;
      scale = take_digits();
      if (scale == 0) return false;
    }
    if (whole == 0 || scale > kMaxInputDecimals || whole + scale > kMaxInputWholeDigits) return false;
    const int64_t value = static_cast<int64_t>(units) * (negative ? -1 : 1);
    slot.cell = cells::Draft::number({value, scale});
    return !slot.has_bounds || slot.column->bounds.admits(Decimal(value, static_cast<int>(scale)));
  }

  bool take_cell(Slot& slot) {
    const Column& column = *slot.column;

    if (*at_ == ',' || *at_ == '\n' || *at_ == '\r') {
      slot.cell = {};
      return column.optional;
    }
    if (column.kind == ColumnKind::number) return take_number(slot);
    ByteView text;
    if (!take_text(text) || column.kind == ColumnKind::date) return false;
    if (column.kind == ColumnKind::flag) {
      slot.cell = cells::Draft::flag(text == "true");
      return text == "true" || text == "false";
    }
    slot.cell = cells::Draft::of_text(text);
    if (!column.choices.empty()) return contains(column.choices, text);
    const ByteView zone = slot.zones ? inputs::zone_named(text) : ByteView();
    if (zone.empty() && slot.zones && column.name == "zone" && inputs::names_two_zones(text)) return false;
    return (zone.empty() || zone == text) && !(column.optional && inputs::is_absent(text)) &&
           !text.starts_with("Err:");
  }

  bool add_row(Chunk& chunk) {
    char* out = row_.data();
    for (size_t i = 0; i < keys_; ++i) {
      if (i > 0) *out++ = kKeySeparator;
      if (keys_ > 1) out = std::ranges::copy(slots_[i].cell.text(), out).out;
    }
    const ByteView key = keys_ == 1 ? slots_[0].cell.text() : ByteView(row_.data(), out);
    const char* const first = out;
    for (size_t i = keys_; i < slots_.size(); ++i) out = slots_[i].cell.write(out);
    const ByteView values(first, out);
    if (table_.grain == Grain::hour) {
      chunk.batch.add(Hour::holding(start_).number, chunk.lines, key, values);
      return start_.seconds % kSecondsPerHour == 0 && (!layout_.time.end || end_ - start_ == kSecondsPerHour);
    }
    if (end_ <= start_ || end_ - start_ > kSecondsPerDay) return false;
    if (!has_full_end_) {
      has_short_end_ = (end_.seconds + 60) % inputs::kDispatchSeconds == 0 ||
                       (end_.seconds + 1) % inputs::kDispatchSeconds == 0;
      has_full_end_ = !has_short_end_;
    }
    chunk.batch.add_interval(start_, end_, chunk.lines, key, values);
    return true;
  }

  const inputs::Layout& layout_;
  const Table& table_;
  size_t keys_;
  Day first_day_;
  Day last_day_;
  std::vector<size_t> roles_;  ///< for each field, a column or one of the constants above
  std::vector<Slot> slots_;
  Bytes row_ = Bytes(inputs::kMaxRowBytes, '\0');

  const char* at_ = nullptr;
  std::array<char, 11> date_{};
  int64_t midnight_ = 0;
  Instant start_;
  Instant end_;
  /// Ends such as 00:14 may all stand for 00:15.
  bool has_short_end_ = false;
  bool has_full_end_ = false;
};

/// A chunk owns the lines that start in it.
void parse_chunk(const inputs::ReadContext& context, const Calendar& calendar, Chunk& chunk) {
  chunk.batch.clear();
  chunk.lines = 0;
  chunk.plain = false;
  const Content& content = context.document.text;
  ByteView text = content.read(chunk.offset - 1, kChunkBytes + inputs::kMaxRowBytes, chunk.buffer);
  if (text.size() < kChunkBytes + inputs::kMaxRowBytes) {
    chunk.text = text;
    chunk.text += text.ends_with('\n') ? "" : "\n";
    chunk.text.append(kStampBytes, '\0');
    text = chunk.text;
  }
  const ByteView usable = text.substr(0, text.size() - kStampBytes);
  const size_t from = usable.find('\n');
  const size_t to = usable.find('\n', std::min(kChunkBytes, usable.size() - 1));
  if (to == ByteView::npos || (from != 0 && chunk.offset == context.layout.body.offset)) return;
  chunk.plain = LineParser(context, calendar).parse(usable.substr(from + 1, to - from), chunk);
}

bool can_be_plain(const inputs::ReadContext& context) {
  const inputs::Layout& layout = context.layout;
  const inputs::Options& options = layout.options;
  const bool has_plain_times =
      is_hourly(layout.table->grain) && !layout.time.date && !layout.time.label &&
      layout.time.ending != true && options.get("hours") != "ending" && !options.has("add-up") &&
      (layout.time.end || (layout.table->grain == Grain::hour && !options.has("minutes")));
  const auto is_plain = [](const Column& column) {
    return column.unit.kilowatts == 0 && column.role == Column::Role::plain;
  };
  const bool has_plain_values =
      std::ranges::all_of(layout.table->columns, is_plain) && options.get("decimal") != "comma" &&
      !options.has("congestion") && !layout.market && !layout.energy &&
      std::ranges::all_of(layout.units, [](const inputs::ColumnUnit& unit) {
        return unit.fields.empty() && !unit.is_chosen && (!unit.fixed || unit.fixed->exponent == 0);
      });
  // Only the full reader reports values that stand under no heading.
  return layout.feed == inputs::Feed::own && layout.delimiter == ',' && layout.added.empty() &&
         !layout.header.back().empty() && has_plain_times && has_plain_values &&
         layout.header.size() <= kMaxPlainFields && layout.body.offset < context.document.text.size();
}

}  // namespace

bool read_quickly(const inputs::ReadContext& context, const Calendar& calendar, Staging& staging,
                  unsigned threads, const std::function<void(uint64_t)>& progress) {
  if (!can_be_plain(context)) return false;
  const inputs::Document& document = context.document;
  uint64_t offset = context.layout.body.offset;
  uint32_t line = context.layout.body.row;
  std::atomic<bool> plain = true;
  Pipeline<Chunk>(document.text.size() < 2 * kChunkBytes ? 1 : threads)
      .parallel([&](Chunk& chunk) { parse_chunk(context, calendar, chunk); })
      .in_order([&](Chunk& chunk) {
        if (!chunk.plain || chunk.lines >= UINT32_MAX - line) plain = false;
        if (!plain) return;
        staging.add(*context.layout.table, document.source, line, chunk.batch);
        line += chunk.lines;
        progress(chunk.offset);
      })
      .run([&](Chunk& chunk) {
        chunk.offset = std::exchange(offset, offset + kChunkBytes);
        return plain && chunk.offset < document.text.size();
      });
  if (!plain) staging.forget(*context.layout.table, document.source);
  return plain;
}

}  // namespace tieout::ingest
