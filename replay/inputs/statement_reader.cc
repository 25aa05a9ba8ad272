#include "replay/inputs/statement_reader.h"

#include "replay/core/cells.h"
#include "replay/inputs/habits.h"
#include "replay/inputs/stamps.h"
#include "replay/inputs/statement_layout.h"

#include <utility>

namespace tieout::inputs {
namespace {

using Side = MarkedAmount::Side;
using StatementSink = std::function<void(const StatementRow&, bool)>;

std::optional<Side> side_named(std::string_view text) {
  const std::string word = squashed(text);
  if (contains({"dr", "d", "debit", "db"}, word)) return Side::debit;
  if (contains({"cr", "c", "credit"}, word)) return Side::credit;
  return text.empty() ? std::optional(Side::unmarked) : std::nullopt;
}

std::optional<Decimal> amount_in(std::string_view text, DecimalMark mark, Side negative = Side::credit) {
  try {
    const Number number = parse_amount(text, mark, negative);
    return number.percent ? std::nullopt : std::optional(number.value);
  } catch (const BadValue&) {
    return std::nullopt;
  }
}

class StatementReader {
 public:
  StatementReader(const Reading& reading, const Strings& charges, const StatementSink& take)
      : reading_(reading),
        layout_(reading.layout),
        charges_(charges),
        take_(take),
        values_(layout_.columns.size()) {}

  StatedTotals run() {
    Reading watched = reading_;
    watched.take_total = [this](const Record& record, bool is_remark, DecimalMark mark) {
      if (!std::exchange(has_begun_, true)) take_totals_above_header(mark);
      return is_total(record, is_remark) && take_total(record, mark);
    };
    read_rows(watched, [this](const Row& row) { take_row(row); });
    if (first_negative_credit_ != 0 && !has_positive_credit_ && reading_.options.get("credits").empty()) {
      reading_.problem(
          first_negative_credit_, layout_.columns[statement_column::kCredit],
          "every credit is negative, so each can be a credit or the reversal of one. Give --credits "
          "negative if they are credits, or else --credits positive.");
    }
    return std::move(totals_);
  }

 private:
  bool is_across() const { return layout_.columns.size() > statement_column::kAcross; }
  std::string_view text_of(const Record& record, size_t column) const {
    return text_at(record, layout_.columns[column]);
  }
  Decimal as_credit(const Decimal& written) const {
    return reading_.options.get("credits") == "negative" ? -written : written;
  }

  bool is_total(const Record& record, bool is_remark) {
    const auto mentions_total = [](const std::string& text) {
      return is_total_label(text) || lower_case(text).find("total") != std::string::npos;
    };
    if (is_remark) return std::ranges::any_of(record.fields, mentions_total);
    if (const std::string_view charge = text_of(record, statement_column::kCharge); charge != last_charge_) {
      last_charge_ = charge;
      last_charge_is_total_ =
          is_total_label(charge) && std::ranges::count(charges_, squashed(charge), squashed) == 0;
    }
    const std::string_view date = text_at(record, layout_.time.date ? layout_.time.date : layout_.time.stamp);
    if (last_charge_is_total_ || (!date.empty() && (is_digit(date[0]) || parse_time(date))))
      return last_charge_is_total_;
    // With no time, it has a label, or nothing but its amounts.
    return std::ranges::any_of(record.fields, is_total_label) ||
           (date.empty() && last_charge_.empty() && text_of(record, statement_column::kSubject).empty());
  }

