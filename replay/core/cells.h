#pragma once
// The bytes of an input event's `cells`; docs/formats.md specifies them. Equal values have equal bytes.
//
//   key, row count, for intervals each row's (gap, length), then column after column one cell for each row

#include "ledger/base/bytes.h"
#include "replay/core/decimal.h"
#include "replay/core/table.h"

namespace tieout::cells {

/// The low four bits of a cell's head: a number's scale, or this.
inline constexpr unsigned kEmpty = 15;

template <typename Unsigned>
void put_varint(Bytes& out, Unsigned value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

inline void put_key(Bytes& out, std::string_view key) {
  put_varint(out, key.size());
  out += key;
}
inline void put_empty(Bytes& out) { out.push_back(kEmpty); }
/// A date's day number, a flag as 0 or 1, or a number with no trailing zero after its point.
inline void put_small(Bytes& out, int64_t units, unsigned scale = 0) {
  put_varint(out, (static_cast<uint64_t>(units) << 1 ^ static_cast<uint64_t>(units >> 63)) << 4 | scale);
}
/// At most kMaxInputDecimals decimals.
void put_number(Bytes& out, const Decimal& number);
inline void put_text(Bytes& out, std::string_view text) {
  put_varint(out, text.size() << 4);
  out += text;
}

inline int64_t units_of(uint64_t head) {
  return static_cast<int64_t>(head >> 5) ^ -static_cast<int64_t>(head >> 4 & 1);
}
Decimal number_of(UInt128 head);

/// Reads cells. Bytes that do not follow the format are Damage, naming `event`.
class Reader {
 public:
  Reader() = default;
  Reader(ByteView bytes, uint64_t event)
      : at_(bytes.data()), end_(bytes.data() + bytes.size()), event_(event) {}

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
  ByteView key() { return bytes(head()); }
  /// The bytes of the next cell.
  ByteView cell(ColumnKind kind) {
    const char* const start = at_;
    const UInt128 value = head();
    if (kind == ColumnKind::text && value != kEmpty) bytes(value >> 4);
    return {start, at_};
  }
  ByteView rest() const { return {at_, end_}; }
  uint64_t event() const { return event_; }
  [[noreturn]] void fail() const;

 private:
  UInt128 long_head(uint64_t low);

  const char* at_ = nullptr;
  const char* end_ = nullptr;
  uint64_t event_ = 0;
};

inline bool is_retraction(ByteView bytes, uint64_t event) {
  Reader reader(bytes, event);
  reader.key();
  return reader.head() == 0;
}

/// Throws Damage unless the bytes are exactly what this table's readers would write.
void validate(ByteView bytes, const Table& table, uint64_t event);

/// One row as text, the way it would be ingested.
struct TextRow {
  int start = 0;  ///< seconds into the hour; both 0 outside interval tables
  int end = 0;
  Strings values;  ///< of the columns after the keys
  bool operator==(const TextRow&) const = default;
};

struct TextRows {
  std::string key;
  std::vector<TextRow> rows;  ///< none in a retraction
  bool operator==(const TextRows&) const = default;
};

/// `written` is the definition that the event names. Values are padded to `value_count` with empty ones.
TextRows to_text(ByteView bytes, const Table& written, size_t value_count, uint64_t event);

}  // namespace tieout::cells
