#include "replay/catalog/statement_rows.h"

#include "ledger/format/damage.h"
#include "replay/core/cells.h"

namespace tieout {

Period span_of(Grain grain, Hour hour, const Calendar& calendar) {
  if (grain == Grain::hour) return Period::of(hour);
  const Day day = calendar.day_of(hour);
  return grain == Grain::day ? Period::of_days(day, day, calendar) : Period::of_month(day, calendar);
}

void StatementRow::add_to(CodeTotals& codes) const {
  auto entry = codes.find(code);
  if (entry == codes.end()) entry = codes.try_emplace(std::string(code)).first;
  CodeTotal& total = entry->second;
  total = {total.rows + 1, total.amount + amount, total.is_hourly && is_hourly()};
}

Table table_of(const Statement& statement) {
  const auto key = [](const char* name) { return Column{name, ColumnKind::text, true, false, {}, {}}; };
  const auto number = [](const char* name, bool optional, Unit unit) {
    return Column{name, ColumnKind::number, false, optional, unit, {}};
  };
  return {statement.table_name(),
          Grain::hour,
          {key("charge"), key("subject"), key("copy"), number("hours", false, kHours),
           number("quantity", true, {}), number("rate", true, {}), number("amount", false, kDollars)},
          statement.position};
}

void put_values(const StatementRow& row, Bytes& cells) {
  cells::put_number(cells, Decimal(row.span.hours()));
  for (const std::optional<Decimal>& value : {row.quantity, row.rate})
    value ? cells::put_number(cells, *value) : cells::put_empty(cells);
  cells::put_number(cells, row.amount);
}

StatementRow row_of(ByteView key, ByteView values, Hour start, RowPlace place) {
  constexpr int kMostHours = 367 * 24;
  cells::Reader reader(values, place.event);
  const size_t first = key.find(kKeySeparator);
  cells::SmallNumber hours;
  if (first == ByteView::npos || !reader.take_small(hours) || hours.scale != 0 || hours.units < 1 ||
      hours.units > kMostHours)
    reader.fail();
  const std::optional<Decimal> quantity = reader.number();
  const std::optional<Decimal> rate = reader.number();
  const std::optional<Decimal> amount = reader.number();
  if (!amount) reader.fail();
  const ByteView rest = key.substr(first + 1);
  return {key.substr(0, first),
          rest.substr(0, rest.find(kKeySeparator)),
          {start, start + static_cast<int>(hours.units)},
          *amount,
          quantity,
          rate,
          place};
}

StatementRow row_of(const EventView& event) {
  const InputEvent input = decode_input(event);
  cells::Reader reader(input.cells, event.position);
  const ByteView key = reader.key();
  if (reader.row_count(Grain::hour) != 1 || input.source == 0) reader.fail();
  return row_of(key, reader.rest(), {input.time}, {input.source, input.row, event.position});
}

RecordedRows::RecordedRows(const EventSource& events, const Statement& statement)
    : events_(events),
      statement_(statement),
      table_(statement.table_name()),
      end_(events.commit_of(statement.position).end()) {}

StatementRow RecordedRows::checked_row(const EventView& event) const {
  if (decode_input(event).definition != statement_.position || event.position >= end_)
    damaged(event.position, Fault::malformed_event, "it was not recorded with statement {}", statement_.id);
  return row_of(event);
}

void RecordedRows::read(Hour hour, HourRows& out) const {
  out.rows.clear();
  size_t used = 0;
  for (const BlockRef& ref : events_.find(table_, {hour.number, hour.number})) {
    if (used == out.blocks.size()) out.blocks.emplace_back();
    Block& block = out.blocks[used++];
    events_.read(ref, block);
    for (const EventView& event : block.events.list()) {
      if (decode_input(event).time == hour.number) out.rows.push_back(checked_row(event));
    }
  }
}

Provenance RecordedRows::provenance(RowPlace place) const {
  return provenance_of_input(events_, place.event, table_, place.source);
}

std::string RecordedRows::describe(RowPlace place) const {
  const Provenance from = provenance(place);
  return fmt::format("{}{}, row {}", from.file, from.sheet.empty() ? "" : ", sheet " + from.sheet, place.row);
}

void RecordedRows::check_totals() const {
  CodeTotals found;
  events_.for_each(table_, [&](const EventView& event) {
    const StatementRow row = checked_row(event);
    if (!statement_.period.holds(row.span))
      damaged(event.position, Fault::malformed_event, "it lies outside the period of statement {}",
              statement_.id);
    row.add_to(found);
  });
  if (found != statement_.codes)
    damaged(statement_.position, Fault::malformed_event, "its totals are not those of its rows");
}

}  // namespace tieout
