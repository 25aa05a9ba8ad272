#include "cli/input_rows.h"

namespace tieout::cli {

Strings input_columns(const Table& table) {
  Strings columns = time_columns(table.grain);
  for (const Column& column : table.columns)
    columns.push_back((column.kind == ColumnKind::number ? ">" : "") + column.name);
  return columns;
}

std::vector<Strings> input_rows(const Table& table, const ingest::HeldInput& input,
                                const Calendar& calendar) {
  cells::TextRows text = input.text(table);
  if (text.rows.empty()) text.rows.push_back({0, kSecondsPerHour, Strings(table.value_count())});
  std::vector<Strings> rows;
  for (const cells::TextRow& held : text.rows) {
    const Instant hour = Hour{input.time}.start();
    Strings row = table.grain == Grain::interval
                      ? Strings{calendar.format(hour + held.start), calendar.format(hour + held.end)}
                      : Strings{ingest::show_time(table, input.time, calendar)};
    for (const std::string_view part : split(text.key, kKeySeparator)) {
      if (table.key_count() > 0) row.emplace_back(part);
    }
    row.insert(row.end(), held.values.begin(), held.values.end());
    rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace tieout::cli
