#include "replay/inputs/rows/statement_reader.h"

#include <algorithm>

#include "replay/core/cells.h"
#include "replay/inputs/layout/statement_layout.h"

namespace tieout::inputs {
namespace {

using StatementSink = std::function<void(const StatementRow&, bool)>;

class StatementReader {
 public:
  StatementReader(const ReadContext& context, const Calendar& calendar, const Strings& charges,
                  const StatementSink& take)
      : context_(context),
        layout_(context.layout),
        calendar_(calendar),
        charges_(charges),
        take_(take),
        values_(statement_column::kCount) {}

  StatedTotals run(Strings& derivations) {
    TotalFinder finder(context_, charges_, totals_);
    const TotalWatchers watchers{[&](const Record& record, bool is_remark) {
                                   if (finder.take(record, is_remark, layout_.notation.mark)) return true;
                                   if (!is_remark) look_for_unread_credit(record);
                                   return false;
                                 },
                                 [&](uint32_t row, const Decimal& stated, const Decimal& sum) {
                                   if (stated.rounded(2) != sum.rounded(2))
                                     totals_.add_fault(context_, row, layout_.across.value().total,
                                                       describe_unequal(stated, sum));
                                 }};
    derivations = read_rows(context_, calendar_, [this](const ReadRow& row) { take_row(row); }, watchers);
    if (first_negative_credit_ != 0 && !has_positive_credit_ && layout_.options.get("credits").empty()) {
      context_.problem(
          first_negative_credit_, layout_.columns[statement_column::kCredit],
          "every credit is negative, so each can be a credit or the reversal of one. Give --credits "
          "negative if they are credits, or else --credits positive.",
          either("credits", {"negative", "positive"}));
    }
    return std::move(totals_);
  }

 private:
  std::string_view text_of(const Record& record, size_t column) const {
    return text_at(record, layout_.columns[column]);
  }
  Decimal as_credit(const Decimal& written) const {
    return layout_.options.get("credits") == "negative" ? -written : written;
  }

  /// A column that is not read may be all that tells a credit from a charge.
  void look_for_unread_credit(const Record& record) {
    if (has_unread_credit_ || !layout_.columns[statement_column::kAmount] || layout_.across) return;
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
        context_.diagnostics.notice(
            "credit", fmt::format("warning: {}, row {}: {}", context_.document.shown, record.row, doubt));
      if (!layout_.is_lenient) context_.problem(record.row, field, doubt);
    }
  }

  void take_row(const ReadRow& row) {
    cells::Reader reader(row.cells, 0);
    std::string_view side;
    for (size_t column = statement_column::kAmount; column < values_.size(); ++column) {
      if (column == statement_column::kSide) side = reader.text().value_or("");
      if (column != statement_column::kSide) values_[column] = reader.number();
    }
    const std::string_view key = row.key;
    const size_t separator = key.find(kKeySeparator);
    StatementRow billed{key.substr(0, separator),
                        separator + 1 == key.size() ? kAllSubjects : key.substr(separator + 1),
                        {Hour::holding(row.start), Hour::holding(row.end)},
                        {},
                        values_[statement_column::kQuantity],
                        values_[statement_column::kRate],
                        {context_.document.source, row.line}};
    const auto amount = net_amount(row.line, side);
    if (!amount) return;
    billed.amount = *amount;
    if (layout_.across) totals_.footing.add(series_across(row.field), row.line, *amount);
    send(billed);
  }

  std::optional<Decimal> net_amount(uint32_t row, std::string_view side_text) {
    if (const auto amount = values_[statement_column::kAmount]) {
      const auto side = side_text.empty() ? Side::unmarked : side_named(side_text);
      if (side == Side::unmarked || (side && *amount >= Decimal()))
        return side == Side::credit ? -*amount : *amount;
      context_.problem(row, layout_.columns[statement_column::kSide],
                       side ? "the amount has both a sign and this mark, so it can be read either way. "
                              "Remove one, or --ignore this column."
                            : fmt::format("{} is neither DR nor CR. Correct it, or --ignore this column.",
                                          in_quotes(side_text)));
      return std::nullopt;
    }
    const auto debit = values_[statement_column::kDebit];
    const auto credit = values_[statement_column::kCredit];
    if (!debit && !credit) {
      context_.problem(row, layout_.columns[statement_column::kDebit],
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

  void send(const StatementRow& billed) {
    totals_.footing.add(0, billed.place.row, billed.amount);
    totals_.footing.add_under(billed.code, billed.amount);
    totals_.footing.add_under(billed.subject, billed.amount);

    const bool may_be_dated =
        !layout_.time.end && layout_.time.ending != true && !layout_.time.date && billed.span.hours() > 1;
    const Day day = may_be_dated ? calendar_.day_of(billed.span.start) : Day();
    take_(billed, may_be_dated && billed.span == Period::of_days(day, day, calendar_));
  }

  const ReadContext& context_;
  const Layout& layout_;
  const Calendar& calendar_;
  const Strings& charges_;
  const StatementSink& take_;
  StatedTotals totals_;
  std::vector<std::optional<Decimal>> values_;  ///< of the row at hand, by column
  bool has_unread_credit_ = false;
  bool has_positive_credit_ = false;
  uint32_t first_negative_credit_ = 0;
};

}  // namespace

StatedTotals read_statement(const ReadContext& context, const Calendar& calendar, const Strings& charges,
                            const StatementSink& take, Strings& derivations) {
  return StatementReader(context, calendar, charges, take).run(derivations);
}

}  // namespace tieout::inputs
