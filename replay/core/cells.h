#pragma once
// The bytes of an input event's `cells`; docs/formats.md specifies them, and only the cells*.cc files know
// them. Equal values have equal bytes.
//
//   key, row count, for intervals each row's (gap, length), then column after column one cell for each row

#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "ledger/base/bytes.h"
#include "ledger/base/lanes.h"
#include "replay/core/decimal.h"
#include "replay/core/table.h"

namespace tieout::cells {

/// units / 10^scale, with at most 16 digits.
struct SmallNumber {
  int64_t units = 0;
  unsigned scale = 0;
};

/// A cell of at most four bytes: a number, or with a scale above kMaxInputDecimals an empty cell.
struct ShortCell {
  int32_t bits;

  int64_t units() const { return bits >> 8; }
  unsigned scale() const { return static_cast<uint8_t>(bits); }
  bool is_empty() const { return scale() > kMaxInputDecimals; }
};
using ShortCells = std::array<ShortCell, 16>;

/// Seconds into the hour; both 0 outside interval tables.
struct Span {
  uint16_t start = 0;
  uint16_t end = 0;
  bool operator==(const Span&) const = default;
};

/// One cell, not yet written. Its text must outlive it.
class Draft {
 public:
  static constexpr size_t kMaxHeadBytes = 10;
  /// The low four bits of a cell's head are a number's scale, or this.
  static constexpr unsigned kEmpty = 15;

  /// The empty cell.
  Draft() = default;
  static Draft number(SmallNumber number) {
    for (; number.scale > 0 && number.units % 10 == 0; --number.scale) number.units /= 10;
    return {(static_cast<uint64_t>(number.units) << 1 ^ static_cast<uint64_t>(number.units >> 63)) << 4 |
                number.scale,
            {}};
  }
  static Draft flag(bool value) { return number({value ? 1 : 0, 0}); }
  static Draft date(Day day) { return number({day.number, 0}); }
  static Draft of_text(std::string_view text) { return {text.size() << 4, text}; }

  std::string_view text() const { return text_; }
  /// Into at least kMaxHeadBytes more than the text's size. Returns the end.
  char* write(char* out) const {
    uint64_t head = head_;
    for (; head >= 0x80; head >>= 7) *out++ = static_cast<char>(head | 0x80);
    *out++ = static_cast<char>(head);
    return text_.empty() ? out : out + text_.copy(out, text_.size());
  }
  void append_to(Bytes& out) const;

 private:
  Draft(uint64_t head, std::string_view text) : head_(head), text_(text) {}

  uint64_t head_ = kEmpty;
  std::string_view text_;
};

inline void put_empty(Bytes& out) { Draft().append_to(out); }
inline void put_flag(Bytes& out, bool value) { Draft::flag(value).append_to(out); }
inline void put_date(Bytes& out, Day day) { Draft::date(day).append_to(out); }
inline void put_text(Bytes& out, std::string_view text) { Draft::of_text(text).append_to(out); }
/// At most kMaxInputDecimals decimals.
void put_number(Bytes& out, const Decimal& number);

/// Reads an event's parts in their order. Bytes that do not follow the format are Damage, naming `event`.
class Reader {
 public:
  Reader() = default;
  Reader(ByteView bytes, uint64_t event)
      : at_(bytes.data()), end_(bytes.data() + bytes.size()), event_(event) {}

  ByteView key() { return bytes(head()); }
  /// 0 in a retraction.
  size_t row_count(Grain grain) { return count(grain == Grain::interval ? kSecondsPerHour : 1); }
  /// Of the next row of an interval table.
  Span span_after(Span before) {
    const size_t start = before.end + count(kSecondsPerHour - before.end);
    const size_t length = count(kSecondsPerHour - start);
    if (length == 0) fail();
    return {static_cast<uint16_t>(start), static_cast<uint16_t>(start + length)};
  }
  /// Passes the row count and span if they are those of one interval that fills the hour.
  bool take_whole_hour() { return take({"\x01\x00\x90\x1C", 4}); }
  /// Passes these bytes if they come next.
  bool take(ByteView same) {
    if (!rest().starts_with(same)) return false;
    at_ += same.size();
    return true;
  }

