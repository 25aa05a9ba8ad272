// Expressions over many rows, items, subjects or periods.

#include <algorithm>
#include <numeric>

#include "replay/language/checker.h"

namespace tieout::lang {
namespace {

/// Whether a rule, or one that it uses, says so.
bool is_declared_sparse(const Table& table, const Rule& rule) {
  return std::ranges::any_of(rule.closure, [&](const auto& used) {
    return used.second->syntax->completeness_of(table) == Completeness::sparse;
  });
}

/// What an item that does not count adds to an aggregate.
const Expr& neutral_of(Op fold) {
  static const std::map<Op, Expr> neutrals{
      {Op::add, {Expr::Form::number, {}}},
      {Op::joined, {Expr::Form::text, {}}},
      {Op::logical_or, {Expr::Form::flag, {}}},
      {Op::logical_and, {.form = Expr::Form::flag, .span = {}, .flag = true}}};
  return neutrals.at(fold);
}

}  // namespace

void Checker::forbid_holes(Node& node, std::vector<Domain> tables, const Rule& user, const Scope& scope) {
  const auto can_have_holes = [&](const Domain& source) {
    return source.table->grain != Grain::effective && cadence_of(source.table->grain) < scope.totalled;
  };
  if (tables.empty() || !std::ranges::all_of(tables, can_have_holes)) return;
  const auto is_sparse = [&](const Domain& source) {
    return rule_.syntax->completeness_of(*source.table) == Completeness::sparse ||
           (&user != &rule_ && is_declared_sparse(*source.table, user));
  };
  if (scope.is_sparse || std::ranges::any_of(tables, is_sparse)) {
    ++sparse_uses_;
    return;
  }
  node.unbroken = std::move(tables);
  node.holds_all_day = false;
  node.cadence = scope.totalled.value_or(Cadence::month);
}

void Checker::check_term(Op fold, const Node* body) {
  if (fold == Op::min || fold == Op::max) {
    comparison(Op::less, body, body, body->span);
  } else {
    expect(body, fold == Op::add ? Type::number : fold == Op::joined ? Type::text : Type::flag);
  }
}

Node& Checker::term_of(const Expr& aggregate, Op fold, const Scope& inner) {
  const Node* body = expression(aggregate.operands[0], inner);
  check_term(fold, body);
  std::vector<const Node*> operands{body};
  if (aggregate.operands.size() == (aggregate.form == Expr::Form::over_rows ? 3U : 2U))
    operands.push_back(expect(expression(aggregate.operands.back(), inner), Type::flag));
  return make(Op::term, body->type, aggregate.span, operands);
}

const Node* Checker::aggregate(const Expr& expr, const Scope& scope) {
  const std::map<std::string_view, Op> folds{
      {"sum", Op::add},         {"min", Op::min},       {"max", Op::max}, {"any", Op::logical_or},
      {"all", Op::logical_and}, {"joined", Op::joined}, {"peak", Op::max}};
  const auto fold = folds.find(expr.word);
  if (fold == folds.end())
    source_.error(expr.span, "`for` goes with sum, min, max, any, all, joined or peak, not {}", expr.word);
  const bool is_peak = expr.word == "peak";
  if (is_peak || expr.word == "joined") require_second_language(expr.span, expr.word + "(...)");
  if (expr.form == Expr::Form::over_periods) {
    Node& node = over_periods(expr.cadence, expr.span, scope,
                              [&](const Scope& inner) { return &term_of(expr, fold->second, inner); });
    node.fold = fold->second;
    if (is_peak) node.op = Op::peak;
    if (is_peak) node.type = {expr.cadence == Cadence::hour ? Type::time : Type::date};
    return &node;
  }
  if (is_peak) source_.error(expr.span, "write peak(... for each hour), or peak(... for each day)");
  if (is_variable(expr.variable, scope))
    source_.error(expr.span, "{} is already in use here. Choose another name.", expr.variable);
  require_unused({expr.variable, expr.span});
  const Expr* list = find_list(expr.operands[1], scope);
  return list != nullptr ? over_list(expr, fold->second, *list, scope) : over_rows(expr, fold->second, scope);
}

Node& Checker::over_periods(Cadence cadence, Span span, const Scope& scope,
                            const std::function<const Node*(const Scope&)>& make_term) {
  if (cadence >= scope.cadence)
    source_.error(span, "`for each {}` belongs in an {}`each month` block", name_of(cadence),
                  cadence == Cadence::hour ? "`each day` or " : "");
  Scope inner = scope;
  inner.cadence = cadence;
  if (is_second_language()) inner.totalled = scope.totalled.value_or(scope.cadence);
  const size_t earlier_uses = sparse_uses_;
  const Node* term = make_term(inner);
  for (const Node* operand : term->operands) steady(operand);
  Node& node = make(Op::over_periods, term->type, span, {term});
  node.cadence = cadence;
  node.is_sparse = sparse_uses_ > earlier_uses;
  return node;
}

const Node* Checker::over_rows(const Expr& expr, Op fold, const Scope& scope) {
  const Expr& rows = expr.operands[1];
  const Expr& target = rows.form == Expr::Form::index ? rows.operands[0] : rows;
  if (target.form != Expr::Form::name) source_.error(target.span, "expected a table's name");
  const Table& table = table_named({target.word, target.span});
  require_cadence(cadence_of(table.grain), table.name, rows.span, scope);

  std::vector<size_t> columns;
  std::vector<const Node*> parts;
  for (const std::string& label : rows.labels) {
    const auto index = table.find(label);
    if (!index)
      source_.error(rows.span, "{} has no column {}.{}", table.name, label,
                    did_you_mean(label, table.column_names()));
    const Column& column = table.columns[*index];
    if (column.kind != ColumnKind::text || (!column.key && table.grain == Grain::interval))
      source_.error(rows.span, "rows are found by texts that hold for the whole hour. Test {} after `where`.",
                    label);
    columns.push_back(*index);
    parts.push_back(steady(expect(expression(rows.operands[columns.size()], scope), Type::text)));
    check_choice(
        &make(Op::none, {.base = Type::text, .choices = column.choices.empty() ? nullptr : &column.choices},
              rows.span),
        parts.back());
  }
  if (rows.form == Expr::Form::index && rows.labels.empty()) {
    columns.resize(std::min(table.key_count(), rows.operands.size() - 1));
    std::iota(columns.begin(), columns.end(), 0);
    parts = {table_key(table, columns.size(), rows, scope)};
  }

  Scope inner = scope;
  inner.rows.emplace_back(expr.variable, &table);
  Node& term = term_of(expr, fold, inner);
  term.type.varying = term.type.varying || table.grain == Grain::interval;
  Node& node = make(Op::over_rows, term.type, expr.span, {&term});
  if (!parts.empty()) node.operands.push_back(joined_key(parts, rows.span));
  if (fold == Op::joined) node.type.choices = nullptr;
  node.fold = fold;
  node.table = &table;
  node.columns = columns;
  node.variable = expr.variable;
  forbid_holes(node, {{&table, columns, false}}, rule_, scope);
  return &node;
}

const Expr* Checker::find_list(const Expr& expr, const Scope& scope) {
  const ParameterSyntax* parameter = find_parameter(expr, scope).syntax;
  const Expr& value = parameter != nullptr ? parameter->value : expr;
  return value.form == Expr::Form::list ? &value : nullptr;
}

const Node* Checker::over_list(const Expr& expr, Op fold, const Expr& list, const Scope& scope) {
  const bool has_filter = expr.operands.size() == 3;
  if (has_filter && (!is_second_language() || fold == Op::min || fold == Op::max))
    source_.error(expr.operands[2].span, "here `where` goes with tables. With a list, use `if`.");
  if (list.operands.empty() || list.operands.size() > kMaxNesting)
    source_.error(expr.operands[1].span, "this list must have 1 to {} items", kMaxNesting);
  const Node* total = nullptr;
  Scope inner = scope;
  for (const Expr& item : list.operands) {
    if (list.labels.empty()) {
      inner.items[expr.variable] =
          literal(item, expr.operands[1].form == Expr::Form::member ? expr.operands[1].span : item.span);
    } else {
      inner.records[expr.variable] = {&list, &item};
    }
    const Node* body = expression(expr.operands[0], inner);
    check_term(fold, body);
    if (has_filter)
      body =
          choice(expression(expr.operands[2], inner), body, literal(neutral_of(fold), expr.span), expr.span);
    total = total == nullptr ? body : &make(fold, common(total, body, expr.span), expr.span, {total, body});
  }
  return total;
}

const Node* Checker::over_subjects(const Expr& expr, const Scope& scope) {
  if (expr.operands.size() != 1)
    source_.error(expr.span, "{0} takes one name. For several, write {0}(A) + {0}(B).", expr.word);
  const Expr& given = expr.operands[0];
  const Expr& name = given.form == Expr::Form::index ? given.operands[0] : given;
  const bool is_charge = expr.word == "billed";
  const Value* value = is_charge ? &charge_amount(name) : find_value(name, scope);
  if (value == nullptr)
    source_.error(name.span, "total takes the name of a value. For a charge, write billed(...).");
  settle(*value, name.span);
  const Block& block = *value->block;
  if (block.cadence > scope.cadence)
    source_.error(name.span,
                  "{0} is {1}, so it would count again in each {2}. Use it in an `each {3}` block.",
                  name.word, adjective_of(block.cadence), name_of(scope.cadence), name_of(block.cadence));

  Strings names = block.keys;
  if (is_charge) names.insert(names.end(), {"payer", "payee"});
  const bool is_given = given.form == Expr::Form::index;
  const Strings& labels = is_given ? given.labels : scope.block->keys;
  if ((is_given && labels.empty()) || !std::ranges::all_of(labels, [&](const std::string& label) {
        return contains(is_given ? names : block.keys, label);
      }))
    source_.error(given.span, "say which of its subjects count, as in {}[{}: NAME]. It has: {}.", name.word,
                  names.empty() ? "KEY" : names[is_charge ? block.keys.size() : 0],
                  names.empty() ? "no keys" : join(names));

  const auto summed = [&](const Scope& inner) {
    const Node* term =
        &make(Op::term, value->type(), expr.span, {expect(local(*value, name.span), Type::number)});
    Node& node = make(Op::over_subjects, value->type(), expr.span, {term});
    std::vector<const Node*> parts;
    for (const std::string& label : labels) {
      parts.push_back(is_given
                          ? steady(expect(expression(given.operands[parts.size() + 1], inner), Type::text))
                          : key_part(parts.size(), given.span, inner));
      node.columns.push_back(static_cast<size_t>(std::ranges::find(names, label) - names.begin()));
    }
    node.operands.push_back(joined_key(parts, given.span));
    node.value = value;
    if (block.cadence < inner.totalled) forbid_holes(node, block.domain, *block.rule, inner);
    return &node;
  };
  if (block.cadence == scope.cadence) return summed(scope);
  return &over_periods(block.cadence, expr.span, scope, [&](const Scope& inner) {
    const Node* body = summed(inner);
    return &make(Op::term, body->type, expr.span, {body});
  });
}

const Node* Checker::share(const Expr& expr, const Scope& scope) {
  if (expr.operands.size() < 2 || expr.operands.size() > 3)
    source_.error(expr.span,
                  "share takes a cost and a weight, and perhaps a text that says who shares with whom");
  if (scope.block->keys.empty() || scope.other_day || scope.cadence != scope.block->cadence ||
      !scope.rows.empty())
    source_.error(
        expr.span,
        "share stands in a block with keys, and not under `on` or `for`. Give it a name of its own.");
  std::vector<const Node*> operands;
  operands.reserve(expr.operands.size());
  for (const Expr& operand : expr.operands) operands.push_back(steady(expression(operand, scope)));
  expect_money(operands[0], *scope.block);
  expect(operands[1], Type::number);
  if (operands.size() == 3) expect(operands[2], Type::text);
  return &make(Op::share, {Type::number, kDollars}, expr.span, operands);
}

}  // namespace tieout::lang
