#include "cli/books/input_rows.h"

namespace tieout::cli {

RowFilter::RowFilter(const Args& args, const Books& books, const Table& table)
    : keys_(table, args.all("COLUMN=VALUE")), party_(party_of(args)), subject_(args.get("--subject")) {
  Query query = query_of(args, books.calendar());
  period_ = query.period;
  if (party_.empty() && query.rules.empty()) return;
  Settlement settlement(books, std::move(query));
  if (party_.empty()) return;
  settlement.run<Strings>(
      [&](Worker& worker, Hour hour, Strings& found, Remarks&) {
        const auto subjects = settlement.subjects_of_party(worker, hour);
        found.assign(subjects.begin(), subjects.end());
      },
      [&](Hour, Strings& found) { partys_subjects_.insert(found.begin(), found.end()); });
}

bool RowFilter::admits(std::string_view key, const Strings& row) {
  const std::string shown = show_key(key);
  if (!subject_.empty()) names_.subjects.insert(shown);
  if (!party_.empty()) names_.parties.emplace(split(key, kKeySeparator)[0]);
  return keys_.admits(key) &&
         (subject_.empty() || subject_ == shown || subject_ == split(key, kKeySeparator)[0]) &&
         (party_.empty() ||
          std::ranges::any_of(row, [&](const std::string& text) { return party_.has(text); }) ||
          partys_subjects_.contains(shown));
}

Headings input_columns(const Table& table) {
  Headings columns = text_headings(time_columns(table.grain));
  for (const Column& column : table.columns)
    columns.push_back(column.kind == ColumnKind::number ? numeric(column.name) : column.name);
  return columns;
}

std::vector<Strings> input_rows(const Table& table, const HeldInput& input, const Calendar& calendar) {
  cells::TextRows text = input.text(table);
  if (text.rows.empty()) text.rows.push_back({0, kSecondsPerHour, Strings(table.value_count())});
  std::vector<Strings> rows;
  for (const cells::TextRow& held : text.rows) {
    const Instant hour = Hour{input.time}.start();
    Strings row = table.grain == Grain::interval
                      ? Strings{calendar.format(hour + held.start), calendar.format(hour + held.end)}
                      : Strings{show_time(table, input.time, calendar)};
    for (const std::string_view part : split(text.key, kKeySeparator)) {
      if (table.key_count() > 0) row.emplace_back(part);
    }
    row.insert(row.end(), held.values.begin(), held.values.end());
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace tieout::cli
