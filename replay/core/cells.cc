#include "replay/core/cells.h"

#include <algorithm>

#include "ledger/format/damage.h"

namespace tieout::cells {
namespace {

template <typename Unsigned>
void put_varint(Bytes& out, Unsigned value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

Int128 units_of(UInt128 head) { return static_cast<Int128>(head >> 5) ^ -static_cast<Int128>(head >> 4 & 1); }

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

std::string cell_text(Reader reader, const Column& column) {
  if (reader.take_empty()) return "";
  switch (column.kind) {
    case ColumnKind::number: return reader.number().value_or(Decimal()).to_string(column.unit.min_decimals());
    case ColumnKind::text: return std::string(reader.text().value_or(""));
    case ColumnKind::flag: return reader.flag() == true ? "true" : "false";
    case ColumnKind::date: return reader.date().value_or(Day()).to_string();
  }
  return "";
}

/// Passes the row count and the spans, and returns the count.
size_t skip_spans(Reader& reader, Grain grain) {
  const size_t rows = reader.row_count(grain);
  Span span;
  for (size_t i = 0; grain == Grain::interval && i < rows; ++i) span = reader.span_after(span);
  return rows;
}

}  // namespace

void Draft::append_to(Bytes& out) const {
  put_varint(out, head_);
  out += text_;
}

void put_number(Bytes& out, const Decimal& number) {
  const Decimal value = number.trimmed();
  const UInt128 zigzag =
      static_cast<UInt128>(value.units()) << 1 ^ static_cast<UInt128>(value.units() >> 127);
  put_varint(out, zigzag << 4 | static_cast<unsigned>(value.scale()));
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

std::optional<Decimal> Reader::number() {
  if (take_empty()) return std::nullopt;
  const UInt128 value = head();
  if ((value & 15) > kMaxInputDecimals) fail();
  return Decimal(units_of(value), static_cast<int>(value & 15));
}

std::optional<std::string_view> Reader::text() {
  return take_empty() ? std::nullopt : std::optional(bytes(head() >> 4));
}

std::optional<bool> Reader::flag() { return take_empty() ? std::nullopt : std::optional(head() != 0); }

std::optional<Day> Reader::date() {
  if (take_empty()) return std::nullopt;
  const Int128 day = units_of(head());
  if (day < Day::first().number || day > Day::last().number) fail();
  return Day{static_cast<int32_t>(day)};
}

bool Reader::take_valid(const Column& column) {
  const UInt128 value = head();
  if (value == Draft::kEmpty) return column.optional;
  if (column.kind == ColumnKind::number) return is_valid_number(value);
  if ((value & 15) != 0 || value > UINT32_MAX) return false;
  if (column.kind == ColumnKind::text) return is_valid_text(bytes(value >> 4), column);
  const Int128 units = units_of(value);
  if (column.kind == ColumnKind::flag) return units == 0 || units == 1;
  return units >= Day::first().number && units <= Day::last().number;
}

ByteView Encoder::encode_rows(const Table& table, ByteView key) {
  event_.clear();
  put_varint(event_, key.size());
  event_ += key;
  put_varint(event_, rows_.size());
  unsigned second = 0;
  for (size_t i = 0; i < rows_.size() && table.grain == Grain::interval; ++i) {
    const Span span = rows_[i].span;
    put_varint(event_, span.start - second);
    put_varint(event_, static_cast<unsigned>(span.end - span.start));
    second = span.end;
  }
  if (rows_.size() == 1) return event_ += rows_[0].cells;
  readers_.clear();
  size_t size = 0;
  for (const RowView& row : rows_) {
    readers_.emplace_back(row.cells, 0);
    size += row.cells.size();
  }
  event_.resize(event_.size() + size);
  char* out = event_.data() + event_.size() - size;
  for (const Column& column : table.columns) {
    for (size_t i = 0; !column.key && i < readers_.size(); ++i) {
      for (const char byte : readers_[i].cell(column.kind)) *out++ = byte;
    }
  }
  return event_;
}

std::vector<OwnedRow> to_rows(ByteView bytes, const Table& written, size_t value_count, uint64_t event) {
  Reader reader(bytes, event);
  reader.key();
  std::vector<OwnedRow> rows(reader.row_count(written.grain));
  for (size_t i = 0; written.grain == Grain::interval && i < rows.size(); ++i)
    rows[i].span = reader.span_after(i == 0 ? Span() : rows[i - 1].span);
  const size_t keys = written.key_count();
  for (size_t column = keys; column < keys + value_count; ++column) {
    for (OwnedRow& row : rows) {
      if (column < written.columns.size()) row.cells += reader.cell(written.columns[column].kind);
      if (column >= written.columns.size()) put_empty(row.cells);
    }
  }
  return rows;
}

std::pair<ByteView, size_t> without_empty_columns(ByteView bytes, const Table& written, uint64_t event) {
  Reader reader(bytes, event);
  reader.key();
  const size_t rows = skip_spans(reader, written.grain);
  size_t columns = written.key_count();
  size_t left = reader.rest().size();
  for (size_t column = columns; column < written.columns.size(); ++column) {
    for (size_t i = 0; i < rows; ++i) {
      if (reader.take_empty()) continue;
      reader.cell(written.columns[column].kind);
      columns = column + 1;
    }
    if (columns == column + 1) left = reader.rest().size();
  }
  if (!reader.rest().empty()) reader.fail();
  return {bytes.substr(0, bytes.size() - left), columns};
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
  const size_t rows = skip_spans(reader, table.grain);
  for (size_t column = keys; column < table.columns.size(); ++column) {
    for (size_t i = 0; i < rows; ++i) {
      if (!reader.take_valid(table.columns[column])) reader.fail();
    }
  }
  if (!key.empty() || !reader.rest().empty()) reader.fail();
}

TextRows to_text(ByteView bytes, const Table& written, size_t value_count, uint64_t event) {
  validate(bytes, written, event);
  TextRows text{std::string(Reader(bytes, event).key()), {}};
  for (const OwnedRow& row : to_rows(bytes, written, written.value_count(), event)) {
    Strings& values = text.rows.emplace_back(TextRow{row.span.start, row.span.end, {}}).values;
    Reader reader(row.cells, event);
    for (const Column& column : std::span(written.columns).subspan(written.key_count()))
      values.push_back(cell_text({reader.cell(column.kind), event}, column));
    values.resize(value_count);
  }
  return text;
}

}  // namespace tieout::cells
