#include "replay/catalog/value_change.h"

#include <algorithm>
#include <set>

#include "replay/catalog/held.h"

namespace tieout {
namespace {

std::string value_at(const cells::TextRows& event, int second, size_t column) {
  const auto row = std::ranges::find_if(event.rows, [&](const cells::TextRow& r) {
    return r.end == 0 || (r.start <= second && second < r.end);
  });
  return row == event.rows.end() ? "" : row->values[column];
}

}  // namespace

std::string ValueChange::describe() const {
  return fmt::format("{}, {}{}: {} from {} to {}", table, key.empty() ? "" : key + ", ", time, column,
                     before.empty() ? "nothing" : before, after.empty() ? "nothing" : after);
}

std::vector<ValueChange> changes_between(const cells::TextRows& before, const cells::TextRows& after,
                                         const Table& table, int32_t time, const Calendar& calendar) {
  std::set<int> edges{0};
  for (const auto* event : {&before, &after}) {
    for (const cells::TextRow& row : event->rows) edges.insert({row.start, row.end % kSecondsPerHour});
  }
  const std::string key = show_key(after.key);
  std::vector<ValueChange> changes;
  for (const int second : edges) {
    for (size_t column = 0; column < table.value_count(); ++column) {
      std::string old_value = value_at(before, second, column);
      std::string new_value = value_at(after, second, column);
      if (old_value == new_value) continue;
      changes.push_back({table.name,
                         table.grain == Grain::interval ? calendar.format(Hour{time}.start() + second)
                                                        : show_time(table, time, calendar),
                         key, table.columns[table.key_count() + column].name, std::move(old_value),
                         std::move(new_value)});
    }
  }
  if (changes.empty() && before.rows != after.rows) {
    changes.push_back({table.name, show_time(table, time, calendar), key, "rows",
                       count_of(before.rows.size(), "row"), count_of(after.rows.size(), "row")});
  }
  return changes;
}

}  // namespace tieout
