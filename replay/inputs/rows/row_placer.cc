#include "replay/inputs/rows/row_placer.h"

#include <algorithm>

#include "replay/inputs/text/limits.h"

namespace tieout::inputs {

void RowPlacer::add(ReadRow& row, const RowTime& time) {
  if (time.start_if_again.count > 0 && layout_.notation.ascends &&
      !ended_at_one_.emplace(row.key, time.day).second) {
    waiting_[{row.key, time.day}].push_back({row, {time.day, time.start_if_again, {}, {}}});
  } else if (time.start.count == 2) {
    waiting_[{row.key, time.day}].push_back({row, time});
  } else {
    emit(row, time, time.start.earlier, false);
  }
}

void RowPlacer::finish() {
  for (const auto& [key, waiting] : waiting_) resolve(waiting);
}

/// For one key's rows in a repeated hour, in file order: which are listed in the second pass through it.
/// Empty if the order does not show two passes.
std::optional<std::vector<bool>> RowPlacer::second_pass(const std::vector<WaitingRow>& rows) const {
  std::vector<bool> after_step_back;
  std::vector<bool> repeated;
  std::map<Instant, int> seen;
  int steps_back = 0;
  for (size_t i = 0; i < rows.size(); ++i) {
    steps_back += i > 0 && rows[i].time.start.earlier < rows[i - 1].time.start.earlier ? 1 : 0;
    after_step_back.push_back(steps_back > 0);
    repeated.push_back(++seen[rows[i].time.start.earlier] > 1);
  }
  if (steps_back == 1 && layout_.notation.ascends) return after_step_back;
  if (std::ranges::all_of(seen, [](const auto& entry) { return entry.second == 2; })) return repeated;
  return std::nullopt;
}

void RowPlacer::resolve(const std::vector<WaitingRow>& rows) {
  const auto second = second_pass(rows);
  const bool is_clear = second && layout_.notation.ascends;
  // The option settles only what row order leaves open.
  const std::string_view option = is_clear ? "" : layout_.options.get("repeated-hour");
  const WaitingRow& first = rows.front();
  const bool by_label = !second && option.empty() && first.time.hinted_offset;
  if (option.empty() && !by_label && !is_clear) {
    context_.problem(first.row.line, layout_.time.stamp,
                     fmt::format("clocks went back on {}, and row order does not show whether this is {} or "
                                 "{}. Add the offset, or give "
                                 "--repeated-hour first or --repeated-hour second.",
                                 first.time.day.to_string(), calendar_.format(first.time.start.earlier),
                                 calendar_.format(first.time.start.later)),
                     either("repeated-hour", {"first", "second"}));
    return;
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    const Occurrences& start = rows[i].time.start;
    const bool later = by_label ? rows[i].time.hinted_offset == calendar_.offset_at(start.later)
                                : (second && (*second)[i]) != (option == "second");
    ReadRow row = rows[i].row;
    emit(row, rows[i].time, later ? start.later : start.earlier, second && !later);
  }
}

void RowPlacer::emit(ReadRow& row, const RowTime& time, Instant start, bool has_second_pass) {
  const bool is_one_stamp = layout_.table->grain == Grain::interval && layout_.feed != Feed::own;
  row.day = time.day;
  row.start = is_one_stamp ? start + layout_.notation.ends_short_by : start;
  row.end = is_one_stamp ? row.start : start + layout_.notation.row_seconds;
  if (time.end.count > 0) {
    row.end = time.end.earlier > start ? time.end.earlier : time.end.later;
    const Hour next = Hour::holding(start) + 1;
    if (has_second_pass && row.end == (next + 1).start())
      row.end = next.start();  // the first pass, written as ending at 02:00
    if (!has_sound_length(row)) return;
  }
  if (layout_.feed == Feed::nyiso_loads) note_load(row, time);
  sink_(row);
}

bool RowPlacer::has_sound_length(const ReadRow& row) {
  const int64_t length = row.end - row.start;
  const bool is_hour = layout_.table->grain == Grain::hour && !layout_.table->is_statement();
  // On the day that clocks go back, a lone hour from 01:00 to 02:00 is one hour long, whichever it is.
  const bool spans_change = calendar_.offset_at(row.start) != calendar_.offset_at(row.end) &&
                            length == int64_t{2} * kSecondsPerHour;
  std::string fault;
  if (length == 0 && layout_.options.has("duplicates")) {
    notices_.add("no length", "intervals of no length, the first in row {}, were left out", row.line);
    return false;
  }
  if (length == 0) {
    fault =
        "the interval ends when it starts. If a spreadsheet dropped the seconds, use the original file; or "
        "give --duplicates first to leave it out.";
  } else if (length < 0) {
    fault = "the interval ends before it starts. Correct one of the times.";
  } else if (length > int64_t{kMaxIntervalDays} * kSecondsPerDay) {
    fault = "the interval is longer than the limit of 366 days. Check the year.";
  } else if (is_hour && !layout_.row_length().adds_up && length != kSecondsPerHour && !spans_change) {
    fault = fmt::format("the row is {} long, and {} holds single hours. {}",
                        count_of(static_cast<uint64_t>(length / 60), "minute"), layout_.table->name,
                        length < kSecondsPerHour ? "If the rows are intervals to be summed, give --add-up."
                                                 : "Choose another table, or a file of hours.");
  }
  if (!fault.empty()) context_.problem(row.line, layout_.time.end, fault);
  return fault.empty();
}

void RowPlacer::note_load(const ReadRow& row, const RowTime& time) {
  if (time.hinted_offset && time.hinted_offset != calendar_.offset_at(row.start))
    notices_.add("labels", "EST and EDT labels are wrong, as in row {}; the clock and row order were used",
                 row.line);
  if (cells::Reader(row.cells, 0).number() == Decimal())
    notices_.add("zero load", "row {} has a load of 0, which was kept. Check that it is no gap", row.line);
}

}  // namespace tieout::inputs
