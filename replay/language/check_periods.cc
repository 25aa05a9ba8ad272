// Expressions that reach into another period: `previous` and `on`.

#include <algorithm>

#include "replay/language/checker.h"

namespace tieout::lang {

const Node* Checker::previous(const Expr& expr, const Scope& scope) {
  const Value* value =
      expr.operands[0].form == Expr::Form::name ? find_value(expr.operands[0], scope) : nullptr;
  if (value == nullptr || value->block != scope.block || expr.operands.size() > 2) {
    source_.error(expr.span,
                  "previous takes the name of a value in the same block, and perhaps a value to start from");
  }
  if (scope.other_day || scope.cadence != scope.block->cadence) {
    source_.error(expr.span,
                  "previous cannot stand under `on` or `for each hour`. Give it a name of its own.");
  }
  Node* node = nullptr;
  if (expr.operands.size() == 1) {
    settle(*value, expr.span);
    const auto has_intervals = [](const Domain& source) { return source.table->grain == Grain::interval; };
    if (value->type().varying && std::ranges::none_of(scope.block->domain, has_intervals)) {
      source_.error(expr.span,
                    "{} varies within the hour, so say whose intervals count. Name an interval table after "
                    "the block's `in`.",
                    value->name);
    }
    for (const Domain& source : scope.block->domain) {
      if (is_second_language() && value->type().varying && has_intervals(source) &&
          !source.table->find(Column::Role::continuation))
        source_.error(expr.span,
                      "an interval of {} that runs over the end of an hour would count as two. Give that "
                      "table the column `continued: continuation`.",
                      source.table->name);
    }
    node = &make(Op::previous, value->type(), expr.span);
  } else {
    if (scope.block->domain.empty()) {
      source_.error(expr.span,
                    "a carried value starts where its table's rows start. Name the table: each {} in TABLE",
                    name_of(scope.cadence));
    }
    const Node* start = steady(expression(expr.operands[1], scope));
    if (start->type.base == Type::nothing) source_.error(start->span, "give a value to start from, not none");
    node = &make(Op::carried, start->type, expr.span, {start});
    node->type.choices = nullptr;
    node->type.any_unit = false;
    definitions_.at(value).value->carried = true;
    carried_.push_back(node);
    // Starting again after a hole would leave a running total short.
    Scope month = scope;
    month.totalled = Cadence::month;
    if (is_second_language() && scope.cadence < Cadence::month)
      forbid_holes(*node, scope.block->domain, rule_, month);
  }
  if (node->type.base == Type::row)
    source_.error(expr.span, "previous cannot take a whole row. Name a column.");
  node->value = value;
  return node;
}

const Node* Checker::on(const Expr& expr, const Scope& scope) {
  const Node* day = steady(expression(expr.operands[1], scope));
  const bool is_hour = day->type.base == Type::time;
  if (is_hour) require_second_language(expr.span, "`on` an hour");
  if (!is_hour) expect(day, Type::date);
  Scope inner = scope;
  inner.cadence = is_hour ? Cadence::hour : Cadence::day;
  inner.other_day = true;
  inner.totalled.reset();
  const Node* body = expression(expr.operands[0], inner);
  if (body->type.base == Type::row) source_.error(expr.span, "`on` cannot take a whole row. Name a column.");
  return &make(Op::on, body->type, expr.span, {steady(body), day});
}

}  // namespace tieout::lang
