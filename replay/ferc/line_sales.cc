#include "replay/ferc/line_sales.h"

#include <algorithm>

#include "replay/ferc/products.h"

namespace tieout::ferc {
namespace {

/// One for each of the price's intervals; or, where one price holds for the hour, for each of the power's.
std::vector<Delivery> deliveries_by_interval(engine::Cell mw, engine::Cell price, Hour hour) {
  const engine::Curve powers = steps_of(mw);
  const engine::Curve prices = steps_of(price);
  const engine::Curve& cut = prices.count > 1 ? prices : powers;
  std::vector<Delivery> deliveries;
  for (size_t i = 0; i < cut.count; ++i) {
    Fraction mwh;
    for (size_t p = 0; p < powers.count; ++p) {
      const int seconds = std::min(cut.ends[i], powers.ends[p]) - std::max(cut.start(i), powers.start(p));
      if (seconds > 0 && powers.cells[p].is_number())
        mwh = mwh + powers.cells[p].as_number() * Fraction(Decimal(seconds), kSecondsPerHour);
    }
    const engine::Cell at = value_at(price, cut.start(i));
    if (!mwh.is_zero() && at.is_number())
      deliveries.push_back({hour.start() + cut.start(i), hour.start() + cut.ends[i], mwh, at.as_number(),
                            Money::round(mwh * at.as_number())});
  }
  return deliveries;
}

Fraction exact_total(const Delivery& delivery) {
  return delivery.quantity.value_or(Fraction()) * delivery.price;
}

/// Moves a cent on those that were rounded furthest, until they add up to `amount`. False if their exact sum
/// does not round to it.
bool add_up_to(Money amount, std::vector<Delivery>& deliveries) {
  Fraction exact;
  Money left = amount;
  for (const Delivery& delivery : deliveries) {
    exact = exact + exact_total(delivery);
    left -= delivery.total;
  }
  if (Money::round(exact) != amount) return false;
  const Money cent = Money::from_cents(left < Money() ? -1 : 1);
  for (; !left.is_zero(); left -= cent) {
    std::ranges::max_element(deliveries, {}, [&](const Delivery& one) {
      return (exact_total(one) - Fraction(one.total.dollars())) * Fraction(cent.dollars());
    })->total += cent;
  }
  return true;
}

class LineSales final : public Sales {
 public:
  LineSales(const Figures& figures, const billing::Issue* issue, FormsRule& forms)
      : figures_(figures),
        period_(issue == nullptr ? figures.period : figures.period.within(issue->run.scope.period)),
        products_(forms, figures.past.books.catalog().charge_names(), period_, figures.calendar()) {
    const uint64_t as_of = issue == nullptr ? figures.past.snapshot.size() : issue->run.as_of;
    billing::Scope scope{period_, rules_with_sales(as_of), figures.party};
    // What is sold at a price of zero is reported too.
    billing::PastLines::Settings settings{.zero_lines = true};
    if (issue != nullptr) {
      const billing::BillingRun& run = issue->run;
      std::erase_if(scope.rules, [&](const std::string& rule) { return !contains(run.settled, rule); });
      scope = {period_, scope.rules, run.scope.party.empty() ? figures.party : run.scope.party,
               run.scope.subject};
    }
    if (issue != nullptr || scope.rules.empty()) settings.rules = scope.rules;
    lines_ = std::make_unique<billing::PastLines>(figures.ledger(), as_of, scope, settings);
  }

  Period period() const override { return period_; }
  Strings notices() const override { return lines_->skipped(); }

  std::vector<Sale> read(Hour hour, Remarks& remarks) override {
    std::vector<Sale> sales;
    lines_->visit(hour, remarks, [&](std::span<const Line> lines, engine::Evaluator& evaluator) {
      for (const Line& line : lines) {
        const bool is_paid = figures_.party.has(line.payee);
        if (is_paid == figures_.party.has(line.payer)) continue;
        const Product& product = products_.of(line.charge->name, figures_.calendar().day_of(hour));
        if (product.name.empty() && is_paid && !line.amount.is_zero())
          products_.refuse_unmapped({line.charge->name});
        // The payer sells only what it gives back.
        if (product.is_sold() && (is_paid || line.quantity.value_or(line.amount.dollars()) < Decimal()))
          sales.push_back(sale_of(line, product, is_paid, hour, evaluator));
      }
    });
    return sales;
  }

