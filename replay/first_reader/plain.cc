#include "replay/first_reader/rows.h"
#include "replay/first_reader/values.h"

namespace tieout::first_reader {
namespace {

std::optional<Instant> plain_stamp(std::string_view text) {
  const auto stamp = text.ends_with('Z') || text.ends_with(":00") ? Stamp::parse_iso(text) : std::nullopt;
  if (!stamp || !stamp->offset || stamp->clock.second == kSecondsPerDay) return std::nullopt;
  return Instant{stamp->clock.as_seconds() - *stamp->offset};
}

bool is_plain_text(std::string_view text) {
  return text.empty() ||
         (text.size() <= 1000 && text.front() >= '0' && text.front() != '=' && text.back() != ' ' &&
          std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; }));
}

bool is_plain_cell(std::string_view text, const Column& column, bool renames) {
  if (text.empty()) return column.optional;
  if (column.kind == ColumnKind::flag) return text == "true" || text == "false";
  if (column.kind == ColumnKind::number) {
    const auto parts = split(text.substr(text.starts_with('-') ? 1 : 0), '.');
    const auto is_digits = [](std::string_view part) {
      return !part.empty() && std::ranges::all_of(part, is_digit);
    };
    return parts.size() <= 2 && std::ranges::all_of(parts, is_digits) &&
           std::ranges::count_if(text, is_digit) <= 15 && (parts.size() == 1 || parts[1].size() <= 9);
  }
  if (column.kind == ColumnKind::date || !is_plain_text(text)) return false;
  if (!column.choices.empty()) return contains(column.choices, text);
  const bool is_place = renames && contains({"zone", "location", "poi", "pow"}, column.name);
  return (!is_place || zone_in(text).empty() || zone_in(text) == text) &&
         !(column.optional && says_absent(text));
}

bool is_plain_row(std::string_view line, const Layout& layout, bool renames) {
  const auto fields = split(line, ',');
  if (fields.size() != layout.header.size()) return false;
  const auto start = plain_stamp(fields[layout.stamp.value_or(0)]);
  const auto end = layout.end ? plain_stamp(fields[*layout.end]) : start;
  bool is_plain = start && end && (!layout.end || (*end > *start && *end - *start <= kSecondsPerDay));
  for (size_t field = 0; field < fields.size(); ++field) {
    const auto column =
        static_cast<size_t>(std::ranges::find(layout.columns, field) - layout.columns.begin());
    is_plain = is_plain && (column < layout.columns.size()
                                ? is_plain_cell(fields[field], layout.table->columns[column], renames)
                                : is_plain_text(fields[field]));
  }
  return is_plain;
}

}  // namespace

Layout as_quickly_read(const Document& document, Layout layout) {
  Layout quick = layout;
  for (auto column = quick.columns.begin(); column != quick.columns.end(); ++column) {
    if (*column == quick.stamp || *column == quick.end ||
        std::find(column + 1, quick.columns.end(), *column) != quick.columns.end())
      column->reset();
  }
  if (quick.columns == layout.columns || layout.feed != Feed::own || !is_hourly(layout.table->grain) ||
      layout.delimiter != ',' || layout.date || layout.label || layout.ending == true ||
      document.option("hours") == "ending" || document.option("decimal") == "comma" ||
      layout.header.size() > 50 || layout.header.back().empty())
    return layout;
  Bytes buffer;
  const ByteView body = document.text.read(layout.body_offset - 1, document.text.size(), buffer);
  const bool renames = document.option("names-as-written").empty() && layout.table->name != "pjm_prices";
  const bool is_plain =
      body.starts_with('\n') && std::ranges::all_of(split(body, '\n'), [&](std::string_view line) {
        line.remove_suffix(line.ends_with('\r') ? 1 : 0);
        return line.empty() || is_plain_row(line, quick, renames);
      });
  return is_plain ? quick : layout;
}

}  // namespace tieout::first_reader