  /// Each gives nothing for an empty cell.
  std::optional<Decimal> number();
  std::optional<std::string_view> text();
  std::optional<bool> flag();
  std::optional<Day> date();
  /// The quick way to most numbers, with no branch on their length. False, with nothing passed, for any other
  /// cell.
  [[gnu::always_inline]] bool take_small(SmallNumber& number) {
    uint64_t word = 0x8080'8080'8080'8080;
    if (end_ - at_ >= 8) {
      std::memcpy(&word, at_, sizeof word);
    } else {
      for (const char* byte = end_; byte != at_;) word = word << 8 | static_cast<uint8_t>(*--byte);
    }
    return (word & 15) <= kMaxInputDecimals && take_from(word, number);
  }
  /// The same, and an empty cell too, whose scale is then above kMaxInputDecimals. Only for the cells of an
  /// input event, as it reads back into the eight bytes before them in place of a branch at their end.
  [[gnu::always_inline]] bool take_small_or_empty(SmallNumber& number) {
    const char* const from = std::min(at_, end_ - 8);
    uint64_t word = 0;
    std::memcpy(&word, from, sizeof word);
    // Zeros stand for what is past the end, and only a number of one byte may end in one.
    if (at_ == end_) return false;
    word >>= 8 * (at_ - from);
    return kStartsSmallOrEmpty[word & 0xFF] && take_from(word, number);
  }
  /// Takes what take_small_or_empty() would, up to `most` times, and returns how many. It stops early at a
  /// cell that is not short or is far on, and takes none on a processor that cannot read them all at once.
  size_t take_short(size_t most, ShortCells& cells) {
    return has_byte_lanes() ? take_in_lanes(most, cells) : 0;
  }
  bool take_empty() {
    if (at_ == end_ || *at_ != Draft::kEmpty) return false;
    ++at_;
    return true;
  }
  /// The bytes of the next cell.
  ByteView cell(ColumnKind kind) {
    const char* const start = at_;
    const UInt128 value = head();
    if (kind == ColumnKind::text && value != Draft::kEmpty) bytes(value >> 4);
    return {start, at_};
  }
  /// Passes the next cell. False unless it is exactly what a reader of files would write in this column.
  bool take_valid(const Column& column);

  ByteView rest() const { return {at_, end_}; }
  uint64_t event() const { return event_; }
  [[noreturn]] void fail() const;

 private:
  size_t take_in_lanes(size_t most, ShortCells& cells);

  /// By a cell's first byte.
  static constexpr auto kStartsSmallOrEmpty = [] {
    std::array<bool, 256> starts{};
    for (unsigned byte = 0; byte < starts.size(); ++byte)
      starts[byte] = (byte & 15) <= kMaxInputDecimals || byte == Draft::kEmpty;
    return starts;
  }();

