#include "replay/inputs/rows/bounds.h"

#include <algorithm>

namespace tieout::inputs {

bool has_bounds(const Table& table) {
  return std::ranges::any_of(table.columns, [](const Column& column) {
    return column.bounds.any() || column.role == Column::Role::last_day;
  });
}

void check_bounds(const ReadContext& context, const ReadRow& row) {
  const Layout& layout = context.layout;
  const Table& table = *layout.table;
  cells::Reader values(row.cells, 0);
  for (size_t i = table.key_count(); i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    cells::Reader cell(values.cell(column.kind), 0);
    const Field field = layout.across && layout.across->column == i ? Field(row.field) : layout.columns[i];
    if (const auto number = column.bounds.any() ? cell.number() : std::nullopt;
        number && !column.bounds.admits(*number)) {
      context.problem(
          row.line, field,
          fmt::format("{} must be {}, and this is {}. Correct it, or check its unit and sign.", column.name,
                      column.bounds.describe(), with_unit(number->to_string(), column.unit)));
    }
    if (const auto last = column.role == Column::Role::last_day ? cell.date() : std::nullopt;
        last && *last < row.day) {
      context.problem(row.line, field,
                      fmt::format("its last day, {}, is before its first, {}. Correct one of them.",
                                  last->to_string(), row.day.to_string()));
    }
  }
}

}  // namespace tieout::inputs
