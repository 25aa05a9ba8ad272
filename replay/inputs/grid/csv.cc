#include "replay/inputs/grid/csv.h"

#include <algorithm>

#include "replay/inputs/grid/encoding.h"
#include "replay/inputs/text/limits.h"

namespace tieout::inputs {
namespace {

constexpr ByteView kByteOrderMark = "\xEF\xBB\xBF";

/// The length of the line end that starts `text`, or 0.
size_t line_end(ByteView text) {
  if (text.starts_with("\r\r\n")) return 3;
  if (text.starts_with("\r\n")) return 2;
  return text.starts_with('\n') || text.starts_with('\r') ? 1 : 0;
}

void tidy(std::string& field, Record& record) {
  if (!std::ranges::all_of(field, [](char c) { return static_cast<uint8_t>(c) < 0x80; }) && !is_utf8(field)) {
    field = from_windows_1252(field).value_or(field);
    record.was_windows_1252 = true;
  }
  const std::string_view kept = trim(field);
  if (kept.size() != field.size()) field = std::string(kept);
}

}  // namespace

bool Record::blank() const { return std::ranges::all_of(fields, &std::string::empty); }

void CsvReader::take_field(ByteView& rest, std::string& field, Record& record) {
  const auto until_delimiter = [&] {
    size_t size = 0;
    while (size < rest.size() && rest[size] != delimiter_ && rest[size] != '\n' && rest[size] != '\r') ++size;
    const ByteView taken = rest.substr(0, size);
    rest.remove_prefix(size);
    return taken;
  };
  while (rest.starts_with(' ')) rest.remove_prefix(1);
  if (rest.starts_with("=\"")) rest.remove_prefix(1);  // how exports keep a spreadsheet from changing a text
  if (!rest.starts_with('"')) {
    field = until_delimiter();
    return;
  }
  field.clear();
  while (rest.starts_with('"')) {
    const size_t close = rest.find('"', 1);
    field += rest.substr(1, close - 1);
    rest.remove_prefix(std::min(close, rest.size() - 1) + 1);
    if (close == ByteView::npos)
      record.fault = "a quotation mark opens here and is never closed. Close it, or double it.";
    if (rest.starts_with('"')) field += '"';
  }
  for (size_t i = 0; i < field.size(); ++i) {
    if (field[i] == '\n' || (field[i] == '\r' && line_end(ByteView(field).substr(i)) == 1)) ++place_.row;
  }
  if (const ByteView after = until_delimiter(); !trim(after).empty()) {
    field += after;
    record.fault = "text follows a closing quotation mark. Double any quotation mark inside a quoted value.";
  }
}

bool CsvReader::next(Record& record) {
  constexpr size_t kWindowBytes = size_t{1} << 20;
  constexpr size_t kLookAhead = kMaxRowBytes + 8;
  if (window_.size() < kLookAhead && place_.offset + window_.size() < content_.size()) {
    window_ = content_.read(place_.offset, place_.offset == 0 ? 2 * kLookAhead : kWindowBytes, buffer_);
  }
  if (window_.empty() || window_ == "\x1A") return false;
  const ByteView whole = window_.substr(0, kLookAhead);
  ByteView rest = whole.substr(whole.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0);
  record.row = place_.row;
  record.fault = {};
  record.was_windows_1252 = false;
  for (size_t count = 1;; ++count) {
    if (record.fields.size() < count) record.fields.emplace_back();
    take_field(rest, record.fields[count - 1], record);
    tidy(record.fields[count - 1], record);
    if (!rest.starts_with(delimiter_)) {
      record.fields.resize(count);
      break;
    }
    rest.remove_prefix(1);
  }
  record.terminated = !rest.empty();
  const size_t used = whole.size() - rest.size() + line_end(rest);
  window_.remove_prefix(used);
  place_ = {place_.offset + used, place_.row + 1};
  if (used > kMaxRowBytes || place_.row == UINT32_MAX) {
    if (record.fault.empty())
      record.fault = "the row is longer than the limit of 60,000 bytes. Check that the file is CSV.";
    window_ = {};
    place_.offset = content_.size();
  }
  return true;
}

}  // namespace tieout::inputs
