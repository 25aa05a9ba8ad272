#include "replay/inputs/rows/table_reader.h"

#include <algorithm>

#include "replay/inputs/layout/frames.h"
#include "replay/inputs/layout/statement_layout.h"
#include "replay/inputs/layout/unfolder.h"
#include "replay/inputs/rows/adder.h"
#include "replay/inputs/rows/row_placer.h"
#include "replay/inputs/rows/row_screen.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

class TableReader {
 public:
  TableReader(const ReadContext& context, const Calendar& calendar, const RowSink& sink,
              const TotalWatchers& watchers)
      : context_(context),
        layout_(context.layout),
        table_(*layout_.table),
        sink_(sink),
        watchers_(watchers),
        converter_(layout_),
        screen_(context),
        times_(layout_, calendar),
        placer_(context, calendar, placed_),
        leaves_gaps_(layout_.options.has("gaps")) {
    if (layout_.row_length().adds_up) adder_.emplace(context, calendar);
    if (layout_.across) across_row_.emplace(context, *layout_.across, watchers.take_row_total);
    spreads_energy_ =
        table_.grain == Grain::interval && std::ranges::any_of(layout_.units, [](const ColumnUnit& unit) {
          return unit.fixed && unit.fixed->is_energy();
        });
  }

  Strings run() {
    CsvReader reader(context_.document.text, layout_.delimiter, layout_.body);
    Unfolder unfolder(layout_);
    uint64_t rows = 0;
    for (Record record; !context_.diagnostics.full() && reader.next(record);) {
      if (record.blank() || record.fields == layout_.header) continue;
      ++rows;
      if (record.was_windows_1252) notices_.add("encoding", "it is not UTF-8, and was read as Windows-1252");
      if (!record.terminated && layout_.feed != Feed::own && layout_.only_market.empty())
        notices_.add("cut", "its last row has no line end. Check that it was downloaded whole");
      if (watchers_.take_record && record.fault.empty() &&
          watchers_.take_record(record, screen_.is_remark(record)))
        continue;
      if (!screen_.admits(record)) continue;
      unfolder.unfold(record,
                      [this](const Record& one, const Across::Heading* across) { take(one, across); });
      if (across_row_) across_row_->finish(record);
    }
    placer_.finish();
    if (rows == 0) notices_.add("no rows", "it has a header and no rows");
    return conclude();
  }

 private:
  Strings conclude() {
    Strings derivations(converter_.conversions().begin(), converter_.conversions().end());
    Strings converted;
    std::ranges::copy_if(derivations, std::back_inserter(converted),
                         [](const std::string& text) { return text.find(" from ") != std::string::npos; });
    if (!converted.empty())
      notices_.add("converted " + join(converted), "units were converted: {}", join(converted));
    if (adder_) std::ranges::move(adder_->finish(converter_, sink_), std::back_inserter(derivations));
    if (!converter_.rounded().empty())
      notices_.add("rounded", "numbers with more than nine decimals were rounded to nine, such as {}",
                   converter_.rounded());
    if (!converter_.renamed().empty())
      notices_.add("zones", "zones were read by NYISO's names, such as {}", converter_.renamed());
    if (!converter_.emptied().empty()) notices_.add("emptied", "{} was read as empty", converter_.emptied());
    return derivations;
  }

  void pass_on(const ReadRow& row) {
    if (adder_) {
      adder_->add(row);
    } else if (!spreads_energy_) {
      sink_(row);
    } else {
      ReadRow spread = row;
      try {
        spread_energy(layout_, spread, notices_);
        sink_(spread);
      } catch (const BadValue& bad) {
        context_.problem(row.line, layout_.time.stamp, bad.what());
      }
    }
  }

  /// Names the document's own field, where an added one stands for it.
  void report(const Record& record, Field field, const Across::Heading* across, const BadValue& bad) const {
    const bool is_across =
        across != nullptr && (field == layout_.across->name_field || field == layout_.across->value_field);
    // Another clock would turn an hour that the day lacks into a value.
    const bool is_lacking = is_across && dynamic_cast<const NoSuchHour*>(&bad) != nullptr;
    context_.problem(record.row, is_across ? across->field : field, bad.what(),
                     is_lacking ? Remedies() : bad.remedies());
  }

  bool is_of_other_market(const Record& record) {
    const std::string_view text = text_at(record, layout_.market);
    if (!layout_.only_market.empty()) {
      if (market_in_frame(text) == layout_.only_market) return false;
      notices_.add("other market", "rows of other markets, such as {} in row {}, were left out",
                   in_quotes(text), record.row);
      return true;
    }
    const Market theirs = market_named(text);
    if (theirs == Market::unsaid || theirs == market_of(table_.name)) return false;
    bad_value(
        "{} names {} prices, and {} holds {} ones. Choose another table, or load each market's rows by "
        "themselves.",
        in_quotes(text), describe(theirs), table_.name, describe(market_of(table_.name)));
  }

