#include "replay/ferc/netting.h"

#include "replay/billing/billed_before.h"

namespace tieout::ferc {
namespace {

/// One charge's lines in an hour, as the party sees them.
struct ChargedHour {
  Money paid;
  MarketHour energy;
  bool is_in_mwh = true;
};

struct HourOfLines {
  std::map<std::string, ChargedHour> charges;
  Remarks remarks;

  void add(const Line& line, Hour hour, engine::Evaluator& evaluator, const Party& party) {
    if (party.has(line.payer) == party.has(line.payee)) return;
    ChargedHour& sums = charges[line.charge->name];
    sums.paid += party.net(line.amount, line.payer, line.payee);
    if (!line.quantity || line.charge->block->cadence != Cadence::hour ||
        line.charge->quantity_unit.in_megawatts() != kMegawattHours) {
      sums.is_in_mwh = false;
      return;
    }
    // A line shows a quotient to six decimals, and thirds so rounded would not net to zero.
    engine::Frame& frame = evaluator.frame(*line.charge->block, engine::When::of(hour));
    const Fraction mwh =
        evaluator.value(*line.charge->quantity, frame, std::array{frame.row_of(line.key)})[0].as_number() *
        Fraction(Decimal(1, -line.charge->quantity_unit.exponent()));
    sums.energy.add_mwh(party.has(line.payer) ? mwh : -mwh);
  }
};

Netting net_hours(const Figures& figures, Period period, FormsRule& forms,
                  const std::function<void(Hour, HourOfLines&)>& read) {
  Netting netting;
  for_each_hour<HourOfLines>(
      period, figures.threads,
      [&](Hour hour, HourOfLines& lines) {
        lines = {};
        read(hour, lines);
      },
      [&](Hour hour, HourOfLines& lines) {
        const Day day = figures.calendar().day_of(hour);
        netting.remarks.merge(lines.remarks);
        for (const auto& [charge, sums] : lines.charges) {
          MarketHour* netted =
              netting.add(charge, forms.booking(charge, day), hour, day, sums.paid.dollars());
          if (netted == nullptr) continue;
          if (!sums.is_in_mwh)
            refuse(
                "{} has a market in charge_accounts, but no MWh for each hour, so it cannot be netted. Give "
                "it an account instead.",
                charge);
          netted->add_mwh(sums.energy);
          netting.charges_mwh[{hour, charge}] = sums.energy;
        }
      });
  return netting;
}

}  // namespace

MarketHour* Netting::add(const std::string& charge, const std::optional<Booking>& booking, Hour hour, Day day,
                         const Decimal& paid) {
  if (!booking) {
    if (!paid.is_zero()) unmapped.insert(charge);
    return nullptr;
  }
  if (booking->market.empty()) {
    Decimal& sum = others[{day.month_start(), charge, *booking}];
    sum = sum + paid;
    return nullptr;
  }
  MarketHour& netted = hours[{hour, booking->market}];
  netted.paid = netted.paid + paid;
  return &netted;
}

Netting net_lines(const Figures& figures, const billing::Scope& scope, FormsRule& forms) {
  // Energy at a price of zero still decides its hour.
  billing::PastLines lines(figures.ledger(), figures.past.snapshot.size(), scope, {.zero_lines = true});
  Netting netting = net_hours(figures, scope.period, forms, [&](Hour hour, HourOfLines& found) {
    lines.visit(hour, found.remarks, [&](std::span<const Line> all, engine::Evaluator& evaluator) {
      for (const Line& line : all) found.add(line, hour, evaluator, figures.party);
    });
  });
  netting.notices = lines.skipped();
  return netting;
}

Netting net_invoiced(const Figures& figures, Period period, uint64_t position, FormsRule& forms) {
  const billing::Register issued(figures.ledger());
  const billing::BillingRun everything{"", {period}};
  const billing::BilledBefore billed(figures.ledger(), issued, everything, figures.past.books, position,
                                     billing::BilledBefore::Lines::with_zeros);
  return net_hours(figures, period, forms, [&](Hour hour, HourOfLines& found) {
    billed.visit_standing(
        hour, [&](const billing::BillingRun&, std::span<const Line> lines, engine::Evaluator& evaluator) {
          for (const Line& line : lines) found.add(line, hour, evaluator, figures.party);
        });
  });
}

}  // namespace tieout::ferc
