#include "replay/core/cells.h"

#include <algorithm>

#include "ledger/format/damage.h"

namespace tieout::cells {
namespace {

bool is_valid_text(std::string_view text, const Column& column) {
  return !text.empty() && is_plain_line(text) && (column.choices.empty() || contains(column.choices, text));
}

bool is_valid_number(UInt128 head) {
  const auto scale = static_cast<int>(head & 15);
  if (scale > kMaxInputDecimals) return false;
  const UInt128 size = ((head >> 4) + 1) >> 1;
  if (size >= static_cast<UInt128>(power_of_ten(kMaxInputWholeDigits + scale))) return false;
  return scale == 0 || (size <= UINT64_MAX ? static_cast<uint64_t>(size) % 10 : size % 10) != 0;
}

bool is_valid_cell(Reader& reader, const Column& column) {
  const UInt128 head = reader.head();
  if (head == kEmpty) return column.optional;
  if (column.kind == ColumnKind::number) return is_valid_number(head);
  if ((head & 15) != 0 || head > UINT32_MAX) return false;
  if (column.kind == ColumnKind::text) return is_valid_text(reader.bytes(head >> 4), column);
  const int64_t value = units_of(static_cast<uint64_t>(head));
  if (column.kind == ColumnKind::flag) return value == 0 || value == 1;
  return value >= Day::first().number && value <= Day::last().number;
}

std::string cell_text(Reader& reader, const Column& column) {
  const UInt128 head = reader.head();
  if (head == kEmpty) return "";
  switch (column.kind) {
    case ColumnKind::number: return number_of(head).to_string(column.unit.min_decimals());
    case ColumnKind::text: return std::string(reader.bytes(head >> 4));
    case ColumnKind::flag: return head != 0 ? "true" : "false";
    case ColumnKind::date:
      return Day{static_cast<int32_t>(units_of(static_cast<uint64_t>(head)))}.to_string();
  }
  return "";
}

}  // namespace

void put_number(Bytes& out, const Decimal& number) {
  const Decimal value = number.trimmed();
  const UInt128 zigzag =
      static_cast<UInt128>(value.units()) << 1 ^ static_cast<UInt128>(value.units() >> 127);
  put_varint(out, zigzag << 4 | static_cast<unsigned>(value.scale()));
}

Decimal number_of(UInt128 head) {
  return Decimal(static_cast<Int128>(head >> 5) ^ -static_cast<Int128>(head >> 4 & 1),
                 static_cast<int>(head & 15));
}

void Reader::fail() const {
  damaged(event_, Fault::malformed_event, "its values do not follow its table's definition");
}

UInt128 Reader::long_head(uint64_t low) {
  constexpr unsigned kMaxBits = 91;
  UInt128 value = low;
  for (unsigned shift = 63; shift < kMaxBits && at_ != end_ && *at_ != 0; shift += 7) {
    const auto byte = static_cast<uint8_t>(*at_++);
    value |= UInt128{byte & 0x7FU} << shift;
    if (byte < 0x80) return value;
  }
  fail();
}

void validate(ByteView bytes, const Table& table, uint64_t event) {
  Reader reader(bytes, event);
  ByteView key = reader.key();
  const size_t keys = table.key_count();
  for (size_t i = 0; i < keys; ++i) {
    const size_t end = i + 1 < keys ? key.find(kKeySeparator) : key.size();
    if (end == ByteView::npos || !is_valid_text(key.substr(0, end), table.columns[i])) reader.fail();
    key.remove_prefix(std::min(end + 1, key.size()));
  }
  const size_t rows = reader.count(table.grain == Grain::interval ? kSecondsPerHour : 1);
  size_t second = 0;
  for (size_t i = 0; table.grain == Grain::interval && i < rows; ++i) {
    second += reader.count(kSecondsPerHour - second);
    const size_t length = reader.count(kSecondsPerHour - second);
    if (length == 0) reader.fail();
    second += length;
  }
  for (size_t column = keys; column < table.columns.size(); ++column) {
    for (size_t i = 0; i < rows; ++i) {
      if (!is_valid_cell(reader, table.columns[column])) reader.fail();
    }
  }
  if (!key.empty() || !reader.rest().empty()) reader.fail();
}

TextRows to_text(ByteView bytes, const Table& written, size_t value_count, uint64_t event) {
  validate(bytes, written, event);
  Reader reader(bytes, event);
  TextRows text{std::string(reader.key()), {}};
  text.rows.resize(reader.count(kSecondsPerHour));
  int second = 0;
  for (TextRow& row : text.rows) {
    if (written.grain != Grain::interval) break;
    row.start = second += static_cast<int>(reader.head());
    row.end = second += static_cast<int>(reader.head());
  }
  for (size_t column = written.key_count(); column < written.columns.size(); ++column) {
    for (TextRow& row : text.rows) row.values.push_back(cell_text(reader, written.columns[column]));
  }
  for (TextRow& row : text.rows) row.values.resize(value_count);
  return text;
}

}  // namespace tieout::cells
