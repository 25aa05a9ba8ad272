#include "replay/inputs/rows/stated_totals.h"

#include <algorithm>
#include <utility>

#include "replay/inputs/layout/titles.h"
#include "replay/inputs/text/limits.h"
#include "replay/inputs/text/stamps.h"

namespace tieout::inputs {
namespace {

using LabelKind = TotalLabel::Kind;

/// A total may have its currency, or a footnote's star, beside it.
std::optional<Decimal> total_in(std::string_view text, DecimalMark mark, Side negative = Side::credit) {
  while (text.ends_with('*')) text.remove_suffix(1);
  try {
    const Number number =
        parse_amount(trim(replace_all(replace_all(text, "USD", ""), "US$", "$")), mark, negative);
    return number.percent ? std::nullopt : std::optional(number.value);
  } catch (const BadValue&) {
    return std::nullopt;
  }
}

/// A label of all the rows, with its amount after a colon, in the next field that has anything, or in the
/// field below.
std::optional<Footing::Total> labelled_total(const Record& record, const Record& below, DecimalMark mark) {
  for (size_t i = 0; i < record.fields.size(); ++i) {
    const std::string_view text = record.fields[i];
    const auto label = TotalLabel::of(text);
    if (!label || !label->may_be_of_all()) continue;
    std::string_view number =
        text.find(':') == std::string_view::npos ? "" : trim(text.substr(text.rfind(':') + 1));
    size_t field = i;
    while (number.empty() && ++field < record.fields.size()) number = record.fields[field];
    if (const auto amount = total_in(number, mark))
      return Footing::Total{record.row, field, 0, *amount, {}, *label, {}, false};
    if (const auto amount = total_in(text_at(below, i), mark))
      return Footing::Total{below.row, i, 0, *amount, {}, *label, {}, false};
  }
  return std::nullopt;
}

void take_labelled_totals(const Document& document, char delimiter, uint32_t before_row, DecimalMark mark,
                          Footing& footing) {
  std::vector<Record> records;
  CsvReader reader(document.text, delimiter, {});
  for (Record record; records.size() <= kMaxTitleRows && reader.next(record) && record.row < before_row;) {
    if (!record.blank()) records.push_back(record);
  }
  records.emplace_back();
  for (size_t i = 0; i + 1 < records.size(); ++i) {
    const auto total = labelled_total(records[i], records[i + 1], mark);
    // A cover does not say which rows' charges it means.
    if (total && (before_row != UINT32_MAX || total->label.kind != LabelKind::charges)) footing.state(*total);
  }
}

}  // namespace

void StatedTotals::add_fault(const ReadContext& context, uint32_t row, Field field, std::string_view text) {
  if (faults.size() <= Diagnostics::kProblemsShown)
    faults.push_back(fmt::format("{}: {}", context.place(row, field), text));
}

std::string_view TotalFinder::text_of(const Record& record, size_t column) const {
  return text_at(record, layout_.columns[column]);
}

std::optional<TotalLabel> TotalFinder::label_of_dated(const Record& record) {
  constexpr std::string_view kTail = "otal";
  if (const std::string_view charge = text_of(record, statement_column::kCharge); charge != last_charge_) {
    last_charge_ = charge;
    last_charges_label_ =
        std::ranges::count(charges_, squashed(charge), squashed) == 0 ? TotalLabel::of(charge) : std::nullopt;
    if (last_charges_label_ && layout_.is_lenient && !last_charges_label_->is_certain())
      last_charges_label_.reset();
  }
  if (last_charges_label_) return last_charges_label_;
  // A company's name may start with Total.
  for (const Field field :
       {layout_.columns[statement_column::kSubject], layout_.time.stamp, layout_.time.date}) {
    const std::string_view text = text_at(record, field);
    if (text.size() <= kTail.size() || is_digit(text.back())) continue;
    const std::string_view end =
        text.substr(text.size() - kTail.size() - (text.back() == 's' ? 1 : 0), kTail.size());
    if (end != kTail && end != "OTAL") continue;
    // It is of the rest of its row.
    if (auto label = TotalLabel::of(text)) return TotalLabel{LabelKind::part, label->word, label->name};
  }
  return std::nullopt;
}

bool TotalFinder::take(const Record& record, bool is_remark, DecimalMark mark) {
  if (!std::exchange(has_begun_, true))
    take_labelled_totals(context_.document, layout_.delimiter, layout_.header_row, mark, totals_.footing);
  const std::string_view date = text_at(record, layout_.leading_time());
  // Where the time is a constant, every row has it.
  const bool is_dated = !layout_.leading_time() && !text_of(record, statement_column::kCharge).empty();
  if (is_dated || (!date.empty() && (is_digit(date[0]) || parse_time(date)))) {
    const auto label = label_of_dated(record);
    return label && take_amounts(record, *label, mark);
  }
  std::optional<TotalLabel> label;
  for (size_t i = 0; i < record.fields.size() && !label; ++i) {
    label = TotalLabel::of(record.fields[i]);
    // A row that has lost its time may have a name such as Total Gas.
    if (label && !label->is_certain() && layout_.columns[statement_column::kSubject] == i && !is_remark)
      label.reset();
  }
  if (!label && date.empty() && text_of(record, statement_column::kCharge).empty() &&
      text_of(record, statement_column::kSubject).empty())
    label = TotalLabel{LabelKind::part, ""};
  if (label && take_amounts(record, *label, mark)) return true;
  const bool has_quantity = !text_of(record, statement_column::kQuantity).empty();
  if (const auto total = label && !has_quantity ? labelled_total(record, {}, mark) : std::nullopt) {
    totals_.footing.state(*total);
    return true;
  }
  const auto is_number = [&](const std::string& text) { return total_in(text, mark).has_value(); };
  if (is_remark || date.empty() || std::ranges::any_of(record.fields, is_number)) return false;
  check_time_remark(record, context_);
  context_.notice("remark", fmt::format("row {} was left out as a remark", record.row));
  return true;
}

bool TotalFinder::take_amounts(const Record& record, const TotalLabel& label, DecimalMark mark) {
  std::vector<std::pair<size_t, Field>> filled;  // each series, and its field
  if (layout_.across) {
    filled.emplace_back(statement_column::kAmount, layout_.across->total);
    for (const Across::Heading& heading : layout_.across->headings)
      filled.emplace_back(series_across(heading.field), heading.field);
  } else {
    for (const size_t column :
         {statement_column::kAmount, statement_column::kDebit, statement_column::kCredit})
      filled.emplace_back(column, layout_.columns[column]);
  }
  std::erase_if(filled,
                [&](const auto& entry) { return contains({"", "-"}, text_at(record, entry.second)); });
  Footing::Total total{record.row, 0, 0, {}, {}, label, {label.name}};
  for (const size_t column : {statement_column::kCharge, statement_column::kSubject})
    total.names.emplace_back(without_marker(text_of(record, column)));
  for (const auto& [column, field] : filled) {
    const bool is_credit = column == statement_column::kCredit;
    total.field = field.value_or(0);
    const auto amount = total_in(text_at(record, field), mark, is_credit ? Side::debit : Side::credit);
    if (!amount) {
      totals_.add_fault(context_, record.row, total.field,
                        fmt::format("its total, {}, is not a number", in_quotes(text_at(record, field))));
      continue;
    }
    const bool is_net = column == statement_column::kAmount;
    const bool is_turned = is_credit && layout_.options.get("credits") != "negative";
    total.series = is_net ? 0 : column;
    total.amount = is_net && side_named(text_of(record, statement_column::kSide)) == Side::credit
                       ? -amount->abs()
                       : *amount;
    const Decimal net = is_turned ? -total.amount : total.amount;
    if (!is_net && filled.size() == 1) total.as_net = net;
    if (label.kind != LabelKind::carried) {
      totals_.footing.state(total);
    } else if (is_net || filled[0].first != statement_column::kAmount) {
      totals_.footing.carry(net);
      context_.notice("carried", fmt::format("row {} was left out, as a balance or a payment from before: {}",
                                             record.row, pretty_dollars(net)));
    }
  }
  return !filled.empty();
}

StatedTotals totals_on_cover(const Document& document) {
  StatedTotals totals;
  if (!document.sheet.empty())
    take_labelled_totals(document, ',', UINT32_MAX, DecimalMark::point, totals.footing);
  return totals;
}

std::string describe_unequal(const Decimal& stated, const Decimal& rows) {
  return fmt::format("it states a total of {}, and the amounts add up to {}", pretty_dollars(stated),
                     pretty_dollars(rows));
}

}  // namespace tieout::inputs