  bool is_gap(const Record& record) const {
    const bool is_published = layout_.feed == Feed::nyiso_loads || layout_.feed == Feed::fred;
    for (size_t i = table_.key_count(); (is_published || leaves_gaps_) && i < table_.columns.size(); ++i) {
      const std::string_view value = text_at(record, layout_.columns[i]);
      if (!table_.columns[i].optional && (is_absent(value) || value == "." || (leaves_gaps_ && value == "-")))
        return true;
    }
    return false;
  }

  void take(const Record& record, const Across::Heading* across) {
    const std::string_view value = across != nullptr ? text_at(record, across->field) : "";
    const bool is_vacant = across != nullptr &&
                           (is_absent(value) || (value == "-" && !table_.is_statement())) &&
                           !table_.columns[layout_.across->column].optional;
    if (across != nullptr && table_.is_statement() && is_absent(value)) return;
    Field blame = layout_.market;
    try {
      if (layout_.market && is_of_other_market(record)) return;
      blame = layout_.current;
      if (layout_.current && !parse_flag(text_at(record, layout_.current))) {
        notices_.add("superseded", "superseded rows, the first in row {}, were left out", record.row);
        return;
      }
      if (!is_vacant && is_gap(record)) {
        notices_.add("gaps", "empty values, the first in row {}, were left as gaps", record.row);
        return;
      }
      read_time(record, blame);
    } catch (const NoSuchHour& bad) {
      const bool is_filler =
          across != nullptr && layout_.across->is_of_hours &&
          (is_absent(value) || value == "-" || try_number(value, layout_.notation.mark) == Decimal());
      if (!is_filler) report(record, blame, across, bad);
      return;
    } catch (const BadValue& bad) {
      report(record, blame, across, bad);
      return;
    }
    if (across != nullptr && across_row_) across_row_->add(*across, time_.start.earlier, is_vacant);
    if (!is_vacant && read_columns(record, across)) placer_.add(row_, time_);
  }

  void read_time(const Record& record, Field& blame) {
    const TimeFields& fields = layout_.time;
    const std::array texts{text_at(record, fields.stamp), text_at(record, fields.end),
                           text_at(record, fields.date), text_at(record, fields.label)};
    if (time_texts_ && std::ranges::equal(texts, *time_texts_)) return;
    time_ = times_.read(record, blame);
    time_texts_ = Strings(texts.begin(), texts.end());
  }

  bool read_columns(const Record& record, const Across::Heading* across) {
    row_.line = record.row;
    row_.field = across != nullptr ? across->field : 0;
    row_.key.clear();
    row_.cells.clear();
    bool good = true;
    for (size_t i = 0; i < table_.columns.size(); ++i) {
      const Column& column = table_.columns[i];
      const std::string_view text = text_at(record, layout_.columns[i]);
      try {
        if (column.key) row_.key.append(i > 0 ? 1 : 0, kKeySeparator).append(converter_.name(i, text));
        if (!column.key) converter_.put_cell(row_.cells, i, record, across);
      } catch (const BadValue& bad) {
        if (layout_.is_lenient && is_explanatory(table_, column)) {
          notices_.add("forgiven", "{} in row {} is no {}, and was read as empty", in_quotes(text),
                       record.row, column.name);
          cells::put_empty(row_.cells);
          continue;
        }
        report(record, layout_.columns[i], across, bad);
        good = false;
      }
    }
    return good;
  }

  const ReadContext& context_;
  const Layout& layout_;
  const Table& table_;
  const RowSink& sink_;
  const TotalWatchers& watchers_;
  RowSink placed_ = [this](const ReadRow& row) { pass_on(row); };
  Converter converter_;
  RowScreen screen_;
  RowTimes times_;
  RowPlacer placer_;
  std::optional<Adder> adder_;
  std::optional<AcrossRow> across_row_;
  FirstNotices notices_{context_};
  bool leaves_gaps_;
  bool spreads_energy_ = false;

  ReadRow row_;
  RowTime time_;
  std::optional<Strings> time_texts_;  ///< that gave time_
};

}  // namespace

Strings read_rows(const ReadContext& context, const Calendar& calendar, const RowSink& sink,
                  const TotalWatchers& watchers) {
  return TableReader(context, calendar, sink, watchers).run();
}

}  // namespace tieout::inputs