  /// `word` is the next eight bytes. Nearly every number is within four, which take fewer steps.
  [[gnu::always_inline]] bool take_from(uint64_t word, SmallNumber& number) {
    return (~word & 0x8080'8080) != 0 ? take_within(static_cast<uint32_t>(word), number)
                                      : take_within(word, number);
  }
  template <typename Word>
  [[gnu::always_inline]] bool take_within(Word word, SmallNumber& number) {
    const auto part = [&word](uint64_t bits) { return word & static_cast<Word>(bits); };
    const Word stops = ~word & static_cast<Word>(0x8080'8080'8080'8080);
    if (stops == 0) return false;
    const Word own_bytes = stops ^ (stops - 1);
    word &= own_bytes;
    // Only the number 0 may end in a zero byte.
    if ((word | 1) <= own_bytes >> 8) return false;
    word = part(0x007F'007F'007F'007F) | part(0x7F00'7F00'7F00'7F00) >> 1;
    word = part(0x0000'3FFF'0000'3FFF) | part(0x3FFF'0000'3FFF'0000) >> 2;
    if constexpr (sizeof word == 8) word = part(0x0000'0000'0FFF'FFFF) | part(0x0FFF'FFFF'0000'0000) >> 4;
    number = {static_cast<int64_t>(word >> 5) ^ -static_cast<int64_t>(word >> 4 & 1),
              static_cast<unsigned>(word & 15)};
    at_ += static_cast<unsigned>(std::countr_zero(stops)) / 8 + 1;
    return true;
  }
  UInt128 head() {
    if (at_ != end_ && static_cast<uint8_t>(*at_) < 0x80) return static_cast<uint8_t>(*at_++);
    uint64_t word = 0;
    for (unsigned shift = 0; shift < 63; shift += 7) {
      if (at_ == end_) fail();
      const auto byte = static_cast<uint8_t>(*at_++);
      word |= uint64_t{byte & 0x7FU} << shift;
      if (byte == 0) fail();
      if (byte < 0x80) return word;
    }
    return long_head(word);
  }
  UInt128 long_head(uint64_t low);
  size_t count(size_t limit) {
    const UInt128 value = head();
    if (value > limit) fail();
    return static_cast<size_t>(value);
  }
  ByteView bytes(UInt128 size) {
    if (size > static_cast<size_t>(end_ - at_)) fail();
    const ByteView taken(at_, static_cast<size_t>(size));
    at_ += taken.size();
    return taken;
  }

  const char* at_ = nullptr;
  const char* end_ = nullptr;
  uint64_t event_ = 0;
};

/// The first cells of eight events, column by column.
using EightCells = std::array<ShortCell, 8>;
/// Only if has_lanes(). As Reader::take_short() from each of `rests`, and only as far as sixteen bytes. A
/// cell that is not taken reads as empty, as do those after it.
void take_leading(const std::array<ByteView, 8>& rests, std::span<EightCells> columns);

/// One of an event's rows.
struct RowView {
  ByteView cells;  ///< one for each column after the keys
  Span span = {};
};

/// Makes events' bytes, reusing its buffers. Each result is valid until the next.
class Encoder {
 public:
  /// `rows` are RowViews, in time order. None gives a retraction.
  template <typename Rows>
  ByteView encode(const Table& table, ByteView key, const Rows& rows) {
    rows_.assign(std::begin(rows), std::end(rows));
    return encode_rows(table, key);
  }
  ByteView retraction(const Table& table, ByteView key) {
    return encode(table, key, std::span<const RowView>());
  }

 private:
  ByteView encode_rows(const Table& table, ByteView key);

  std::vector<RowView> rows_;
  std::vector<Reader> readers_;
  Bytes event_;
};

struct OwnedRow {
  Bytes cells;
  Span span;
  bool operator==(const OwnedRow&) const = default;
};
/// `written` is the definition that the event names. Rows get empty cells up to `value_count`.
std::vector<OwnedRow> to_rows(ByteView bytes, const Table& written, size_t value_count, uint64_t event);

/// The event without those last columns that are empty in every row, and how many columns that leaves.
std::pair<ByteView, size_t> without_empty_columns(ByteView bytes, const Table& written, uint64_t event);

inline bool is_retraction(ByteView bytes, uint64_t event) {
  Reader reader(bytes, event);
  reader.key();
  return reader.row_count(Grain::interval) == 0;
}

/// Throws Damage unless the bytes are exactly what this table's readers would write.
void validate(ByteView bytes, const Table& table, uint64_t event);

/// One row as text, the way it would be ingested.
struct TextRow {
  int start = 0;  ///< as in a Span
  int end = 0;
  Strings values;  ///< of the columns after the keys
  bool operator==(const TextRow&) const = default;
};

struct TextRows {
  std::string key;
  std::vector<TextRow> rows;  ///< none in a retraction
  bool operator==(const TextRows&) const = default;
};

/// As to_rows(), and it validates.
TextRows to_text(ByteView bytes, const Table& written, size_t value_count, uint64_t event);

}  // namespace tieout::cells
