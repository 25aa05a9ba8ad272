#include "replay/evidence/float_noise.h"

#include "replay/documents/spreadsheet.h"

namespace tieout::evidence {
namespace {

constexpr int kMostLostDigits = 12;

Fraction magnitude(const Fraction& number) { return std::max(number, -number); }

/// The number of whole digits; below 0.1, less than none.
int order_of(const Fraction& number) {
  const Decimal short_form = magnitude(number).rounded(kMostLostDigits);
  return static_cast<int>(Decimal(short_form.units()).to_string().size()) - short_form.scale();
}

}  // namespace

Fraction FloatNoise::size_of(engine::Cell cell) {
  return cell.is_number() ? magnitude(cell.as_number()) : Fraction();
}

int FloatNoise::inherited(const trace::Step& step) const {
  int most = 0;
  for (const trace::Step* operand : step.operands) {
    while (operand != nullptr && (operand->value != nullptr || operand->is(lang::Op::term)))
      operand = operand->operand(0);
    const auto known = lost_digits_.find(operand);
    if (known != lost_digits_.end() && operand->node->type.base == lang::Type::number)
      most = std::max(most, known->second);
  }
  return most;
}

Fraction FloatNoise::noisy_size(const trace::Step& step, const Fraction& size) const {
  return Fraction(size.rounded(kMostLostDigits)) * Fraction(Decimal(power_of_ten(inherited(step))));
}

void FloatNoise::pass_on(const trace::Step& step) { lost_digits_.try_emplace(&step, inherited(step)); }

std::string FloatNoise::summed(const trace::Step& step, const std::string& formula, const Fraction& sum,
                               const Fraction& largest_term, bool always) {
  const bool cancels = magnitude(sum) * Fraction::whole(2) < largest_term;
  const std::string cleared =
      cancels || always ? documents::cleared_formula(formula, sum, noisy_size(step, largest_term)) : formula;
  const int lost =
      cleared != formula ? 0 : inherited(step) + (cancels ? order_of(largest_term) - order_of(sum) : 0);
  int& worst = lost_digits_[&step];
  worst = std::max(worst, std::min(lost, kMostLostDigits));
  return cleared;
}

std::string FloatNoise::rounded(const trace::Step& step, const std::string& formula, const Fraction& exact) {
  lost_digits_[&step] = 0;
  return documents::rounded_formula(formula, step.node->index, exact, noisy_size(step, exact));
}

}  // namespace tieout::evidence
