#include "replay/inputs/rows/across_row.h"

#include <algorithm>

#include "replay/inputs/layout/layout_file.h"

namespace tieout::inputs {

void AcrossRow::add(const Across::Heading& heading, Instant start, bool is_empty) {
  (is_empty ? empty_ : filled_).push_back({&heading, start});
}

/// In spring, the hour before the change may be headed as ending at 02:00 or at 03:00.
bool AcrossRow::is_given_elsewhere(const Cell& empty) const {
  const auto is_spring_name = [](const std::string& name) { return name == "02:00" || name == "03:00"; };
  return across_.is_of_hours && is_spring_name(empty.heading->name) &&
         std::ranges::any_of(filled_, [&](const Cell& cell) {
           return cell.start == empty.start && is_spring_name(cell.heading->name) &&
                  cell.heading->name != empty.heading->name;
         });
}

void AcrossRow::finish(const Record& record) {
  for (const Cell& cell : empty_) {
    if (is_given_elsewhere(cell)) continue;
    if (context_.layout.options.has("gaps")) {
      notices_.add("gaps", "empty values, the first in row {}, were left as gaps", record.row);
    } else {
      context_.problem(record.row, cell.heading->field,
                       "it is empty, and an empty value is never taken as zero. Fill it in, or give --gaps "
                       "to leave it out.",
                       {{"gaps=yes"}});
    }
  }
  empty_.clear();
  filled_.clear();
  if (const auto stated = number_in(record, across_.total)) check_total(record, *stated);
}

std::optional<Decimal> AcrossRow::number_in(const Record& record, Field field) const {
  const std::string_view text = text_at(record, field);
  const MarkedAmount marked = context_.layout.table->is_statement() ? split_side(text) : MarkedAmount{text};
  const auto value = try_number(split_unit(marked.number).first, context_.layout.notation.mark);
  return value && marked.side == Side::credit ? -*value : value;
}

void AcrossRow::check_total(const Record& record, const Decimal& stated) {
  const Layout& layout = context_.layout;
  const std::optional<FileUnit> own = FileUnit::within(layout.heading(across_.total));
  Decimal sum;
  Decimal slack;  // the total may be of values that had more decimals
  int decimals = 0;
  for (const Across::Heading& heading : across_.headings) {
    const std::optional<FileUnit>& unit = heading.unit ? heading.unit : layout.units[across_.column].fixed;
    const int shift = own && unit ? unit->exponent - own->exponent : 0;
    const Decimal scale = shift < 0 ? Decimal(1, -shift) : Decimal(power_of_ten(shift));
    const Decimal value = number_in(record, heading.field).value_or(Decimal());
    sum = sum + value * scale;
    slack = slack + scale;
    decimals = std::max(decimals, value.scale());
  }
  if (take_total_) {
    take_total_(record.row, stated, sum);
    return;
  }
  if (sum.rounded(stated.scale()) == stated) return;
  const std::string text = fmt::format("it states a total of {}, and the row's values add up to {}",
                                       stated.to_string(), sum.to_string());
  if ((sum - stated).abs() <= slack * Decimal(5, decimals + 1)) {
    notices_.add("rounded total", "warning: in row {} {}, which rounding can explain", record.row, text);
    return;
  }
  context_.problem(record.row, across_.total,
                   fmt::format("{}. Correct the row; or, if this is not their total, give {}.", text,
                               as_typed("ignore=" + layout.heading(across_.total))));
}

}  // namespace tieout::inputs
