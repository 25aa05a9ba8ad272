#include "replay/inputs/rows/row_screen.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/layout/stated_units.h"
#include "replay/inputs/layout/titles.h"
#include "replay/inputs/text/stamps.h"
#include "replay/inputs/text/words.h"

namespace tieout::inputs {
namespace {

/// How many fields there are, up to the last that is not empty.
size_t filled(const Strings& fields) {
  return static_cast<size_t>(fields.rend() -
                             std::ranges::find_if_not(fields.rbegin(), fields.rend(), &std::string::empty));
}

}  // namespace

RowScreen::RowScreen(const ReadContext& context)
    : context_(context), layout_(context.layout), named_(filled(layout_.header)) {
  for (size_t i = 0; i < layout_.columns.size(); ++i) {
    if (layout_.columns[i] == layout_.header.size() - 1) hides_shift_ = layout_.table->columns[i].optional;
  }
}

bool RowScreen::admits(const Record& record) {
  const bool at_top = std::exchange(at_top_, false);
  if (!record.fault.empty()) {
    context_.problem(record.row, record.fields.size() - 1, record.fault);
    return false;
  }
  if (is_remark(record)) {
    context_.notice("remark", fmt::format("row {} was left out as a total or a remark", record.row));
    if (layout_.feed == Feed::own) check_time_remark(record, context_);
    if (layout_.feed == Feed::own && !layout_.table->is_statement()) check_unit_remark(record, context_);
    return false;
  }
  if (!at_top || !is_row_of_units(record, layout_)) return has_shape(record);
  context_.notice("units", fmt::format("row {} was left out as a row of units", record.row));
  return false;
}

/// A name such as "Total Gas" in a row that has lost its time is not a total.
bool RowScreen::is_remark(const Record& record) const {
  if (layout_.time.date && is_total_word(text_at(record, layout_.time.stamp))) return true;
  const std::string_view date = text_at(record, layout_.leading_time());
  if (!date.empty() && (is_digit(date[0]) || parse_time(date))) return false;
  const std::string& first = *std::ranges::find_if_not(record.fields, &std::string::empty);
  if (is_total_word(first) || squashed(date).starts_with("total") || lower_case(first).ends_with(" total"))
    return true;
  const std::string& lead = record.fields.front();
  return lead.starts_with("# ") || (filled(record.fields) == 1 && !is_digit(lead.front()));
}

bool RowScreen::has_shape(const Record& record) {
  constexpr std::string_view kRemedy = "Put quotation marks around any value with a separator in it.";
  const size_t expected = layout_.header.size();
  const size_t width = record.fields.size();
  const size_t values = filled(record.fields);
  if (context_.document.sheet.empty()) {
    if (width < named_) {
      context_.problem(record.row, width,
                       fmt::format("the row ends before this column, with {} of {} values. Complete it, or "
                                   "check that the file is whole.",
                                   width, named_));
      return false;
    }
    if (values > expected) {
      context_.problem(record.row, expected,
                       fmt::format("the row has {} values under {} headings. {}", width, expected, kRemedy));
      return false;
    }
    if (first_row_ == 0) {
      first_row_ = record.row;
      first_width_ = width;
    }
    if (const auto [fewer, more] = std::minmax(width, first_width_);
        hides_shift_ && more > expected && more != fewer) {
      context_.problem(more == width ? record.row : first_row_, expected,
                       fmt::format("the row has {} values, and others have {}. {}", more, fewer, kRemedy));
      return false;
    }
  }
  if (values > named_ && !std::exchange(noted_unnamed_, true)) {
    context_.notice("unnamed",
                    fmt::format("row {} has {} in column {}, which has no heading and was not read",
                                record.row, in_quotes(record.fields[values - 1]), values));
  }
  return true;
}

}  // namespace tieout::inputs