  /// False if it holds no amount.
  bool take_total(const Record& record, DecimalMark mark) {
    Footing::Total total{record.row, 0, 0, {}, {}, std::ranges::any_of(record.fields, is_grand_total_label)};
    for (const std::string& text : record.fields) total.names.push_back(name_beside_total(text));
    const bool has_both_sides = !text_of(record, statement_column::kDebit).empty() &&
                                !text_of(record, statement_column::kCredit).empty();
    bool any = false;
    for (size_t column = statement_column::kAmount; column < layout_.columns.size(); ++column) {
      const bool is_credit = column == statement_column::kCredit;
      const auto amount =
          layout_.table->columns[column].unit == kDollars
              ? amount_in(text_of(record, column), mark, is_credit ? Side::debit : Side::credit)
              : std::nullopt;
      if (!amount) continue;
      const bool is_net = column == statement_column::kAmount;
      const bool turns = is_net && side_named(text_of(record, statement_column::kSide)) == Side::credit;
      total.field = layout_.columns[column].value_or(0);
      total.series = is_net ? 0 : column;
      total.amount = turns ? -amount->abs() : *amount;
      total.as_net =
          is_net || has_both_sides ? std::nullopt : std::optional(is_credit ? -as_credit(*amount) : *amount);
      totals_.footing.state(total);
      any = true;
    }
    return any || take_labelled_total(record, mark);
  }

  /// "da_energy Total" and "Total for da_energy" name da_energy.
  static std::string name_beside_total(std::string_view text) {
    const std::string lower = lower_case(text);
    for (const std::string_view word :
         {"total for ", "subtotal for ", "total ", "subtotal ", " total", " subtotal"}) {
      if (word.back() == ' ' && lower.starts_with(word)) return std::string(text.substr(word.size()));
      if (word.front() == ' ' && lower.ends_with(word))
        return std::string(text.substr(0, text.size() - word.size()));
    }
    return std::string(without_marker(text));
  }

  /// A label with its amount after a colon or in the next field, and in no column of the rows.
  bool take_labelled_total(const Record& record, DecimalMark mark) {
    for (size_t i = 0; i < record.fields.size(); ++i) {
      const std::string_view text = record.fields[i];
      const size_t colon = std::min(text.find(':'), text.size());
      if (!is_total_label(text.substr(0, colon))) continue;
      std::string_view number = trim(text.substr(std::min(colon + 1, text.size())));
      size_t field = i;
      while (number.empty() && ++field < record.fields.size()) number = record.fields[field];
      const bool is_other_column = record.row > layout_.header_row &&
                                   (field == layout_.columns[statement_column::kQuantity] || field > i + 1);
      const auto amount = is_other_column ? std::nullopt : amount_in(number, mark);
      if (!amount) continue;
      totals_.footing.state({record.row, field, 0, *amount, {}, is_grand_total_label(text.substr(0, colon))});
      return true;
    }
    return false;
  }

  void take_totals_above_header(DecimalMark mark) {
    CsvReader reader(reading_.document.text, layout_.delimiter, {});
    for (Record record; reader.next(record) && record.row < layout_.header_row;)
      take_labelled_total(record, mark);
  }

  void take_row(const Row& row) {
    cells::Reader reader(row.cells, 0);
    std::string_view side;
    for (size_t column = statement_column::kAmount; column < values_.size(); ++column) {
      const UInt128 head = reader.head();
      if (column == statement_column::kSide && head != cells::kEmpty) side = reader.bytes(head >> 4);
      values_[column] = head == cells::kEmpty || column == statement_column::kSide
                            ? std::nullopt
                            : std::optional(cells::number_of(head));
    }
    const std::string_view key = row.key;
    const size_t separator = key.find(kKeySeparator);
    StatementRow billed{key.substr(0, separator),
                        separator + 1 == key.size() ? kAllSubjects : key.substr(separator + 1),
                        {Hour::holding(row.start), Hour::holding(row.end)},
                        {},
                        values_[statement_column::kQuantity],
                        values_[statement_column::kRate],
                        {reading_.document.source, row.line}};
    if (is_across()) {
      take_across(billed);
    } else if (const auto amount = net_amount(row.line, side)) {
      billed.amount = *amount;
      send(billed);
    }
  }

