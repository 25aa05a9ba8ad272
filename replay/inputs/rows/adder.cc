#include "replay/inputs/rows/adder.h"

#include <algorithm>
#include <utility>

namespace tieout::inputs {
namespace {

/// To nine decimals, with a notice if that is not exact.
void put_quotient(Bytes& out, const Fraction& value, uint32_t line, FirstNotices& notices) {
  const Decimal rounded = value.rounded(kMaxInputDecimals);
  if (rounded.abs() >= Decimal(power_of_ten(kMaxInputWholeDigits)))
    bad_value("it comes to more than {} digits before the point. Check its unit.", kMaxInputWholeDigits);
  if (Fraction(rounded) != value)
    notices.add("rounded means",
                "values that do not divide exactly were rounded to nine decimals, such as {} from row {}",
                rounded.to_string(), line);
  cells::put_number(out, rounded);
}

}  // namespace

Adder::Adder(const ReadContext& context, const Calendar& calendar)
    : context_(context), layout_(context.layout), calendar_(calendar) {
  const Table& table = *layout_.table;
  for (size_t i = 0; i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    const bool is_amount =
        column.kind == ColumnKind::number &&
        (column.unit.dollars == 0 ? column.unit.in_megawatts().megawatts == 1 : column.unit == kDollars);
    is_summed_.push_back((is_amount || (table.is_statement() && column.name == "quantity")) &&
                         layout_.columns[i] && !layout_.is_constant(layout_.columns[i]));
  }
  if (std::ranges::count(is_summed_, true) == 0)
    refuse(
        "{}: {} has no energy or dollars to add up. Leave out --add-up; prices by interval belong in "
        "rt_prices.",
        context.document.shown, table.name);
}

void Adder::add(const ReadRow& row) {
  const Hour hour = Hour::holding(row.start);
  if (row.end > (hour + 1).start()) {
    context_.problem(row.line, layout_.time.stamp,
                     fmt::format("the interval from {} runs into the next hour, and cannot be shared out. "
                                 "Check --minutes and --hours.",
                                 calendar_.format(row.start)));
    return;
  }
  hours_[{hour, row.key}].push_back(
      {{static_cast<uint16_t>(row.start - hour.start()), static_cast<uint16_t>(row.end - hour.start())},
       row.line,
       row.cells});
}

bool Adder::remove_duplicates(Parts& parts) {
  std::ranges::stable_sort(parts, {}, [](const Part& part) { return part.span.start; });
  const std::string_view choice = layout_.options.get("duplicates");
  Parts kept;
  for (Part& part : parts) {
    if (kept.empty() || kept.back().span.end <= part.span.start) {
      kept.push_back(std::move(part));
    } else if (kept.back().span != part.span) {
      context_.problem(
          part.line, layout_.time.stamp,
          fmt::format("the interval overlaps that in row {}. Check --minutes, or correct one of them.",
                      kept.back().line));
      return false;

    } else if (choice.empty()) {
      context_.problem(
          part.line, layout_.time.stamp,
          fmt::format(
              "row {} has another interval for the same time. If a column tells the two apart, they cannot "
              "be "
              "added up here. If one only repeats or replaces the other, remove it{}.",
              kept.back().line,
              layout_.table->is_statement() ? "" : ", or give --duplicates first or --duplicates last"));
      return false;
    } else {
      if (choice == "last") kept.back() = std::move(part);
      notices_.add("duplicates", "row {} was kept, of the intervals for its time", kept.back().line);
    }
  }
  parts = std::move(kept);
  return true;
}

bool Adder::is_whole(Hour hour, const std::string& key, Parts& parts) {
  if (!remove_duplicates(parts)) return false;
  int covered = 0;
  for (const Part& part : parts) covered = part.span.start == covered ? part.span.end : covered;
  if (covered == kSecondsPerHour) return true;
  const std::string text = fmt::format("the hour {}{} has no interval from {}", calendar_.format(hour),
                                       key.empty() ? "" : " of " + show_key(key),
                                       calendar_.format(hour.start() + covered).substr(11, 5));
  if (layout_.options.has("gaps")) {
    context_.notice("incomplete hours", text + ", and was left as a gap");
    return false;
  }
  // Ends that are taken for beginnings leave the first hour without its first interval.
  const bool may_be_ends = hour == hours_.begin()->first.first && covered == 0 &&
                           parts[0].span.start == layout_.notation.row_seconds && !layout_.time.ending &&
                           !layout_.time.end && !layout_.options.has("hours") &&
                           !layout_.notation.stamps_are_ends;
  context_.problem(parts[0].line, layout_.time.stamp,
                   text + (may_be_ends ? ". If each stamp is its interval's end, give --hours ending."
                                       : ". Complete it; --gaps leaves such hours out."),
                   may_be_ends ? Remedies{{"hours=ending"}} : Remedies());
  return false;
}

bool Adder::put_sums(const Parts& parts, const Converter& converter, Bytes& out) {
  const Table& table = *layout_.table;
  std::vector<cells::Reader> readers;
  for (const Part& part : parts) readers.emplace_back(part.cells, 0);
  for (size_t i = table.key_count(); i < table.columns.size(); ++i) {
    const Column& column = table.columns[i];
    const ByteView first = cells::Reader(readers[0]).cell(column.kind);
    const bool is_summed = is_summed_[i] && !cells::Reader(first, 0).take_empty();
    const bool is_mean = converter.is_power(i);
    Decimal sum;
    bool is_steady = true;
    for (size_t part = 0; part < parts.size(); ++part) {
      const ByteView cell = readers[part].cell(column.kind);
      const auto value = is_summed ? cells::Reader(cell, 0).number() : std::nullopt;
      if (value) sum = sum + *value * Decimal(is_mean ? parts[part].span.end - parts[part].span.start : 1);
      if (value || (!is_summed && cell == first)) continue;
      is_steady = false;
      if (table.is_statement() && column.name == "rate") continue;
      context_.problem(
          parts[part].line, layout_.columns[i],
          fmt::format("it differs from row {} within one hour, and {}. Correct it, or --ignore the column.",
                      parts[0].line,
                      is_summed_[i] ? "only one of them is empty" : "such values cannot be added up"));
      return false;
    }
    if (is_summed) {
      put_quotient(out, Fraction(sum, is_mean ? kSecondsPerHour : 1), parts[0].line, notices_);
      derivations_.insert(fmt::format("{} as the {} of the hour's intervals, from this row on", column.name,
                                      is_mean ? "mean" : "sum"));
    } else if (is_steady) {
      out += first;
    } else {
      cells::put_empty(out);
    }
  }
  return true;
}

Strings Adder::finish(const Converter& converter, const RowSink& sink) {
  // Rows that were refused would only be missed again.
  if (!context_.diagnostics.clean()) hours_.clear();
  for (auto& [name, parts] : hours_) {
    const auto& [hour, key] = name;
    if (context_.diagnostics.full() || !is_whole(hour, key, parts)) continue;
    ReadRow row{std::ranges::min(parts, {}, &Part::line).line, key, hour.start(), (hour + 1).start(), {}, {}};
    try {
      if (put_sums(parts, converter, row.cells)) sink(row);
    } catch (const BadValue& bad) {
      context_.problem(row.line, layout_.time.stamp, bad.what());
    }
  }
  return {derivations_.begin(), derivations_.end()};
}

void spread_energy(const Layout& layout, ReadRow& row, FirstNotices& notices) {
  const Table& table = *layout.table;
  const Bytes written = std::exchange(row.cells, {});
  cells::Reader reader(written, 0);
  for (size_t i = table.key_count(); i < table.columns.size(); ++i) {
    const ByteView cell = reader.cell(table.columns[i].kind);
    const std::optional<FileUnit>& unit = layout.units[i].fixed;
    const auto energy = unit && unit->is_energy() && unit->base != table.columns[i].unit.in_megawatts()
                            ? cells::Reader(cell, 0).number()
                            : std::nullopt;
    if (energy)
      put_quotient(row.cells, Fraction(*energy * Decimal(kSecondsPerHour), row.end - row.start), row.line,
                   notices);
    if (!energy) row.cells += cell;
  }
}

}  // namespace tieout::inputs
