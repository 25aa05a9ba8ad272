#include "replay/inputs/statement_reader.h"

#include "replay/core/cells.h"
#include "replay/inputs/habits.h"
#include "replay/inputs/statement_layout.h"

namespace tieout::inputs {
namespace {

using StatementSink = std::function<void(const StatementRow&, bool)>;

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
    TotalFinder finder(reading_, charges_, totals_);
    watched.take_total = [&](const Record& record, bool is_remark, DecimalMark mark) {
      if (finder.take(record, is_remark, mark)) return true;
      if (!is_remark) look_for_unread_credit(record);
      return false;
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

  /// A column that is not read may be all that tells a credit from a charge.
  void look_for_unread_credit(const Record& record) {
    if (has_unread_credit_ || !layout_.columns[statement_column::kAmount] || is_across()) return;
    for (size_t field = 0; field < record.fields.size(); ++field) {
      const std::string& text = record.fields[field];
      const bool is_named = field < layout_.header.size() && !layout_.header[field].empty();
      if ((is_named && std::ranges::count(layout_.unread, field) == 0) || text.size() < 2 ||
          side_named(text) != Side::credit)
        continue;
      const std::string_view amount = text_of(record, statement_column::kAmount);
      if (amount.find_first_of("-(") != std::string_view::npos || split_side(amount).side != Side::unmarked)
        continue;
      has_unread_credit_ = true;
      const std::string doubt = fmt::format(
          "{} may make the amount a credit, and its column is not read. {}", in_quotes(text),
          is_named
              ? fmt::format("Give --column dr_cr={0}, or --ignore {0}.", in_quotes(layout_.header[field]))
              : "Head it Dr/Cr, or remove it.");
      if (layout_.is_lenient)
        reading_.diagnostics.notice(
            "credit", fmt::format("warning: {}, row {}: {}", reading_.document.shown, record.row, doubt));
      if (!layout_.is_lenient) reading_.problem(record.row, field, doubt);
    }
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
    if (stated && stated->rounded(2) != sum.rounded(2))
      totals_.add_fault(reading_, billed.place.row, layout_.columns[statement_column::kAmount].value_or(0),
                        describe_unequal(*stated, sum));
  }

  void send(const StatementRow& billed) {
    totals_.footing.add(0, billed.place.row, billed.amount);
    totals_.footing.add_under(billed.code, billed.amount);
    totals_.footing.add_under(billed.subject, billed.amount);
    const Calendar& calendar = reading_.calendar;
    const bool may_be_dated = !layout_.time.end && !layout_.time.date && billed.span.hours() > 1;
    const Day day = may_be_dated ? calendar.day_of(billed.span.start) : Day();
    take_(billed, may_be_dated && billed.span == Period::of_days(day, day, calendar));
  }

  const Reading& reading_;
  const Layout& layout_;
  const Strings& charges_;
  const StatementSink& take_;
  StatedTotals totals_;
  std::vector<std::optional<Decimal>> values_;  ///< of the row at hand, by column
  bool has_unread_credit_ = false;
  bool has_positive_credit_ = false;
  uint32_t first_negative_credit_ = 0;
};

}  // namespace

StatedTotals read_statement(const Reading& reading, const Strings& charges, const StatementSink& take) {
  return StatementReader(reading, charges, take).run();
}

}  // namespace tieout::inputs
