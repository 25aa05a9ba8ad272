#include "replay/inputs/table_reader.h"

#include <algorithm>

#include "replay/core/cells.h"
#include "replay/inputs/converter.h"
#include "replay/inputs/limits.h"
#include "replay/inputs/row_times.h"

namespace tieout::inputs {
namespace {

struct WaitingRow {
  Row row;
  RowTime time;
};

/// For one key's rows in a repeated hour, in file order: which belong to the second pass. Empty if the order
/// does not show two passes.
std::optional<std::vector<bool>> second_pass(const std::vector<WaitingRow>& rows) {
  std::vector<bool> after_step_back;
  std::vector<bool> repeated;
  std::map<Instant, int> seen;
  int steps_back = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    steps_back += i > 0 && rows[i].time.start.earlier < rows[i - 1].time.start.earlier ? 1 : 0;
    after_step_back.push_back(steps_back > 0);
    repeated.push_back(++seen[rows[i].time.start.earlier] > 1);
  }
  if (steps_back == 1) return after_step_back;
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
        converter_(habits_, reading.options),
        times_(layout_, habits_, reading.options, reading.calendar) {}

  void run() {
    CsvReader reader(reading_.document.text, layout_.delimiter, layout_.body);
    uint64_t rows = 0;
    for (Record record; !reading_.diagnostics.full() && reader.next(record);) {
      if (record.blank() || record.fields == layout_.header) continue;
      ++rows;
      if (record.was_windows_1252) once("encoding", "it is not UTF-8, and was read as Windows-1252");
      if (!record.terminated && layout_.feed != Feed::own)
        once("cut", "its last row has no line end. Check that it was downloaded whole");
      if (is_well_formed(record) && !is_left_out(record)) take(record);
    }
    for (const auto& [key, waiting] : waiting_) resolve(waiting);
    if (rows == 0) once("no rows", "it has a header and no rows");
    if (!converter_.rounded().empty())
      once("rounded",
           "numbers with more than nine decimals were rounded to nine, such as " + converter_.rounded());
    if (!converter_.renamed().empty())
      once("zones", "zones were read by NYISO's names, such as " + converter_.renamed());
  }

 private:
  void once(const std::string& topic, const std::string& text) {
    if (contains(said_, topic)) return;
    said_.push_back(topic);
    reading_.notice(topic, text);
  }

  /// A total or a footnote: it has no time, and either says so or has nothing else.
  bool is_remark(const Record& record) const {
    const auto first = std::ranges::find_if_not(record.fields, &std::string::empty);
    const std::string_view stamp =
        text_at(record, layout_.time.date ? layout_.time.date : layout_.time.stamp);
    if (!stamp.empty() && (is_digit(stamp[0]) || parse_time(stamp))) return false;
    const std::string word = squashed(*first);
    if (word.starts_with("total") || word == "grandtotal" || word == "subtotal" || word == "sum") return true;
    return first == record.fields.begin() && !is_digit(first->front()) &&
           std::all_of(first + 1, record.fields.end(), std::mem_fn(&std::string::empty));
  }

  bool is_well_formed(const Record& record) {
    if (!record.fault.empty()) {
      reading_.problem(record.row, record.fields.size() - 1, record.fault);
      return false;
    }
    if (is_remark(record)) {
      once("remark", fmt::format("row {} was left out as a total or a remark", record.row));
      return false;
    }
    const size_t expected = layout_.header.size();
    const auto named = static_cast<size_t>(
        layout_.header.rend() -
        std::ranges::find_if_not(layout_.header.rbegin(), layout_.header.rend(), &std::string::empty));
    const bool is_sheet = !reading_.document.sheet.empty();
    if (!is_sheet && record.fields.size() < named) {
      reading_.problem(record.row, record.fields.size(),
                       fmt::format("the row ends before this column, with {} of {} values. Complete it, or "
                                   "check that the file is whole.",
                                   record.fields.size(), named));
      return false;
    }
    if (!is_sheet && record.fields.size() > expected &&
        !std::all_of(record.fields.begin() + static_cast<ptrdiff_t>(expected), record.fields.end(),
                     std::mem_fn(&std::string::empty))) {
      reading_.problem(record.row, expected,
                       fmt::format("the row has {} values under {} headings. Put quotation marks around any "
                                   "value with a separator in it.",
                                   record.fields.size(), expected));
      return false;
    }
    // One value too many, hidden by an empty last column, would shift the rest.
    if (!width_) width_ = record.fields.size();
    if (!is_sheet && record.fields.size() > expected && record.fields.size() != *width_) {
      reading_.problem(record.row, expected,
                       fmt::format("the row has {} values, and others have {}. Put quotation marks around "
                                   "any value with a separator in it.",
                                   record.fields.size(), *width_));
      return false;
    }
    return true;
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
        reading_.problem(record.row, layout_.columns[i], bad.what());
        good = false;
      }
    }
    return good;
  }

  void resolve(const std::vector<WaitingRow>& rows) {
    const std::string_view option = reading_.options.get("repeated-hour");
    const auto second = second_pass(rows);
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
      if (row.end <= start || row.end - start > int64_t{kMaxIntervalDays} * kSecondsPerDay) {
        reading_.problem(
            row.line, layout_.time.end,
            row.end > start    ? "the interval is longer than the limit of 366 days. Check the year."
            : row.end == start ? "the interval ends when it starts. If a spreadsheet dropped the seconds, "
                                 "use the original file."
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
  RowTimes times_;

  Strings said_;
  std::optional<size_t> width_;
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
