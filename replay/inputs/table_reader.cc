#include "replay/inputs/table_reader.h"

#include <algorithm>

#include "replay/core/cells.h"
#include "replay/inputs/converter.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/row_screen.h"
#include "replay/inputs/row_times.h"
#include "replay/inputs/statement_layout.h"

namespace tieout::inputs {
namespace {

struct WaitingRow {
  Row row;
  RowTime time;
};

/// For one key's rows in a repeated hour, in file order: which are listed in the second pass through it.
/// Empty if the order does not show two passes.
std::optional<std::vector<bool>> second_pass(const std::vector<WaitingRow>& rows, bool ascends) {
  std::vector<bool> after_step_back;
  std::vector<bool> repeated;
  std::map<Instant, int> seen;
  int steps_back = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    steps_back += i > 0 && rows[i].time.start.earlier < rows[i - 1].time.start.earlier ? 1 : 0;
    after_step_back.push_back(steps_back > 0);
    repeated.push_back(++seen[rows[i].time.start.earlier] > 1);
  }
  if (steps_back == 1 && ascends) return after_step_back;
  if (std::ranges::all_of(seen, [](const auto& entry) { return entry.second == 2; })) return repeated;
  return std::nullopt;
}

class TableReader {
 public:
  TableReader(const Reading& reading, const RowSink& sink)
      : reading_(reading),
        layout_(reading.layout),
        table_(*layout_.table),
        sink_(sink),
        habits_(survey(reading.document, layout_, reading.options)),
        converter_(habits_, reading.options, layout_.feed),
        screen_(reading),
        times_(layout_, habits_, reading.options, reading.calendar) {}

  void run() {
    CsvReader reader(reading_.document.text, layout_.delimiter, layout_.body);
    for (const auto& [topic, text] : habits_.inferences) once(topic, text);
    uint64_t rows = 0;
    for (Record record; !reading_.diagnostics.full() && reader.next(record);) {
      if (record.blank() || record.fields == layout_.header) continue;
      ++rows;
      if (record.was_windows_1252) once("encoding", "it is not UTF-8, and was read as Windows-1252");
      if (!record.terminated && layout_.feed != Feed::own)
        once("cut", "its last row has no line end. Check that it was downloaded whole");
      if (reading_.take_total && record.fault.empty() &&
          reading_.take_total(record, screen_.is_remark(record), habits_.mark))
        continue;
      if (screen_.admits(record) && !is_left_out(record)) take(record);
    }
    for (const auto& [key, waiting] : waiting_) resolve(waiting);
    if (rows == 0) once("no rows", "it has a header and no rows");
    if (!converter_.rounded().empty())
      once("rounded",
           "numbers with more than nine decimals were rounded to nine, such as " + converter_.rounded());
    if (!converter_.renamed().empty())
      once("zones", "zones were read by NYISO's names, such as " + converter_.renamed());
    if (!converter_.emptied().empty()) once("emptied", converter_.emptied() + " was read as empty");
  }

 private:
  void once(const std::string& topic, const std::string& text) {
    if (contains(said_, topic)) return;
    said_.push_back(topic);
    reading_.notice(topic, text);
  }

  bool is_left_out(const Record& record) {
    if (layout_.feed != Feed::nyiso_loads && layout_.feed != Feed::fred) return false;
    const std::string_view value = text_at(record, layout_.columns[table_.key_count()]);
    if (!is_absent(value) && value != ".") return false;
    once("gaps", fmt::format("empty values, the first in row {}, were left as gaps", record.row));
    return true;
  }

  void take(const Record& record) {
    Field blame = layout_.current;
    try {
      if (layout_.current && !parse_flag(text_at(record, layout_.current))) {
        once("superseded", fmt::format("superseded rows, the first in row {}, were left out", record.row));
        return;
      }
      read_time(record, blame);
    } catch (const BadValue& bad) {
      reading_.problem(record.row, blame, bad.what());
      return;
    }
    if (!read_columns(record)) return;
    if (time_.start.count == 2) {
      waiting_[{row_.key, time_.day}].push_back({row_, time_});
    } else {
      emit(row_, time_, time_.start.earlier, false);
    }
  }

  void read_time(const Record& record, Field& blame) {
    const TimeFields& fields = layout_.time;
    const std::array texts{text_at(record, fields.stamp), text_at(record, fields.end),
                           text_at(record, fields.date), text_at(record, fields.label)};
    if (time_texts_ && std::ranges::equal(texts, *time_texts_)) return;
    time_ = times_.read(record, blame);
    time_texts_ = Strings(texts.begin(), texts.end());
  }

