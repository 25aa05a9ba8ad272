#include <algorithm>

#include "replay/language/checker.h"

namespace tieout::lang {
namespace {

using Form = Expr::Form;
using OpNames = std::map<std::string_view, Op>;

std::optional<Op> find_op(const OpNames& names, std::string_view word) {
  const auto found = names.find(word);
  return found == names.end() ? std::nullopt : std::optional(found->second);
}

const Strings& function_names() {
  static const Strings names{"abs",          "add_days",      "add_months", "always",  "average",
                             "day_of_month", "ever",          "exists",     "highest", "integral",
                             "lowest",       "max",           "min",        "month",   "month_start",
                             "previous",     "quarter_start", "round",      "billed",  "share",
                             "sparse",       "total",         "upper",      "weekday", "year"};
  return names;
}

/// What mends a mix of kW and MW; or nothing.
std::string_view scale_hint(Unit a, Unit b) {
  if (a != b && a.in_megawatts() == b.in_megawatts()) return ". Multiply or divide by 1000 kW/MW.";
  return a.months != b.months && a * Unit{.months = b.months - a.months} == b
             ? ". Multiply or divide by 1 month."
             : "";
}

}  // namespace

Node& Checker::make(Op op, Type type, Span span, std::vector<const Node*> operands) {
  constexpr size_t kMaxNodes = 100'000;
  if (rule_.nodes.size() >= kMaxNodes)
    source_.error(span, "the rule has more than {} operations. Split it.", kMaxNodes);
  bool holds_all_day = can_hold_all_day(op);
  for (const Node* operand : operands) {
    type.varying = type.varying || operand->type.varying;
    holds_all_day = holds_all_day && operand->holds_all_day;
  }
  return rule_.nodes.emplace_back(Node{op, type, span, std::move(operands), &rule_, holds_all_day});
}

const Node* Checker::expect(const Node* node, Type::Base base, std::optional<Unit> unit) const {
  const Type& type = node->type;
  if (type.base == base && (!unit || type.any_unit || type.unit == *unit)) return node;
  std::string wanted = Type{base, unit.value_or(Unit())}.describe();
  if (base == Type::number && !unit) wanted = "a number";
  const bool needs_hours = unit && type.base == base && type.unit * kHours == *unit;
  source_.error(node->span, "expected {}, and this is {}{}", wanted, type.describe(),
                needs_hours ? ". integral(...) sums it over the hour."
                            : scale_hint(type.unit, unit.value_or(type.unit)));
}

const Node* Checker::steady(const Node* node) const {
  if (!node->type.varying) return node;
  source_.error(
      node->span, "this can vary within the hour. Wrap it in {}.",
      node->type.base == Type::flag ? "ever(...) or always(...)" : "integral, average, highest or lowest");
}

Type Checker::common(const Node* a, const Node* b, Span span) const {
  const Type& x = a->type;
  const Type& y = b->type;
  if (x.base == Type::row || y.base == Type::row) {
    source_.error((x.base == Type::row ? a : b)->span, "this is a whole row. Name a column.");
  }
  if (x.base == Type::nothing) return y;
  if (y.base == Type::nothing) return x;
  if (x.base != y.base || (x.unit != y.unit && !x.any_unit && !y.any_unit)) {
    const bool carries = a->op == Op::carried || b->op == Op::carried;
    source_.error(
        span, "one side is {} and the other is {}{}", x.describe(), y.describe(),
        carries ? ". Give the start of `previous` its unit, even if it is 0." : scale_hint(x.unit, y.unit));
  }
  Type type = x.any_unit ? y : x;
  if (x.choices != y.choices) type.choices = nullptr;
  // Both sides of `column otherwise "text"` stay checked against a slip in the spelling.
  if (x.choices != nullptr && b->op == Op::literal && contains(*x.choices, b->literal->word))
    type.choices = x.choices;
  return type;
}

void Checker::check_choice(const Node* column, const Node* text) const {
  const Strings* choices = column->type.choices;
  if (choices == nullptr || text->literal == nullptr || contains(*choices, text->literal->word)) return;
  source_.error(text->span, "\"{}\" is not one of {}.{}", text->literal->word, join(*choices),
                did_you_mean(text->literal->word, *choices));
}

const Node* Checker::literal(const Expr& expr, Span span) {
  Type type;
  switch (expr.form) {
    case Form::number:
      type = {Type::number, expr.unit.value_or(Unit()), !expr.unit && expr.number.is_zero()};
      break;
    case Form::text: type = {Type::text}; break;
    case Form::date: type = {Type::date}; break;
    case Form::flag: type = {Type::flag}; break;
    default: source_.error(span, "a list can only follow `in`");
  }
  Node& node = make(Op::literal, type, span);
  node.literal = &expr;
  return &node;
}

const Node* Checker::parameter(Parameter found, Span span) {
  Node& node = rule_.nodes.emplace_back(*literal(found.syntax->value, span));
  node.op = Op::parameter;
  node.type.any_unit = false;
  node.parameter = found.syntax;
  node.parameters_rule = found.rule;
  return &node;
}

const Node* Checker::zero(Span span) {
  static const Expr expr{Form::number, {}};
  return literal(expr, span);
}

const Node* Checker::expression(const Expr& expr, const Scope& scope) {
  if (++depth_ > kMaxDependencyDepth) too_deep(expr.span);
  const Node* node = nullptr;
  switch (expr.form) {
    case Form::none: node = &make(Op::none, {}, expr.span); break;
    case Form::name: node = name(expr, scope); break;
    case Form::member: node = member(expr, scope); break;
    case Form::index: node = index(expr, scope); break;
    case Form::call: node = call(expr, scope); break;
    case Form::prefix: node = prefix(expr, scope); break;
    case Form::infix: node = infix(expr, scope); break;
    case Form::over_rows:
    case Form::over_periods: node = aggregate(expr, scope); break;
    case Form::choice: {
      const Node* condition = expression(expr.operands[0], scope);
      const Node* yes = expression(expr.operands[1], scope);
      node = choice(condition, yes, expression(expr.operands[2], scope), expr.span);
      break;
    }
    default: node = literal(expr, expr.span);
  }
  --depth_;
  return node;
}

const Node* Checker::choice(const Node* condition, const Node* yes, const Node* no, Span span) {
  return &make(Op::choice, common(yes, no, span), span, {expect(condition, Type::flag), yes, no});
}

const Node* Checker::prefix(const Expr& expr, const Scope& scope) {
  const bool negation = expr.word == "not";
  const Node* operand = expect(expression(expr.operands[0], scope), negation ? Type::flag : Type::number);
  return &make(negation ? Op::logical_not : Op::negate, operand->type, expr.span, {operand});
}

const Node* Checker::product(Op op, const Node* a, const Node* b, Span span) {
  constexpr int kMaxPower = 8;
  const Type& x = expect(a, Type::number)->type;
  const Type& y = expect(b, Type::number)->type;
  const Unit unit = op == Op::multiply ? x.unit * y.unit : x.unit / y.unit;
  if (std::max({std::abs(unit.dollars), std::abs(unit.megawatts), std::abs(unit.hours),
                std::abs(unit.kilowatts), std::abs(unit.months)}) > kMaxPower) {
    source_.error(span, "the unit {} has a power above {}", unit.to_string(), kMaxPower);
  }
  const bool is_zero = x.any_unit || (op == Op::multiply && y.any_unit);
  return &make(op, {Type::number, is_zero ? Unit() : unit, is_zero}, span, {a, b});
}

const Node* Checker::comparison(Op op, const Node* a, const Node* b, Span span) {
  if (a->type.base == Type::nothing || b->type.base == Type::nothing)
    source_.error(span, "to test for none, write exists(...)");
  if (common(a, b, span).base == Type::flag && op != Op::equal && op != Op::not_equal) {
    source_.error(span, "true and false have no order");
  }
  if (op == Op::equal || op == Op::not_equal) {
    check_choice(a, b);
    check_choice(b, a);
  }
  return &make(op, {Type::flag}, span, {a, b});
}

const Node* Checker::membership(const Expr& expr, const Scope& scope) {
  const Expr& written = expr.operands[1];
  const Expr* list = find_list(written, scope);
  const Parameter named = find_parameter(written, scope);
  if (list == nullptr || !list->labels.empty())
    source_.error(written.span, "expected a list such as [\"a\", \"b\"], or a parameter that is one");
  std::vector<const Node*> operands{expression(expr.operands[0], scope)};
  if (operands[0]->type.base == Type::row)
    source_.error(operands[0]->span, "this is a whole row. Name a column.");
  for (const Expr& item : list->operands) {
    const Span span = written.form == Form::member ? written.span : item.span;
    operands.push_back(literal(item, span));
    comparison(Op::equal, operands[0], operands.back(), span);
  }
  Node& node = make(Op::member_of, {Type::flag}, expr.span, operands);
  node.parameter = named.syntax;
  node.parameters_rule = named.rule;
  return &node;
}

const Node* Checker::infix(const Expr& expr, const Scope& scope) {
  if (expr.word == "in") return membership(expr, scope);
  if (expr.word == "on") return on(expr, scope);
  const Node* a = expression(expr.operands[0], scope);
  const Node* b = expression(expr.operands[1], scope);
  if (expr.word == "otherwise") return &make(Op::otherwise, common(a, b, expr.span), expr.span, {a, b});
  if (const auto op = find_op({{"and", Op::logical_and}, {"or", Op::logical_or}}, expr.word)) {
    return &make(*op, {Type::flag}, expr.span, {expect(a, Type::flag), expect(b, Type::flag)});
  }
  if (const auto op = find_op({{"+", Op::add}, {"-", Op::subtract}}, expr.word)) {
    return &make(*op, common(expect(a, Type::number), expect(b, Type::number), expr.span), expr.span, {a, b});
  }
  if (const auto op = find_op({{"*", Op::multiply}, {"/", Op::divide}}, expr.word))
    return product(*op, a, b, expr.span);
  const OpNames comparisons{{"==", Op::equal},      {"!=", Op::not_equal}, {"<", Op::less},
                            {"<=", Op::less_equal}, {">", Op::greater},    {">=", Op::greater_equal}};
  return comparison(comparisons.at(expr.word), a, b, expr.span);
}

const Node* Checker::rounded(const Node* operand, size_t decimals, Span span) {
  Node& node = make(Op::round, expect(operand, Type::number)->type, span, {operand});
  node.index = decimals;
  return &node;
}

const Node* Checker::call_over_hour(const Expr& expr, const Node* operand) {
  const auto fold = find_op(
      {{"ever", Op::logical_or}, {"always", Op::logical_and}, {"highest", Op::max}, {"lowest", Op::min}},
      expr.word);
  check_term(fold.value_or(Op::add), operand);
  Node& node =
      make(expr.word == "integral" ? Op::integral : Op::average, operand->type, expr.span, {operand});
  if (fold) {
    node.op = Op::within_hour;
    node.fold = *fold;
  }
  if (node.op == Op::integral && !node.type.any_unit) node.type.unit = node.type.unit * kHours;
  node.type.varying = false;
  return &node;
}

const Node* Checker::call_on_date(const Expr& expr, const std::vector<const Node*>& operands) {
  const OpNames names{{"year", Op::year},
                      {"month", Op::month},
                      {"day_of_month", Op::day_of_month},
                      {"weekday", Op::weekday},
                      {"month_start", Op::month_start},
                      {"quarter_start", Op::quarter_start},
                      {"add_days", Op::add_days},
                      {"add_months", Op::add_months}};
  const Op op = names.at(expr.word);
  expect(operands[0], Type::date);
  if (operands.size() == 2) expect(operands[1], Type::number, Unit());
  const bool gives_date = operands.size() == 2 || op == Op::month_start || op == Op::quarter_start;
  return &make(op, {gives_date ? Type::date : Type::number}, expr.span, operands);
}

const Node* Checker::call(const Expr& expr, const Scope& scope) {
  const std::string& word = expr.word;
  if (contains({"total", "billed", "share", "sparse", "upper", "joined", "peak"}, word))
    require_second_language(expr.span, word + "(...)");
  if (word == "total" || word == "billed") return over_subjects(expr, scope);
  if (word == "share") return share(expr, scope);
  if (contains({"sum", "any", "all", "joined", "peak"}, word)) {
    source_.error(expr.span, "write {}(... for ROW in TABLE), or {}(... for each hour)", word, word);
  }
  if (!contains(function_names(), word)) {
    source_.error(expr.span, "there is no function {}.{}", word, did_you_mean(word, function_names()));
  }
  if (word == "previous") return previous(expr, scope);
  std::vector<const Node*> operands;
  operands.reserve(expr.operands.size());
  Scope inner = scope;
  inner.is_sparse = scope.is_sparse || word == "sparse";
  for (const Expr& operand : expr.operands) operands.push_back(expression(operand, inner));

  if (word == "min" || word == "max") {
    if (operands.size() < 2 || operands.size() > kMaxNesting)
      source_.error(expr.span, "{} takes 2 to {} values, or a `for`", word, kMaxNesting);
    const Node* node = operands[0];
    for (size_t i = 1; i < operands.size(); ++i) {
      comparison(Op::less, node, operands[i], expr.span);
      node = &make(word == "min" ? Op::min : Op::max, common(node, operands[i], expr.span), expr.span,
                   {node, operands[i]});
    }
    return node;
  }
  const size_t wanted = word == "round" || word.starts_with("add_") ? 2 : 1;
  if (operands.size() != wanted) source_.error(expr.span, "{} takes {}", word, count_of(wanted, "argument"));
  if (word == "exists") return &make(Op::exists, {Type::flag}, expr.span, operands);
  if (word == "upper") return &make(Op::upper, {Type::text}, expr.span, {expect(operands[0], Type::text)});
  if (word == "sparse") {
    Node& whole = rule_.nodes.emplace_back(*operands[0]);
    whole.span = expr.span;
    return &whole;
  }
  if (word == "abs") return &make(Op::abs, expect(operands[0], Type::number)->type, expr.span, operands);
  if (word == "round") {
    const Expr* places = expect(operands[1], Type::number, Unit())->literal;
    if (places == nullptr || places->number.scale() != 0 || places->number.units() < 0 ||
        places->number.units() > kMaxInputDecimals) {
      source_.error(operands[1]->span,
                    "the decimals are a whole number from 0 to {}, or a parameter that is one",
                    kMaxInputDecimals);
    }
    return rounded(operands[0], static_cast<size_t>(places->number.units()), expr.span);
  }
  if (contains({"integral", "average", "highest", "lowest", "ever", "always"}, word)) {
    require_cadence(Cadence::hour, word, expr.span, scope);
    return call_over_hour(expr, operands[0]);
  }
  return call_on_date(expr, operands);
}

}  // namespace tieout::lang