  std::optional<Decimal> net_amount(uint32_t row, std::string_view side_text) {
    if (const auto amount = values_[statement_column::kAmount]) {
      const auto side = side_text.empty() ? Side::unmarked : side_named(side_text);
      if (side == Side::unmarked || (side && *amount >= Decimal()))
        return side == Side::credit ? -*amount : *amount;
      reading_.problem(row, layout_.columns[statement_column::kSide],
                       side ? "the amount has both a sign and this mark, so it can be read either way. "
                              "Remove one, or --ignore this column."
                            : fmt::format("{} is neither DR nor CR. Correct it, or --ignore this column.",
                                          in_quotes(side_text)));
      return std::nullopt;
    }
    const auto debit = values_[statement_column::kDebit];
    const auto credit = values_[statement_column::kCredit];
    if (!debit && !credit) {
      reading_.problem(row, layout_.columns[statement_column::kDebit],
                       "it has neither a debit nor a credit, and an empty value is never taken as zero. Fill "
                       "one in, or remove the row.");
      return std::nullopt;
    }
    if (debit) totals_.footing.add(statement_column::kDebit, row, *debit);
    if (credit) totals_.footing.add(statement_column::kCredit, row, *credit);
    has_positive_credit_ = has_positive_credit_ || credit.value_or(Decimal()) > Decimal();
    if (credit.value_or(Decimal()) < Decimal() && first_negative_credit_ == 0) first_negative_credit_ = row;
    return debit.value_or(Decimal()) - as_credit(credit.value_or(Decimal()));
  }

  void take_across(StatementRow& billed) {
    Decimal sum;
    std::string_view& name = layout_.columns[statement_column::kCharge] ? billed.subject : billed.code;
    for (size_t column = statement_column::kAcross; column < values_.size(); ++column) {
      const std::optional<Decimal>& amount = values_[column];
      if (!amount) continue;
      name = layout_.table->columns[column].name;
      billed.amount = *amount;
      sum = sum + *amount;
      totals_.footing.add(column, billed.place.row, *amount);
      send(billed);
    }
    const std::optional<Decimal>& stated = values_[statement_column::kAmount];
    if (stated && stated->rounded(2) != sum.rounded(2) &&
        totals_.unequal_rows.size() <= Diagnostics::kProblemsShown) {
      totals_.unequal_rows.push_back(
          fmt::format("{}, row {}, column {}: {}", reading_.document.shown, billed.place.row,
                      layout_.header[layout_.columns[statement_column::kAmount].value_or(0)],
                      describe_unequal(*stated, sum)));
    }
  }

  void send(const StatementRow& billed) {
    totals_.footing.add(0, billed.place.row, billed.amount);
    totals_.footing.add_under(billed.code, billed.amount);
    totals_.footing.add_under(billed.subject, billed.amount);
    const Calendar& calendar = reading_.calendar;
    const bool may_be_dated = !layout_.time.end && billed.span.hours() > 1;
    const Day day = may_be_dated ? calendar.day_of(billed.span.start) : Day();
    take_(billed, may_be_dated && billed.span == Period::of_days(day, day, calendar));
  }

  const Reading& reading_;
  const Layout& layout_;
  const Strings& charges_;
  const StatementSink& take_;
  StatedTotals totals_;
  std::vector<std::optional<Decimal>> values_;  ///< of the row at hand, by column
  bool has_begun_ = false;
  std::string last_charge_;
  bool last_charge_is_total_ = false;
  bool has_positive_credit_ = false;
  uint32_t first_negative_credit_ = 0;
};

}  // namespace

std::string describe_unequal(const Decimal& stated, const Decimal& rows) {
  return fmt::format("it states a total of {}, and the amounts add up to {}", pretty_dollars(stated),
                     pretty_dollars(rows));
}

StatedTotals read_statement(const Reading& reading, const Strings& charges, const StatementSink& take) {
  return StatementReader(reading, charges, take).run();
}

}  // namespace tieout::inputs
