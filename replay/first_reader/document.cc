#include "replay/first_reader/document.h"

#include <iconv.h>

#include <bit>

namespace tieout::first_reader {
namespace {

using namespace std::literals;

/// Leaves in `input` what it cannot convert, or not yet.
std::string to_utf8(const char* encoding, Bytes& input) {
  iconv_t state = iconv_open("UTF-8", encoding);
  if (std::bit_cast<intptr_t>(state) == -1) refuse("this machine cannot read {} text.", encoding);
  std::string output(3 * input.size(), '\0');
  std::pair from(input.data(), input.size());
  std::pair to(output.data(), output.size());
  iconv(state, &from.first, &from.second, &to.first, &to.second);
  iconv_close(state);
  input.erase(0, input.size() - from.second);
  return output.substr(0, output.size() - to.second);
}

const char* wide_encoding_of(ByteView start) {
  for (const auto& [mark, name] :
       {std::pair("\xFF\xFE\0\0"sv, "UTF-32LE"), std::pair("\0\0\xFE\xFF"sv, "UTF-32BE"),
        std::pair("\xFF\xFE"sv, "UTF-16LE"), std::pair("\xFE\xFF"sv, "UTF-16BE")}) {
    if (start.starts_with(mark)) return name;
  }
  std::string zeros;
  for (const char byte : start.substr(0, 4)) zeros += byte == 0 ? '0' : '.';
  if (zeros == "0.0.") return "UTF-16BE";
  return zeros == ".0.0" ? "UTF-16LE" : nullptr;
}

size_t length_of_line_end(ByteView text) {
  for (const ByteView end : {"\r\r\n"sv, "\r\n"sv, "\n"sv, "\r"sv}) {
    if (text.starts_with(end)) return end.size();
  }
  return 0;
}

}  // namespace

Strings all_of(const Strings& options, std::string_view name) {
  Strings values;
  for (const std::string& setting : options) {
    if (setting.starts_with(name) && setting.find('=') == name.size())
      values.push_back(setting.substr(name.size() + 1));
  }
  return values;
}

std::string Document::option(std::string_view name) const {
  const Strings values = all_of(options, name);
  return values.empty() ? "" : values.back();
}

bool knows_options(const Strings& options) {
  return std::ranges::all_of(options, [](const std::string& setting) {
    const size_t equals = setting.find('=');
    const std::string name = setting.substr(0, equals);
    if (equals == std::string::npos || !is_plain_line(setting)) return false;
    if (name == "column") return setting.find('=', equals + 1) != std::string::npos;
    return contains({"table", "sheet", "ignore", "complete", "names-as-written"}, name) ||
           contains({"dates=month-first", "dates=day-first", "decimal=point", "decimal=comma",
                     "timezone=eastern", "timezone=est", "timezone=utc", "hours=beginning", "hours=ending",
                     "hour-numbers=clock", "hour-numbers=count", "repeated-hour=first",
                     "repeated-hour=second", "duplicates=first", "duplicates=last"},
                    setting);
  });
}

std::string folded(std::string_view name) {
  std::string kept;
  for (const char c : lower_case(name)) {
    if (is_letter(c) || is_digit(c)) kept += c;
  }
  return kept;
}

std::string Records::take_field(ByteView& rest, Record& record) {
  const auto take_plain = [&] {
    const auto* const end =
        std::ranges::find_if(rest, [&](char c) { return c == delimiter_ || c == '\n' || c == '\r'; });
    const ByteView taken(rest.begin(), end);
    rest.remove_prefix(taken.size());
    return taken;
  };
  rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
  if (rest.starts_with("=\"")) rest.remove_prefix(1);
  if (!rest.starts_with('"')) return std::string(take_plain());
  std::string field;
  while (rest.starts_with('"')) {
    const size_t close = rest.find('"', 1);
    record.is_faulty = record.is_faulty || close == ByteView::npos;
    field += rest.substr(1, close - 1);
    rest.remove_prefix(std::min(close, rest.size() - 1) + 1);
    field += rest.starts_with('"') ? "\"" : "";
  }
  for (ByteView inside = field; !inside.empty(); inside.remove_prefix(1))
    row_ += length_of_line_end(inside) == 1 ? 1 : 0;
  const ByteView after = take_plain();
  if (trim(after).empty()) return field;
  record.is_faulty = true;
  return field.append(after);
}

bool Records::next(Record& record) {
  constexpr size_t kAhead = kRowBytes + 8;
  if (window_.size() < kAhead && offset_ + window_.size() < content_.size())
    window_ = content_.read(offset_, offset_ == 0 ? 2 * kAhead : size_t{1} << 20, buffer_);
  if (window_.empty() || window_ == "\x1A") return false;
  const ByteView whole = window_.substr(0, kAhead);
  ByteView rest = whole.substr(whole.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  record.row = row_;
  record.is_faulty = false;
  for (record.fields.clear();; rest.remove_prefix(1)) {
    std::string& field = record.fields.emplace_back(take_field(rest, record));
    if (std::ranges::any_of(field, [](char c) { return (c & 0x80) != 0; }) && !is_utf8(field)) {
      Bytes left = field;
      const std::string converted = to_utf8("WINDOWS-1252", left);
      if (left.empty()) field = converted;
    }
    if (trim(field).size() != field.size()) field = std::string(trim(field));
    if (!rest.starts_with(delimiter_)) break;
  }
  const size_t used = whole.size() - rest.size() + length_of_line_end(rest);
  window_.remove_prefix(used);
  offset_ += used;
  if (++row_ == UINT32_MAX || used > kRowBytes) {
    record.is_faulty = true;
    window_ = {};
    offset_ = content_.size();
  }
  return true;
}

std::optional<Content> narrowed(const Content& content) {
  Bytes buffer;
  const ByteView start = content.read(0, 512, buffer);
  const std::string lower = lower_case(trim(start));
  require(!start.starts_with("\xD0\xCF\x11\xE0") && !start.starts_with("\x1F\x8B") &&
          !lower.starts_with("<!doctype html") && !lower.starts_with("<html"));
  const char* const encoding = wide_encoding_of(start);
  require(encoding != nullptr || (!start.starts_with("%PDF") && start.find('\0') == ByteView::npos));
  if (encoding == nullptr) return std::nullopt;
  Content text;
  Bytes pending;
  content.copy_to([&](ByteView piece) {
    text.append(to_utf8(encoding, pending += piece));
    require(pending.size() <= 3);
  });
  require(pending.empty());
  return text;
}

}  // namespace tieout::first_reader
