#include "replay/ferc/stated_sales.h"

#include <algorithm>

#include "replay/ferc/products.h"
#include "replay/ferc/stated_rows.h"

namespace tieout::ferc {
namespace {

Strings names_of_codes(const StatedRows& rows) {
  std::set<std::string> names;
  for (const StatedCode* code : rows.codes()) {
    names.insert(code->written);
    names.insert(code->charges.begin(), code->charges.end());
  }
  return {names.begin(), names.end()};
}

/// Rows at one price become one delivery. One that joins another changes the last.
void add_stated_row(const StatedRow& row, Sale& sale) {
  const Money total = Money::round(Fraction(-row.paid));
  const std::optional<Fraction> sold = row.bought ? std::optional(Fraction(-*row.bought)) : std::nullopt;
  const bool has_price = sold && !sold->is_zero() && row.rate;
  // Some issuers turn the sign of the rate where the party is paid.
  const Fraction price = !has_price                                  ? Fraction()
                         : total.is_zero()                           ? Fraction(*row.rate)
                         : (total < Money()) == (*sold < Fraction()) ? Fraction(row.rate->abs())
                                                                     : Fraction(-row.rate->abs());
  auto same = std::ranges::find_if(
      sale.deliveries, [&](const Delivery& one) { return has_price && one.quantity && one.price == price; });
  if (!has_price && (row.adjusts || row.joins_another) && !sale.deliveries.empty())
    same = sale.deliveries.end() - 1;
  Delivery& delivery = same != sale.deliveries.end()
                           ? *same
                           : sale.deliveries.emplace_back(
                                 Delivery{row.span.start.start(), row.span.end.start(), {}, price, {}});
  delivery.total += total;
  if (sold) delivery.quantity = delivery.quantity.value_or(Fraction()) + *sold;
  if (!has_price && delivery.quantity && !delivery.quantity->is_zero())
    delivery.price = Fraction(delivery.total.dollars()) / *delivery.quantity;
  sale.statement_rows += (sale.statement_rows.empty() ? "" : "; ") + row.where();
}

class StatedSales final : public Sales {
 public:
  StatedSales(const Figures& figures, const Statement& statement, FormsRule& forms)
      : books_(figures.past.books),
        statement_(statement),
        rows_(books_, statement, figures.period, figures.threads),
        products_(forms, names_of_codes(rows_), figures.period, books_.calendar()) {
    std::set<std::string> unmapped;
    const Day last = figures.period.within(statement.period).last_day(books_.calendar());
    for (const StatedCode* code : rows_.codes()) {
      const Product& own = products_.of(code->written, last);
      const Product& product = own.name.empty() ? products_.of(code->charges[0], last) : own;
      if (product.name.empty()) unmapped.insert(code->charges[0]);
      if (product.is_sold()) sold_codes_.insert(code->written);
    }
    if (!unmapped.empty()) products_.refuse_unmapped({unmapped.begin(), unmapped.end()});
  }

  Strings notices() const override { return rows_.notices(sold_codes_); }

  Period period() const override { return rows_.period(); }

  std::vector<Sale> read(Hour hour, Remarks& /*remarks*/) override {
    std::map<std::tuple<std::string, std::string, Hour>, Sale> by_line;
    engine::Evaluator evaluator(books_);
    for (const StatedRow& row : rows_.read(hour)) {
      const Product& product = product_of(row);
      if (!product.is_sold() || (row.paid.is_zero() && row.bought.value_or(Decimal()).is_zero())) continue;
      const std::tuple key(row.code->name(), row.subject, row.span.end);
      if (!by_line.contains(key)) by_line.emplace(key, start_sale(row, product, evaluator));
      add_stated_row(row, by_line.at(key));
    }
    std::vector<Sale> sales;
    for (auto& [key, sale] : by_line) {
      sale.lacks_intervals = !sale.product->interval_mw.empty();
      sales.push_back(std::move(sale));
    }
    return sales;
  }

 private:
  const Product& product_of(const StatedRow& row) const {
    const Day day = books_.calendar().day_of(row.span.start);
    const StatedCode& code = *row.code;
    if (const Product& own = products_.of(code.written, day); !own.name.empty()) return own;
    const Product& first = products_.of(code.charges[0], day);
    for (const std::string& charge : code.charges) {
      const Product& other = products_.of(charge, day);
      if (other.name != first.name || other.days_ahead != first.days_ahead)
        refuse(
            "{}: {} stands for {}, which are reported differently. Give that code a row of its own in "
            "eqr_products.",
            row.where(), code.written, join(code.charges));
    }
    if (first.name.empty()) products_.refuse_unmapped({code.charges[0]});
    return first;
  }

  Sale start_sale(const StatedRow& row, const Product& product, engine::Evaluator& evaluator) const {
    const Hour hour = row.span.start;
    const Day day = books_.calendar().day_of(hour);
    const std::string& name = row.code->charges[0];
    const lang::Charge* charge =
        rule_of_charge(books_, name, day).empty() ? nullptr : &find_charge(books_, name, day);
    const bool has_parts = charge != nullptr && charge->block->keys.size() > 1;
    const engine::Symbol key = evaluator.symbols()->intern(
        has_parts ? replace_all(row.subject, ":", {&kKeySeparator, 1}) : row.subject);
    std::string location = location_of(product, charge, key, hour, evaluator);
    if (location.empty() && row.subject == kAllSubjects)
      refuse(
          "{}: it names no subject, so its place of delivery is unknown. Give {} a location in eqr_products.",
          row.where(), name);
    if (location.empty()) location = row.subject;
    // A statement's energy is kept in MWh, whatever the unit of our own charge.
    const bool is_energy = charge == nullptr ? product.name.find("ENERGY") != std::string::npos
                                             : charge->quantity_unit.in_megawatts() == kMegawattHours;
    if (!product.unit && !is_energy && charge == nullptr && row.bought)
      refuse("{}: a statement does not keep the unit of its quantities. Give {} a unit in eqr_products.",
             row.where(), name);
    const std::string_view owner = split(row.subject, ':')[0];
    return {{row.code->name(), row.subject, hour},
            &product,
            statement_.party.has(owner) ? std::string(owner) : statement_.party.names()[0],
            statement_.issuer,
            location,
            row.span,
            product.unit.value_or(is_energy || charge == nullptr ? kMegawattHours : charge->quantity_unit)};
  }

  const Books& books_;
  const Statement& statement_;
  StatedRows rows_;
  Products products_;
  std::set<std::string> sold_codes_;
};

}  // namespace

std::unique_ptr<Sales> sales_of_statement(const Figures& figures, const Statement& statement,
                                          FormsRule& forms) {
  return std::make_unique<StatedSales>(figures, statement, forms);
}

}  // namespace tieout::ferc
