#include "replay/billing/interest.h"

#include <utility>

#include "replay/trace/explanation.h"

namespace tieout::billing {
namespace {

constexpr int kFactorDecimals = 4;

const lang::Value& rate_value(const Books& books, Day day) {
  const lang::Rule* rule = books.rules().program(day).rule("interest");
  const lang::Value* value = rule == nullptr ? nullptr : rule->find("annual_percent");
  if (value == nullptr || value->block->cadence != Cadence::day || !value->block->keys.empty() ||
      value->type().base != lang::Type::number) {
    refuse(
        "no version of the rule interest gives annual_percent on {0}. Add one with `tieout rules add "
        "interest --effective {0}`.",
        day.to_string());
  }
  return *value;
}

}  // namespace

int days_in_year(Day day) { return Day::of(day.civil().year, 2, 29) ? 366 : 365; }
int days_in_month(Day day) { return day.month_start().plus_months(1) - day.month_start(); }

Decimal Interest::percent(Day day) {
  if (const auto known = rates_.find(day); known != rates_.end()) return known->second;
  const lang::Value& value = rate_value(evaluator_.books(), day);
  evaluator_.release(day);
  const engine::Cell cell = evaluator_.single(value, engine::When::of(day))[0];
  GapReport gaps;
  if (cell.is_gap())
    gaps.add(cell, *evaluator_.symbols(), [&] { return "the interest rate of " + day.to_string(); });
  require_complete(gaps, evaluator_.books(),
                   "Ingest FRED's MPRIME series, or the quarter's row of interest_rates.");
  return rates_[day] = cell.as_number().shown();
}

std::vector<InterestStep> Interest::steps(Money principal, Day due, Day paid) {
  std::vector<InterestStep> steps;
  Money balance = principal;
  Money accrued;
  for (Day from = due + 1; from <= paid;) {
    const Day next_quarter = from.quarter_start().plus_months(3);
    const Day limit =
        std::min(paid, (method_ == Method::daily ? next_quarter : from.month_start().plus_months(1)) - 1);
    InterestStep step{from, from, percent(from), balance, {}};
    while (step.to < limit && percent(step.to + 1) == step.percent) ++step.to;
    const Fraction daily_rate = Fraction(step.percent) / Fraction::whole(100 * days_in_year(from));
    const Fraction month = Fraction::whole(days_in_month(from));
    const Fraction per_day = method_ == Method::daily
                                 ? daily_rate
                                 : Fraction((daily_rate * month).rounded(kFactorDecimals)) / month;
    step.interest = Money::round(Fraction(balance.dollars()) * per_day * Fraction::whole(step.days()));
    accrued += step.interest;
    from = step.to + 1;
    if (from == next_quarter) balance += std::exchange(accrued, {});
    steps.push_back(step);
  }
  return steps;
}

Money Interest::total(Money principal, Day due, Day paid) {
  Money sum;
  for (const InterestStep& step : steps(principal, due, paid)) sum += step.interest;
  return sum;
}

Strings Interest::sources(Day day) const {
  trace::Tracer tracer(evaluator_.books());
  Strings found;
  for (const trace::Input* input : tracer.trace(rate_value(evaluator_.books(), day), day).inputs()) {
    const trace::UsedInput used = describe(*input, tracer);
    found.push_back(fmt::format("{} for {}: {}", used.table, used.time, used.origin()));
  }
  return found;
}

Strings Interest::warnings() const {
  const Fraction least(Decimal(5, 1));
  trace::Tracer tracer(evaluator_.books());
  std::map<uint64_t, std::string> by_event;
  std::set<std::pair<Day, Decimal>> seen;
  for (const auto& [day, rate] : rates_) {
    if (!seen.emplace(day.month_start(), rate).second) continue;
    // Each input is tested, since one such month among three leaves a mean that looks likely.
    tracer.trace(rate_value(evaluator_.books(), day), day).for_each_use([&](const trace::Step& step) {
      if (!step.is(lang::Op::field) || !step.cell.is_number() || step.cell.as_number() >= least) return;
      const trace::UsedInput used = describe(*step.operand(0)->input, tracer);
      const Decimal value = step.cell.as_number().shown();
      by_event[used.event] =
          fmt::format("warning: {} for {} is {}%, which is below {}% ({}). If {}% was meant, correct it.",
                      used.table, used.time, value.to_string(), least.top().to_string(), used.origin(),
                      (value * Decimal(100)).to_string());
    });
  }
  Strings texts;
  for (const auto& entry : by_event) texts.push_back(entry.second);
  return texts;
}

}  // namespace tieout::billing