 private:
  /// The others' missing inputs must not stop the report.
  Strings rules_with_sales(uint64_t as_of) const {
    const billing::PastBooks then(figures_.ledger(), as_of);
    std::set<std::string> rules;
    for (const RuleVersion& version : then.books.catalog().versions()) {
      for (const std::string& charge : version.syntax->names_of(lang::Declaration::Kind::charge)) {
        if (version.live() && !products_.is_left_out(charge)) rules.insert(version.name());
      }
    }
    return {rules.begin(), rules.end()};
  }

  Sale sale_of(const Line& line, const Product& product, bool is_paid, Hour hour,
               engine::Evaluator& evaluator) const {
    const lang::Charge& charge = *line.charge;
    Sale sale{{charge.name, std::string(line.subject), hour},
              &product,
              std::string(is_paid ? line.payee : line.payer),
              std::string(is_paid ? line.payer : line.payee),
              product.location.empty() ? std::string(line.subject)
                                       : location_of(product, &charge, line.key, hour, evaluator),
              Period::around(hour, charge.block->cadence, figures_.calendar()),
              charge.quantity_unit};
    const auto value = [&](const std::string& name, Unit unit) {
      const lang::Value* found = charge.block->rule->find(name);
      if (found == nullptr || found->block != charge.block || found->type().base != lang::Type::number ||
          found->type().unit != unit)
        return engine::Cell::unset();
      engine::Frame& frame = evaluator.frame(*charge.block, engine::When::of(hour));
      return evaluator.value(*found, frame, std::array{frame.row_of(line.key)})[0];
    };
    const engine::Cell mw = value(product.interval_mw, kMegawattHours / kHours);
    const engine::Cell price = value(product.interval_price, kDollars / kMegawattHours);
    const auto is_there = [](engine::Cell cell) { return cell.is_number() || cell.is(engine::Cell::kCurve); };
    sale.is_by_interval = sale.span.hours() == 1 && is_there(mw) && is_there(price);
    sale.lacks_intervals = !product.interval_mw.empty() && !sale.is_by_interval;
    if (sale.is_by_interval) {
      sale.unit = kMegawattHours;
      sale.deliveries = deliveries_by_interval(mw, price, hour);
      if (!add_up_to(line.amount, sale.deliveries))
        refuse("{} is {}, which {} times {} does not give. Correct those two names in eqr_products.",
               sale.line.to_string(figures_.calendar()), line.amount.pretty(), product.interval_mw,
               product.interval_price);
    } else if (line.quantity && !line.quantity->is_zero()) {
      sale.deliveries.push_back(
          {sale.span.start.start(), sale.span.end.start(), Fraction(*line.quantity),
           line.rate ? Fraction(*line.rate) : Fraction(line.amount.dollars()) / Fraction(*line.quantity),
           line.amount});
    } else if (!line.amount.is_zero()) {
      sale.deliveries.push_back({sale.span.start.start(),
                                 sale.span.end.start(),
                                 line.quantity ? std::optional(Fraction()) : std::nullopt,
                                 {},
                                 line.amount});
    }
    for (Delivery& delivery : sale.deliveries) {
      if (!is_paid) delivery.total = -delivery.total;
      if (!is_paid && delivery.quantity) delivery.quantity = -*delivery.quantity;
    }
    return sale;
  }

  const Figures& figures_;
  Period period_;
  Products products_;
  std::unique_ptr<billing::PastLines> lines_;
};

}  // namespace

std::unique_ptr<Sales> sales_of_lines(const Figures& figures, const billing::Issue* issue, FormsRule& forms) {
  return std::make_unique<LineSales>(figures, issue, forms);
}

}  // namespace tieout::ferc
