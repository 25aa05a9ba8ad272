#include "replay/evidence/sheet_layout.h"

#include <algorithm>

namespace tieout::evidence {

using documents::Sheet;
using documents::SheetCell;
using engine::When;

namespace {

constexpr size_t kValueColumn = 1;
constexpr size_t kFirstIntervalColumn = 5;
/// A line's sheet has room for the steps of this many other periods.
constexpr size_t kFewPeriods = 3;

size_t column_at(const SheetLayout::Place& place, int second) {
  if (place.grid == nullptr) return place.column;
  return place.column +
         static_cast<size_t>(std::distance(place.grid->begin(), place.grid->upper_bound(second))) - 1;
}

SheetCell& cell_of(Sheet& sheet, size_t row, size_t column) {
  documents::SheetRow& cells = sheet.rows.at(row - 1);
  cells.resize(std::max(cells.size(), column + 1));
  return cells[column];
}

}  // namespace

SheetLayout::SheetLayout(const trace::TracedLine& traced, const trace::Tracer& tracer,
                         std::deque<Sheet>& sheets)
    : calendar_(tracer.books().calendar()), writer_(tracer), own_(sheets.back()) {
  std::map<Cadence, std::set<When>> periods;
  bool looks_back = false;
  traced.for_each_step([&](const trace::Step& step) {
    if (step.is_input() || step.is_cut()) return;
    periods[step.where.when.cadence].insert(step.where.when);
    looks_back = looks_back || step.is(lang::Op::carried) || step.is(lang::Op::previous);
    if (!step.cell.is(engine::Cell::kCurve)) return;
    Grid& grid = grids_[step.where.when];
    for (size_t i = 0; i < step.cell.as_curve().count; ++i) grid.insert(step.cell.as_curve().start(i));
    most_intervals_ = std::max(most_intervals_, grid.size());
  });
  const Cadence own = traced.charge->block->cadence;
  for (const Cadence cadence : {Cadence::hour, Cadence::day}) {
    const When start = When::of(traced.line.id.start).as(cadence, calendar_);
    std::erase_if(periods[cadence], [&](When when) {
      return (when == start && cadence >= own) ||
             (looks_back && when.time < start.time - (own == Cadence::month ? 0 : kPeriodsFollowed));
    });
    if (periods[cadence].size() > kFewPeriods) add_period_sheet(periods[cadence], sheets);
  }
}

void SheetLayout::add_period_sheet(const std::set<When>& periods, std::deque<Sheet>& sheets) {
  const Cadence cadence = periods.begin()->cadence;
  Sheet& sheet = sheets.emplace_back(Sheet{fmt::format("{}_{}s", own_.name, name_of(cadence)), {24}});
  sheet.add({SheetCell::text("The rule's formula", SheetCell::Look::note)});
  sheet.frozen_rows = sheet.add_headings({std::string(name_of(cadence))});
  for (const When when : periods)
    rows_[when] = sheet.add(
        {when.is_hour() ? SheetCell::text(when.to_string(calendar_)) : SheetCell::date({when.time})});
  periods_.emplace(cadence, Periods{&sheet});
}

Sheet& SheetLayout::sheet_for(std::optional<When> when) {
  return when && rows_.contains(*when) ? *periods_.at(when->cadence).sheet : own_;
}

const SheetLayout::Grid* SheetLayout::grid_of(When when) const {
  const auto found = grids_.find(when);
  return found == grids_.end() ? nullptr : &found->second;
}

SheetLayout::Place SheetLayout::lengths_of(When hour) {
  if (const auto known = lengths_.find(hour); known != lengths_.end()) return known->second;
  const Grid& grid = grids_.at(hour);
  Strings headings{"Intervals of " + hour.to_string(calendar_), "", "", "", ""};
  Entry lengths{"length, s", "", {}, "", true, {}, {}, "length"};
  for (auto start = grid.begin(); start != grid.end(); ++start) {
    headings.push_back(writer_.clock(hour, *start));
    lengths.values.push_back(SheetCell::number(
        Decimal((std::next(start) == grid.end() ? kSecondsPerHour : *std::next(start)) - *start)));
  }
  if (!rows_.contains(hour)) own_.add_headings(headings);
  Place& place = lengths_[hour];
  return place = add(std::move(lengths), hour, true);
}

size_t SheetLayout::free_column(Periods& periods, size_t row, const Entry& entry, size_t width) {
  Sheet& sheet = *periods.sheet;
  for (size_t copy = 0;; ++copy) {
    const auto [known, is_new] =
        periods.columns.try_emplace(fmt::format("{} {}", copy, entry.identity), sheet.widths.size());
    const size_t column = known->second;
    if (!is_new && cell_of(sheet, row, column).kind == SheetCell::Kind::blank) return column;
    if (!is_new) continue;
    const std::string heading =
        std::string(trim(entry.name)) + (entry.unit == Unit() ? "" : ", " + entry.unit.to_string());
    for (size_t i = 0; i < width + (entry.is_input ? 1 : 0); ++i) {
      const std::string text = i == 0       ? heading
                               : i == width ? "its source"
                                            : fmt::format("interval {}", i + 1);
      cell_of(sheet, 2, column + i) = SheetCell::text(text, SheetCell::Look::heading);
      sheet.widths.push_back(i == width ? 46 : std::clamp(static_cast<int>(text.size()) + 2, 11, 40));
    }
    if (!entry.is_input) cell_of(sheet, 1, column) = SheetCell::text(entry.source, SheetCell::Look::note);
    return column;
  }
}

SheetLayout::Place SheetLayout::add(Entry entry, When when, bool is_periodic) {
  const Grid* grid = entry.values.size() > 1 ? &grids_.at(when) : nullptr;
  if (grid != nullptr && !lengths_.contains(when)) lengths_of(when);
  Place place{&own_, 0, grid == nullptr ? kValueColumn : kFirstIntervalColumn, grid};
  if (is_periodic && rows_.contains(when)) {
    Periods& periods = periods_.at(when.cadence);
    const size_t width = entry.can_vary ? most_intervals_ : 1;
    entry.identity += entry.can_vary ? " varying" : "";
    place = {periods.sheet, rows_.at(when), free_column(periods, rows_.at(when), entry, width), grid};
    if (entry.is_input)
      cell_of(*place.sheet, place.row, place.column + width) =
          SheetCell::text(entry.source, SheetCell::Look::note);
  } else {
    place.row = own_.add({SheetCell::text(entry.name + entry.whose),
                          {},
                          SheetCell::text(entry.unit.to_string()),
                          std::move(entry.ours),
                          SheetCell::text(entry.source, SheetCell::Look::note)});
  }
  for (size_t i = 0; i < entry.values.size(); ++i)
    cell_of(*place.sheet, place.row, place.column + i) = std::move(entry.values[i]);
  return place;
}

SheetCell& SheetLayout::cell_at(const Place& place, int second) {
  return cell_of(*place.sheet, place.row, column_at(place, second));
}

std::string SheetLayout::address(const Place& place, int second, const Sheet& host) {
  return fmt::format("{}{}{}{}", place.sheet == &host ? "" : place.sheet->name + "!",
                     place.grid == nullptr ? "$" : "", documents::column_name(column_at(place, second)),
                     place.row);
}

std::string SheetLayout::across(const Place& place, const Sheet& host) {
  return address(place, 0, host) + ":" + address(place, kSecondsPerHour, *place.sheet);
}

std::string SheetLayout::ranges(const std::vector<Place>& places, int second, const Sheet& host) {
  Strings runs;
  for (size_t first = 0, last = 0; first < places.size(); first = ++last) {
    const auto lies_at = [&](size_t i, size_t down, size_t right) {
      return i < places.size() && places[i].sheet == places[first].sheet &&
             places[i].row == places[first].row + down &&
             column_at(places[i], second) == column_at(places[first], second) + right;
    };
    const bool runs_down = lies_at(first + 1, 1, 0);
    while (runs_down ? lies_at(last + 1, last + 1 - first, 0) : lies_at(last + 1, 0, last + 1 - first))
      ++last;
    runs.push_back(address(places[first], second, host) +
                   (last > first ? ":" + address(places[last], second, *places[last].sheet) : ""));
  }
  return join(runs, ",");
}

}  // namespace tieout::evidence
