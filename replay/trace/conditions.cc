#include "replay/trace/conditions.h"

#include <algorithm>
#include <utility>

namespace tieout::trace {
namespace {

using engine::Cell;
using lang::Op;

class Conditions {
 public:
  Conditions(const Arithmetic& arithmetic, const Tracer& tracer) : arithmetic_(arithmetic), tracer_(tracer) {}

  Strings lines() {
    for (const Step* choice : arithmetic_.choices()) {
      if (flattened(choice->cell).is(Cell::kNone)) add_absence(*choice, "");
      if (flattened(choice->cell).is(Cell::kFlag)) add(*choice, "");
    }
    Strings lines;
    for (const auto& [name, facts] : groups_)
      lines.push_back((name.empty() ? "" : name + ": ") + join_first(facts, kFactsShown));
    return lines;
  }

 private:
  static constexpr size_t kFactsShown = 3;

  Cell cell_of(const Step& step) const {
    return second_ ? value_at(step.cell, *second_) : flattened(step.cell);
  }

  void add_fact(const std::string& fact, const std::string& name) {
    if (!facts_.insert(fact).second) return;
    if (name.empty() || groups_.empty() || groups_.back().first != name)
      groups_.emplace_back(name, Strings());
    groups_.back().second.push_back(fact);
  }

  void add_absence(const Step& step, const std::string& name) {
    add_fact(describe(cell_of(step).gaps()[0], tracer_.symbols()), name);
  }

  void add_test(const Step& test, bool holds, const std::string& name) {
    const Step& left = arithmetic_.source_of(*test.operand(0));
    const Arithmetic::Formula first = arithmetic_.formula_of(*test.operand(0), second_);
    const bool is_against_constants = test.is(Op::member_of) || test.operand(1)->node->literal != nullptr;
    // A key or a constant, set against the rule's own constants, says nothing that the names do not.
    const bool is_against_literals =
        test.is(Op::member_of) ? test.node->parameter == nullptr : test.operand(1)->is(Op::literal);
    if (is_against_literals && (left.is(Op::literal) || left.is(Op::key))) return;
    if (cell_of(left).is(Cell::kText) && is_against_constants &&
        (left.is(Op::field) || !test.is(Op::member_of)) && first.names != first.numbers) {
      add_fact(fmt::format("{} is {}", first.names, first.numbers), name);
    } else if (test.is(Op::member_of)) {
      const std::string whole = written(*test.node);
      add_fact(fmt::format("{} is{}{}", first.numbers, holds ? "" : " not",
                           whole.substr(std::min(whole.rfind(" in "), whole.size()))),
               name);
    } else {
      static const std::map<Op, Op> opposites{{Op::equal, Op::not_equal},    {Op::not_equal, Op::equal},
                                              {Op::less, Op::greater_equal}, {Op::greater_equal, Op::less},
                                              {Op::greater, Op::less_equal}, {Op::less_equal, Op::greater}};
      const Arithmetic::Formula second = arithmetic_.formula_of(*test.operand(1), second_);
      const std::string_view word = spelling(holds ? test.node->op : opposites.at(test.node->op)).word;
      const std::string names = fmt::format("{} {} {}", first.names, word, second.names);
      const std::string numbers = fmt::format("{} {} {}", first.numbers, word, second.numbers);
      add_fact(names == numbers ? names : fmt::format("{} ({})", names, numbers), name);
    }
  }

  /// `name` is that of the outermost named condition on the way here, with its outcome.
  void add(const Step& step, const std::string& name) {
    const Cell cell = cell_of(step);
    if (!cell.is(Cell::kFlag) || !seen_.insert(&step).second) return;
    const bool holds = cell == Cell::flag(true);
    if (step.value != nullptr) {
      add(*step.operand(0),
          name.empty() && !step.value->internal ? (holds ? "" : "not ") + step.value->name : name);
      return;
    }
    const Op op = step.node->op;
    if (op == Op::local || op == Op::lookup) {
      add(*step.target(), name);
    } else if (op == Op::logical_and || op == Op::logical_or) {
      add_sides(step, name);
    } else if (op == Op::choice && cell_of(*step.operand(0)).is(Cell::kFlag)) {
      add(*step.operand(0), name);
      add(*step.operand(cell_of(*step.operand(0)) == Cell::flag(true) ? 1 : 2), name);
    } else if (op == Op::logical_not ||
               (op == Op::within_hour && flattened(step.operand(0)->cell).is(Cell::kFlag))) {
      add(*step.operand(0), name);
    } else if (op == Op::within_hour && step.operand(0)->cell.is(Cell::kCurve)) {
      add_first_moment(step, name);
    } else if (op == Op::exists) {
      if (!holds) add_absence(*step.operand(0), name);
    } else if ((op >= Op::equal && op <= Op::greater_equal) || op == Op::member_of) {
      add_test(step, holds, name);
    } else if (op != Op::literal) {
      const bool is_given = op == Op::field || op == Op::parameter;
      add_fact(
          fmt::format("{} is {}", is_given ? arithmetic_.formula_of(step).names : written(*step.node), holds),
          name);
    }
  }

  /// The first that decides alone, or else both.
  void add_sides(const Step& step, const std::string& name) {
    const Cell result = cell_of(step);
    bool is_told = false;
    for (const Step* side : step.operands) {
      if (side == nullptr || cell_of(*side) != result) continue;
      add(*side, name);
      is_told = true;
      if (result == Cell::flag(step.is(Op::logical_or))) return;
    }
    if (!is_told) add_fact(fmt::format("{} is {}", written(*step.node), result == Cell::flag(true)), name);
  }

  /// For `ever` or `always` of what varies: why it is as it is at the first moment that decides.
  void add_first_moment(const Step& step, const std::string& name) {
    const Step& varying = *step.operand(0);
    const engine::Curve& curve = varying.cell.as_curve();
    const std::span<const Cell> cells(curve.cells, curve.count);
    const auto found = std::ranges::find(cells, step.cell);
    const int second = found == cells.end() ? 0 : curve.start(static_cast<size_t>(found - cells.begin()));
    const std::optional<int> outer = std::exchange(second_, second);
    add(varying, fmt::format("{}{}at {}", name, name.empty() ? "" : " ",
                             FormulaWriter(tracer_).clock(varying.where.when, second)));
    second_ = outer;
  }

  std::optional<int> second_;  ///< of the hour, inside add_first_moment()
  const Arithmetic& arithmetic_;
  const Tracer& tracer_;
  std::set<const Step*> seen_;
  std::set<std::string> facts_;
  std::vector<std::pair<std::string, Strings>> groups_;
};

}  // namespace

Strings deciding_conditions(const Arithmetic& arithmetic, const Tracer& tracer) {
  return Conditions(arithmetic, tracer).lines();
}

}  // namespace tieout::trace
