#include "replay/first_reader/rows.h"

#include "replay/first_reader/customs.h"
#include "replay/first_reader/header.h"
#include "replay/first_reader/values.h"

namespace tieout::first_reader {
namespace {

size_t count_filled(const Strings& fields) {
  size_t size = fields.size();
  while (size > 0 && fields[size - 1].empty()) --size;
  return size;
}

void require_no_error(std::string_view text) {
  require(!text.starts_with('#') || !contains({"#FORMULA!", "#MERGED!", "#N/A", "#REF!", "#VALUE!", "#NAME?",
                                               "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"},
                                              text));
}

/// Tells rows from totals, remarks and units.
class Screen {
 public:
  Screen(const Document& document, const Layout& layout) : layout_(layout), is_csv_(document.sheet.empty()) {
    for (size_t i = 0; i < layout.columns.size(); ++i) {
      if (layout.columns[i] == layout.header.size() - 1) hides_shift_ = layout.table->columns[i].optional;
    }
  }

  bool admits(const Record& record) {
    require(!record.is_faulty);
    const bool is_first = std::exchange(at_top_, false);
    if (is_remark(record) || (is_first && is_units(record))) return false;
    const size_t width = record.fields.size();
    if (first_width_ == 0) first_width_ = width;
    require(
        !is_csv_ ||
        (width >= count_filled(layout_.header) && count_filled(record.fields) <= layout_.header.size() &&
         (!hides_shift_ || width == first_width_ || std::max(width, first_width_) <= layout_.header.size())));
    return true;
  }

 private:
  bool is_remark(const Record& record) const {
    static const Strings totals{"total", "totals", "grandtotal", "subtotal", "sum"};
    if (layout_.date && contains(totals, folded(record.at(layout_.stamp)))) return true;
    const std::string_view date = record.at(layout_.date ? layout_.date : layout_.stamp);
    if (!date.empty() && (is_digit(date[0]) || moment_in(date))) return false;
    const std::string& first = *std::ranges::find_if_not(record.fields, &std::string::empty);
    return contains(totals, folded(first)) || folded(date).starts_with("total") ||
           lower_case(first).ends_with(" total") || record.fields[0].starts_with("# ") ||
           (count_filled(record.fields) == 1 && !is_digit(record.fields[0][0]));
  }

  bool is_units(const Record& record) const {
    if (std::ranges::any_of(join(record.fields), is_digit) ||
        !contains({"", "et"}, clock_in(record.at(layout_.stamp))))
      return false;
    bool any = false;
    for (size_t i = 0; i < layout_.columns.size(); ++i) {
      std::string unit(record.at(layout_.columns[i]));
      std::erase_if(unit, [](char c) { return c == '(' || c == ')' || c == '[' || c == ']'; });
      any = any || (layout_.table->columns[i].kind == ColumnKind::number && !unit.empty());
      require(!names_other_unit(unit, layout_.table->columns[i], layout_.table->grain));
    }
    return any;
  }

  const Layout& layout_;
  bool is_csv_;
  bool hides_shift_ = true;
  bool at_top_ = true;
  size_t first_width_ = 0;
};

class RowMaker {
 public:
  RowMaker(const Document& document, const Layout& layout, const Calendar& calendar, const RowSink& sink)
      : document_(document),
        layout_(layout),
        table_(*layout.table),
        calendar_(calendar),
        sink_(sink),
        customs_(customs_of(document, layout)),
        timer_(document, layout, customs_, calendar),
        renames_(document.option("names-as-written").empty() && table_.name != "pjm_prices") {}

  void run() {
    Screen screen(document_, layout_);
    Records records(document_, layout_);
    for (Record record; records.next(record);) {
      if (!record.blank() && record.fields != layout_.header && screen.admits(record)) take(record);
    }
    for (const auto& entry : waiting_) resolve(entry.second);
  }

 private:
  using Waiting = std::vector<std::pair<ReadRow, Timing>>;

  std::string name_in(const Column& column, std::string_view written) const {
    const std::string spaced = replace_all(written, "\u00A0", " ");
    std::string_view text = unmarked(spaced);
    if (const size_t at = text.find_first_not_of('\'');
        at > 0 && at == text.find_first_of("=+-@") && at < text.size())
      text.remove_prefix(1);
    require((!text.empty() || column.optional) && text.size() <= 1000 && is_plain_line(text));
    require_no_error(text);
    if (text.empty() || contains(column.choices, text)) return std::string(text);
    if (!column.choices.empty()) {
      const auto choice = std::ranges::find(column.choices, folded(text), folded);
      require(choice != column.choices.end());
      return *choice;
    }
    static const Strings places{"zone", "location", "poi", "pow"};
    const std::string_view zone = renames_ && contains(places, column.name) ? zone_in(text) : "";
    const bool is_kept = zone.empty() || (layout_.feed != Feed::own && !is_digit(text[0]) &&
                                          text.size() > 1 && folded(text) != folded(zone));
    return std::string(is_kept ? text : zone);
  }

