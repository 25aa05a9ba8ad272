// Expressions that reach beyond one row or period: aggregates, `previous` and `on`.

#include <algorithm>

#include "replay/language/checker.h"

namespace tieout::lang {

const Node* Checker::aggregate(const Expr& expr, const Scope& scope) {
  const std::map<std::string_view, Op> folds{{"sum", Op::add},
                                             {"min", Op::min},
                                             {"max", Op::max},
                                             {"any", Op::logical_or},
                                             {"all", Op::logical_and}};
  const auto fold = folds.find(expr.word);
  if (fold == folds.end())
    source_.error(expr.span, "`for` goes with sum, min, max, any or all, not {}", expr.word);

  const bool over_rows = expr.form == Expr::Form::over_rows;
  if (over_rows && is_variable(expr.variable, scope))
    source_.error(expr.span, "{} is already in use here. Choose another name.", expr.variable);
  if (over_rows) require_unused({expr.variable, expr.span});
  if (const Expr* list = over_rows ? find_list(expr.operands[1]) : nullptr)
    return over_list(expr, fold->second, *list, scope);
  Scope inner = scope;
  const Table* table = nullptr;
  const Node* first_keys = nullptr;
  size_t key_count = 0;
  if (over_rows) {
    const Expr& rows = expr.operands[1];
    const Expr& target = rows.form == Expr::Form::index ? rows.operands[0] : rows;
    if (target.form != Expr::Form::name) source_.error(target.span, "expected a table's name");
    table = &table_named({target.word, target.span});
    require_grain(is_hourly(table->grain), table->name, rows.span, scope);
    if (rows.form == Expr::Form::index) {
      key_count = std::min(table->key_count(), rows.operands.size() - 1);
      first_keys = table_key(*table, key_count, rows, scope);
    }
    inner.rows.emplace_back(expr.variable, table);
  } else {
    if (!scope.daily) source_.error(expr.span, "`for each hour` belongs in an `each day` block");
    inner.daily = false;
  }

  const Node* body = expression(expr.operands[0], inner);
  check_term(fold->second, body);
  Node& term = make(Op::term, body->type, expr.span, {body});
  if (expr.operands.size() == (over_rows ? 3U : 2U))
    term.operands.push_back(expect(expression(expr.operands.back(), inner), Type::flag));
  for (const Node* operand : term.operands)
    term.type.varying = term.type.varying || (over_rows ? operand : steady(operand))->type.varying;
  term.type.varying = term.type.varying || (over_rows && table->grain == Grain::interval);

  Node& node = make(over_rows ? Op::over_rows : Op::over_hours, term.type, expr.span, {&term});
  if (first_keys != nullptr) node.operands.push_back(first_keys);
  node.fold = fold->second;
  node.table = table;
  node.index = key_count;
  node.variable = expr.variable;
  return &node;
}

const Expr* Checker::find_list(const Expr& expr) const {
  const ParameterSyntax* parameter = expr.form == Expr::Form::name ? find_parameter(expr.word) : nullptr;
  const Expr& value = parameter != nullptr ? parameter->value : expr;
  return value.form == Expr::Form::list ? &value : nullptr;
}

const Node* Checker::over_list(const Expr& expr, Op fold, const Expr& list, const Scope& scope) {
  if (expr.operands.size() == 3)
    source_.error(expr.operands[2].span, "`where` goes with tables. With a list, use `if`.");
  if (list.operands.empty() || list.operands.size() > kMaxNesting) {
    source_.error(expr.operands[1].span, "this list must have 1 to {} items", kMaxNesting);
  }
  const Node* total = nullptr;
  Scope inner = scope;
  for (const Expr& item : list.operands) {
    inner.items[expr.variable] = literal(item, item.span, nullptr);
    const Node* body = expression(expr.operands[0], inner);
    check_term(fold, body);
    total = total == nullptr ? body : &make(fold, common(total, body, expr.span), expr.span, {total, body});
  }
  return total;
}

void Checker::check_term(Op fold, const Node* body) {
  if (fold == Op::min || fold == Op::max) {
    comparison(Op::less, body, body, body->span);
  } else {
    expect(body, fold == Op::add ? Type::number : Type::flag);
  }
}

const Node* Checker::previous(const Expr& expr, const Scope& scope) {
  const Value* value =
      expr.operands[0].form == Expr::Form::name ? find_value(expr.operands[0], scope) : nullptr;
  if (value == nullptr || value->block != scope.block || expr.operands.size() > 2) {
    source_.error(expr.span,
                  "previous takes the name of a value in the same block, and perhaps a value to start from");
  }
  if (scope.other_day || scope.daily != scope.block->daily) {
    source_.error(expr.span,
                  "previous cannot stand under `on` or `for each hour`. Give it a name of its own.");
  }
  Node* node = nullptr;
  if (expr.operands.size() == 1) {
    settle(*value, expr.span);
    const auto has_intervals = [](const Block::Domain& source) {
      return source.table->grain == Grain::interval;
    };
    if (value->type().varying && std::ranges::none_of(scope.block->domain, has_intervals)) {
      source_.error(expr.span,
                    "{} varies within the hour, so say whose intervals count. Name an interval table after "
                    "the block's `in`.",
                    value->name);
    }
    node = &make(Op::previous, value->type(), expr.span);
  } else {
    if (scope.block->domain.empty()) {
      source_.error(expr.span,
                    "a carried value starts where its table's rows start. Name the table: each {} in TABLE",
                    scope.daily ? "day" : "hour");
    }
    const Node* start = steady(expression(expr.operands[1], scope));
    if (start->type.base == Type::nothing) source_.error(start->span, "give a value to start from, not none");
    node = &make(Op::carried, start->type, expr.span, {start});
    node->type.choices = nullptr;
    node->type.any_unit = false;
    definitions_.at(value).value->carried = true;
    carried_.push_back(node);
  }
  if (node->type.base == Type::row)
    source_.error(expr.span, "previous cannot take a whole row. Name a column.");
  node->value = value;
  return node;
}

const Node* Checker::on(const Expr& expr, const Scope& scope) {
  const Node* day = steady(expect(expression(expr.operands[1], scope), Type::date));
  const Node* body = expression(expr.operands[0], {scope.block, true, true, scope.rows, scope.items});
  if (body->type.base == Type::row) source_.error(expr.span, "`on` cannot take a whole row. Name a column.");
  return &make(Op::on, body->type, expr.span, {steady(body), day});
}

}  // namespace tieout::lang
