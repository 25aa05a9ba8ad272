#include "replay/inputs/layout/header_row.h"

#include <algorithm>

#include "replay/inputs/layout/across.h"
#include "replay/inputs/layout/headings.h"
#include "replay/inputs/layout/publishers.h"
#include "replay/inputs/text/limits.h"

namespace tieout::inputs {
namespace {

constexpr size_t kCertain = SIZE_MAX;

size_t known_names(const Strings& fields, Tables tables, const Options& options) {
  constexpr size_t kEnoughNames = 4;
  if (is_published(fields)) return kCertain;
  const auto is_unit = [](const std::string& text) { return text.empty() || FileUnit::parse(text); };
  if (std::ranges::all_of(fields, is_unit)) return 0;
  const Headings headings(fields, options);
  size_t best = 0;
  for (const Table* table : tables) {
    const Headings::Match match = headings.match(*table);
    const size_t own = headings.count_own(match);
    if (match.missing.empty() && own == fields.size() && own >= kEnoughNames) return kCertain;
    best = std::max(best, own);
  }
  // A row of values may run from 1 to 24 too, and a title may hold a date.
  return best + (best > 0 && has_hours_across(fields) ? kEnoughNames : 0);
}

/// A label with its value, as in "Date,7/15/2024", is a title.
bool has_values(const Record& record) {
  return std::ranges::any_of(record.fields, [](const std::string& text) {
    return !without_marker(text).empty() && is_digit(without_marker(text)[0]);
  });
}

}  // namespace

HeaderRow find_header(const Document& document, Tables tables, const Options& options) {
  HeaderRow best;
  size_t most = 0;
  for (const char delimiter : std::string_view(document.sheet.empty() ? ",;\t|" : ",")) {
    CsvReader reader(document.text, delimiter, {});
    Record record;
    for (uint32_t seen = 0; seen <= kMaxTitleRows && most != kCertain && reader.next(record);) {
      if (record.blank()) continue;
      ++seen;
      if (record.fields.size() == 1 && !best.record.fields.empty()) continue;
      const size_t known = known_names(record.fields, tables, options);
      const bool is_wider = record.fields.size() > best.record.fields.size();
      const bool is_titled = known > 0 && most > 0 && has_values(best.record) && !has_values(record) &&
                             (known == most || best.record.fields[0].ends_with(':'));
      if ((known > most && !(most > 0 && has_values(record) && record.fields[0].ends_with(':'))) ||
          is_titled || (known == most && most <= 1 && is_wider)) {
        best = {delimiter, record, reader.place()};
        most = known;
      }
    }
  }
  return best;
}

std::vector<Record> titles_of(const Document& document, const Layout& layout) {
  std::vector<Record> titles;
  CsvReader reader(document.text, layout.delimiter, {});
  for (Record record; reader.next(record) && record.row < layout.header_row;) {
    if (!record.blank() && !record.fields[0].starts_with("sep=")) titles.push_back(record);
  }
  return titles;
}

std::vector<Record> first_records(const Document& document, const Layout& layout) {
  constexpr size_t kFew = 30;
  std::vector<Record> records;
  CsvReader reader(document.text, layout.delimiter, layout.body);
  for (Record record; records.size() < kFew && reader.next(record);) {
    if (!record.blank()) records.push_back(record);
  }
  return records;
}

}  // namespace tieout::inputs