  bool read_columns(const Record& record) {
    row_.line = record.row;
    row_.key.clear();
    row_.cells.clear();
    bool good = true;
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      const Column& column = table_.columns[i];
      std::string_view text = text_at(record, layout_.columns[i]);
      try {
        if (column.key) {
          if (i > 0) row_.key += kKeySeparator;
          row_.key += converter_.name(table_, column, text);
          continue;
        }
        if (layout_.feed == Feed::nyiso_flows && column.optional && !text.empty() &&
            parse_number(text, habits_.mark).value.abs() == Decimal(9999))
          text = {};
        converter_.put_cell(row_.cells, table_, column, text);
      } catch (const BadValue& bad) {
        if (layout_.is_lenient && is_explanatory(table_, column)) {
          once("forgiven", fmt::format("{} in row {} is no {}, and was read as empty", in_quotes(text),
                                       record.row, column.name));
          cells::put_empty(row_.cells);
          continue;
        }
        reading_.problem(record.row, layout_.columns[i], bad.what());
        good = false;
      }
    }
    return good;
  }

  void resolve(const std::vector<WaitingRow>& rows) {
    const auto second = second_pass(rows, habits_.ascends);
    // The option settles only what row order leaves open.
    const std::string_view option = second && habits_.ascends ? "" : reading_.options.get("repeated-hour");
    const WaitingRow& first = rows.front();
    const bool by_label = !second && option.empty() && first.time.hinted_offset;
    if (option.empty() && !by_label && (!second || !habits_.ascends)) {
      reading_.problem(
          first.row.line, layout_.time.stamp,
          fmt::format("clocks went back on {}, and row order does not show whether this is {} or {}. Add the "
                      "offset, or give --repeated-hour first or --repeated-hour second.",
                      first.time.day.to_string(), reading_.calendar.format(first.time.start.earlier),
                      reading_.calendar.format(first.time.start.later)));
      return;
    }
    for (size_t i = 0; i < rows.size(); ++i) {
      const Readings& start = rows[i].time.start;
      const bool later = by_label ? rows[i].time.hinted_offset == reading_.calendar.offset_at(start.later)
                                  : (second && (*second)[i]) != (option == "second");
      Row row = rows[i].row;
      emit(row, rows[i].time, later ? start.later : start.earlier, second && !later);
    }
  }

  void emit(Row& row, const RowTime& time, Instant start, bool has_second_pass) {
    row.day = time.day;
    row.start = start;
    row.end = start + (table_.grain == Grain::hour ? kSecondsPerHour : 0);
    if (time.end.count > 0) {
      row.end = time.end.earlier > start ? time.end.earlier : time.end.later;
      const Hour next = Hour::holding(start) + 1;
      if (has_second_pass && row.end == (next + 1).start())
        row.end = next.start();  // the first pass, written as ending at 02:00
      if (row.end == start && !reading_.options.get("duplicates").empty()) {
        once("no length",
             fmt::format("intervals of no length, the first in row {}, were left out", row.line));
        return;
      }
      if (row.end <= start || row.end - start > int64_t{kMaxIntervalDays} * kSecondsPerDay) {
        reading_.problem(
            row.line, layout_.time.end,
            row.end > start    ? "the interval is longer than the limit of 366 days. Check the year."
            : row.end == start ? "the interval ends when it starts. If a spreadsheet dropped the seconds, "
                                 "use the original file; or give --duplicates first to leave it out."
                               : "the interval ends before it starts. Correct one of the times.");
        return;
      }
    }
    if (layout_.feed == Feed::nyiso_loads) note_load(row, time);
    sink_(row);
  }

  void note_load(const Row& row, const RowTime& time) {
    if (time.hinted_offset && time.hinted_offset != reading_.calendar.offset_at(row.start)) {
      once("labels",
           fmt::format("EST and EDT labels are wrong, as in row {}; the clock and row order were used",
                       row.line));
    }
    if (cells::Reader(row.cells, 0).head() == 0)
      once("zero load",
           fmt::format("row {} has a load of 0, which was kept. Check that it is no gap", row.line));
  }

  const Reading& reading_;
  const Layout& layout_;
  const Table& table_;
  const RowSink& sink_;
  Habits habits_;
  Converter converter_;
  RowScreen screen_;
  RowTimes times_;

  Strings said_;
  Row row_;
  RowTime time_;
  std::optional<Strings> time_texts_;  ///< that gave time_
  std::map<std::pair<std::string, Day>, std::vector<WaitingRow>> waiting_;
};

}  // namespace

void Reading::problem(uint32_t line, Field field, std::string_view text) const {
  const size_t index = field.value_or(0);
  const bool named = index < layout.header.size() && !layout.header[index].empty();
  diagnostics.problem(fmt::format("{}, row {}, column {}: {}", document.shown, line,
                                  named ? layout.header[index] : std::to_string(index + 1), text));
}

void Reading::notice(std::string_view topic, std::string_view text) const {
  diagnostics.notice(topic, fmt::format("{}: {}", document.shown, text));
}

void read_rows(const Reading& reading, const RowSink& sink) { TableReader(reading, sink).run(); }

}  // namespace tieout::inputs