  void put_cell(const Column& column, std::string_view text) {
    const bool is_no_limit = layout_.feed == Feed::flows && column.optional && !text.empty() &&
                             number_in(text, customs_.has_comma, true).abs() == Decimal(9999);
    require(column.optional || !text.empty());
    if (is_no_limit || (column.optional && says_absent(text))) {
      cells::put_empty(row_.cells);
    } else if (column.kind == ColumnKind::text) {
      cells::put_text(row_.cells, name_in(column, text));
    } else if (column.kind == ColumnKind::flag) {
      cells::put_flag(row_.cells, flag_in(text));
    } else if (column.kind == ColumnKind::date) {
      const Moment date = required(moment_in(text));
      require(date.reach == Moment::Reach::day && date.second.value_or(0) == 0);
      cells::put_date(row_.cells, required(date.date(customs_.day_first)));
    } else {
      cells::put_number(row_.cells, number_in(text, customs_.has_comma, column.name.ends_with("percent")));
    }
  }

  void take(const Record& record) {
    if (layout_.feed == Feed::loads || layout_.feed == Feed::fred) {
      const std::string_view value = record.at(layout_.columns[table_.key_count()]);
      if (says_absent(value) || value == ".") return;
    }
    if (layout_.current && !flag_in(record.at(layout_.current))) return;
    const std::array texts{record.at(layout_.stamp), record.at(layout_.end), record.at(layout_.date),
                           record.at(layout_.label)};
    if (!std::ranges::equal(texts, timed_)) {
      timing_ = timer_.read(record);
      timed_.assign(texts.begin(), texts.end());
    }
    row_.line = record.row;
    row_.key.clear();
    row_.cells.clear();
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      const Column& column = table_.columns[i];
      if (column.key)
        row_.key.append(i > 0 ? 1 : 0, kKeySeparator).append(name_in(column, record.at(layout_.columns[i])));
      if (!column.key) put_cell(column, record.at(layout_.columns[i]));
    }
    if (timing_.start.count == 2) waiting_[{row_.key, timing_.day}].emplace_back(row_, timing_);
    if (timing_.start.count != 2) emit(row_, timing_, timing_.start.earlier, false);
  }

  /// Which of a key's rows are listed in a second pass through the repeated hour. Empty if that is unclear.
  std::vector<bool> in_second_pass(const Waiting& rows) const {
    std::vector<bool> by_step;
    std::vector<bool> by_repeat;
    std::map<Instant, int> seen;
    int steps = 0;
    for (size_t i = 0; i < rows.size(); ++i) {
      if (i > 0 && rows[i].second.start.earlier < rows[i - 1].second.start.earlier) ++steps;
      by_step.push_back(steps > 0);
      by_repeat.push_back(seen[rows[i].second.start.earlier]++ > 0);
    }
    if (steps == 1 && customs_.ascends) return by_step;
    return std::ranges::any_of(seen, [](const auto& entry) { return entry.second != 2; })
               ? std::vector<bool>()
               : by_repeat;
  }

  void resolve(const Waiting& rows) const {
    const std::vector<bool> second = in_second_pass(rows);
    const bool is_clear = !second.empty() && customs_.ascends;
    const std::string option = is_clear ? "" : document_.option("repeated-hour");
    const bool by_label = second.empty() && option.empty() && rows[0].second.label;
    require(is_clear || by_label || !option.empty());
    for (size_t i = 0; i < rows.size(); ++i) {
      auto [row, timing] = rows[i];
      const bool is_later = by_label ? timing.label == calendar_.offset_at(timing.start.later)
                                     : (!second.empty() && second[i]) != (option == "second");
      emit(row, timing, is_later ? timing.start.later : timing.start.earlier, !second.empty() && !is_later);
    }
  }

  void emit(ReadRow& row, const Timing& timing, Instant start, bool has_second_pass) const {
    row.day = timing.day;
    row.start = row.end = start;
    if (timing.end.count > 0) {
      row.end = timing.end.earlier > start ? timing.end.earlier : timing.end.later;
      if (has_second_pass && row.end == (Hour::holding(start) + 2).start())
        row.end = row.end + -kSecondsPerHour;
      if (row.end == start && !document_.option("duplicates").empty()) return;
      require(row.end > start && row.end - start <= int64_t{366} * kSecondsPerDay);
    }
    sink_(row);
  }

  const Document& document_;
  const Layout& layout_;
  const Table& table_;
  const Calendar& calendar_;
  const RowSink& sink_;
  Customs customs_;
  Timer timer_;
  bool renames_;
  ReadRow row_;
  Timing timing_;
  Strings timed_;
  std::map<std::pair<std::string, Day>, Waiting> waiting_;
};

}  // namespace

void read_rows(const Document& document, const Layout& layout, const Calendar& calendar,
               const RowSink& sink) {
  RowMaker(document, layout, calendar, sink).run();
}

}  // namespace tieout::first_reader
