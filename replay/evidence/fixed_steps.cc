#include "replay/evidence/fixed_steps.h"

#include <algorithm>

#include "replay/trace/formula.h"

namespace tieout::evidence {

using lang::Op;

bool FixedSteps::has(const trace::Step* step) {
  if (step == nullptr) return false;
  if (const auto known = known_.find(step); known != known_.end()) return known->second;
  const bool is_fixed = find(*step);
  return known_[step] = is_fixed;
}

bool FixedSteps::find(const trace::Step& step) {
  if (step.value != nullptr) return has(step.operand(0));
  if (step.node->type.base == lang::Type::row) return true;
  const Op op = step.node->op;
  const auto decides = [&](const trace::Step* side) {
    return has(side) && trace::flattened(side->cell) == engine::Cell::flag(op == Op::logical_or);
  };
  switch (op) {
    case Op::literal:
    case Op::key:
    case Op::key_part:
    case Op::day:
    case Op::hour:
    case Op::clock_hour: return true;
    case Op::local:
    case Op::lookup: return has(step.target());
    case Op::member_of: return step.node->operands.size() <= kLongList && has(step.operand(0));
    case Op::logical_and:
    case Op::logical_or:
      return std::ranges::any_of(step.operands, decides) || (has(step.operand(0)) && has(step.operand(1)));
    case Op::exists:
    case Op::logical_not:
    case Op::within_hour: return has(step.operand(0));
    default:
      return op >= Op::equal && op <= Op::greater_equal && has(step.operand(0)) && has(step.operand(1));
  }
}

}  // namespace tieout::evidence
