#include "replay/inputs/layout/statement_layout.h"

#include "replay/inputs/layout/across.h"
#include "replay/inputs/text/total_label.h"

#include <algorithm>
#include <utility>

namespace tieout::inputs {
namespace {

namespace column = statement_column;

Column dollar_column(std::string name) {
  return {std::move(name), ColumnKind::number, false, true, kDollars, {}};
}

class StatementColumns {
 public:
  StatementColumns(const Document& document, const Strings& charges, Layout& layout)
      : where_(fmt::format("{}, row {}", document.shown, layout.header_row)),
        charges_(charges),
        layout_(layout) {
    layout.own_table = std::make_shared<Table>(statement_table());
    layout.table = layout.own_table.get();
  }

  bool has(size_t index) const { return layout_.columns[index].has_value(); }
  bool has_amounts() const { return has(column::kAmount) || has(column::kDebit) || has(column::kCredit); }

  /// Whether there are headings left, and each is a charge or a total.
  bool lists_only_charges() const {
    size_t known = 0;
    for (const size_t field : layout_.unread) {
      const std::string name = name_in_heading(layout_.header[field]);
      if (label_of(name)) continue;
      if (!is_charge(name)) return false;
      ++known;
    }
    return known > 0;
  }

  void take_across(std::string_view spec) {
    const auto [key, value] = sides_of(spec);
    if ((value.empty() ? key : value) != "amount" || !contains({"amount", "charge", "subject"}, key))
      refuse(
          "for a statement, --across takes amount (for hours), charge=amount or subject=amount, not \"{}\".",
          spec);
    for (const size_t index : {column::kDebit, column::kCredit, column::kSide}) {
      if (has(index))
        refuse("{0}: the column {1} does not go with amounts across the page. Give --ignore {1}.", where_,
               heading(index));
    }
    if (key != "charge") require(column::kCharge);
    // Beside amounts across the page, a column of amounts is their total.
    const Field total = std::exchange(layout_.columns[column::kAmount], {});
    lay_across(spec, charges_, where_, layout_);
    if (total && layout_.across.value().total)
      refuse("{0}: it has two totals for each row. Give --ignore {1}.", where_,
             in_quotes(layout_.header[*total]));
    if (total) layout_.across.value().total = total;
    drop(column::kQuantity);
    drop(column::kRate);
  }

  void take_down() {
    require(column::kCharge);
    if (has(column::kAmount) && has(column::kDebit) != has(column::kCredit) && !layout_.is_lenient) {
      const bool debit = has(column::kDebit);
      refuse(
          "{0}: {1} can be a net amount, or the other side of {2}. Give --ignore {2}, or --column {3}={1}.",
          where_, heading(column::kAmount), heading(debit ? column::kDebit : column::kCredit),
          debit ? "credit" : "debit");
    }
    if (!has(column::kAmount) && has(column::kDebit) && has(column::kCredit)) {
      drop(column::kSide);
      return;
    }
    require(column::kAmount);
    drop(column::kDebit);
    drop(column::kCredit);
  }

 private:
  bool is_charge(const std::string& name) const {
    return std::ranges::count(charges_, squashed(name), squashed) > 0;
  }
  std::optional<TotalLabel> label_of(const std::string& name) const {
    return is_charge(name) ? std::nullopt : TotalLabel::of(name);
  }
  std::string heading(size_t index) const { return in_quotes(layout_.heading(layout_.columns[index])); }

  void require(size_t index) {
    Column& needed = layout_.own_table->columns[index];
    needed.optional = false;
    if (has(index)) return;
    if (index == column::kAmount && has_hours_across(layout_.header))
      ask({{"across=amount"}},
          "{}: a statement needs the column amount. If its hours run across the page, give --across amount.",
          where_);
    refuse("{0}: a statement needs the column {1}. Add it, or map another with --column {1}=NAME.{2}", where_,
           needed.name,
           index == column::kAmount ? " A pair of columns, debit and credit, will do too."
                                    : " If each charge has a column of its own, give --across charge=amount; "
                                      "if all rows have one charge, --constant charge=NAME.");
  }

  void drop(size_t index) {
    if (const Field field = std::exchange(layout_.columns[index], {})) layout_.unread.push_back(*field);
  }

  std::string where_;
  const Strings& charges_;
  Layout& layout_;
};

}  // namespace

const Table& statement_table() {
  static const Table table{"a statement",
                           Grain::hour,
                           {{"charge", ColumnKind::text, true, true, {}, {}},
                            {"subject", ColumnKind::text, true, true, {}, {}},
                            dollar_column("amount"),
                            dollar_column("debit"),
                            dollar_column("credit"),
                            {"dr_cr", ColumnKind::text, false, true, {}, {}},
                            {"quantity", ColumnKind::number, false, true, {}, {}},
                            {"rate", ColumnKind::number, false, true, {}, {}}},
                           0,
                           Table::Holds::statement_file};
  return table;
}

std::string_view other_names(std::string_view column) {
  static const std::map<std::string_view, std::string_view> names{
      {"charge", "charge code|bill code|billing code|code"},
      {"debit", "debits|dr|debit amount"},
      {"credit", "credits|cr|credit amount"},
      {"dr_cr", "cr/dr|debit/credit|credit/debit|d/c"},
      {"quantity", "qty|mwh|kwh"},
      {"rate", "price|unit price"}};
  const auto found = names.find(column);
  return found == names.end() ? "" : found->second;
}

bool is_explanatory(const Table& table, const Column& column) {
  return table.is_statement() && column.kind == ColumnKind::number && column.unit != kDollars;
}

bool choose_statement_columns(const Document& document, const Strings& charges, Layout& layout) {
  StatementColumns columns(document, charges, layout);
  if (!layout.options.has("across") && !columns.has(column::kCharge) && columns.lists_only_charges())
    layout.note("across=charge=amount");
  if (layout.options.has("across")) {
    columns.take_across(layout.options.get("across"));
    return true;
  }
  if (document.may_be_other && !columns.has(column::kCharge) && !columns.has_amounts()) return false;
  columns.take_down();
  return true;
}

}  // namespace tieout::inputs
