#include "replay/language/checker.h"

namespace tieout::lang {

void Checker::expect_money(const Node* node, const Block& block) const {
  const Unit unit = expect(node, Type::number)->type.unit;

  if (unit.months < 0 && block.cadence != Cadence::month)
    source_.error(node->span, "this is in {}, so it belongs in an `each month` block", unit.to_string());
  const bool is_by_the_month = block.cadence == Cadence::month && unit.in_megawatts() == kDollars / kMonths;
  expect(node, Type::number, is_by_the_month ? kDollars / kMonths : kDollars);
}

std::map<std::string, const Node*> Checker::check_clauses(const Declaration& declaration,
                                                          const Scope& scope) {
  const std::map<std::string, Type::Base> wanted{{"payer", Type::text},    {"payee", Type::text},
                                                 {"when", Type::flag},     {"quantity", Type::number},
                                                 {"amount", Type::number}, {"rate", Type::number}};
  std::map<std::string, const Node*> given;
  for (const auto& [clause, expr] : declaration.clauses) {
    const auto type = wanted.find(clause.word);
    if (type == wanted.end())
      source_.error(clause.span, "a charge has payer, payee, when, quantity, rate and amount, not {}",
                    clause.word);
    const Node* node = expression(expr, scope);
    std::optional<Unit> unit;
    if (clause.word == "quantity" && !is_second_language()) unit = kMegawattHours;
    if (clause.word == "rate" && !is_second_language()) unit = kDollars / kMegawattHours;
    if (clause.word == "amount") expect_money(node, *scope.block);
    if (!given.emplace(clause.word, steady(expect(node, type->second, unit))).second)
      source_.error(clause.span, "{} is given twice", clause.word);
  }
  const Span span = declaration.name.span;
  if (!given.contains("payer") || !given.contains("payee"))
    source_.error(span, "a charge needs a payer and a payee");
  if (given.contains("quantity") && given.contains("rate")) {
    const Node* quantity = given["quantity"];
    const Unit unit = quantity->type.unit * given["rate"]->type.unit;
    if (!quantity->type.any_unit && !given["rate"]->type.any_unit && unit * kHours == kDollars)
      expect(quantity, Type::number, quantity->type.unit * kHours);
    expect_money(product(Op::multiply, quantity, given["rate"], given["rate"]->span), *scope.block);
  } else if (!given.contains("amount")) {
    source_.error(span, "a charge needs an amount, or a quantity and a rate");
  }
  return given;
}

const Node* Checker::check_charge(Block& block, const Declaration& declaration, const Value& amount) {
  const Span span = declaration.name.span;
  if (!rule_.syntax->part_of.empty())
    source_.error(span, "a rule that is part of another has no charges. Move this, or remove `part of`.");
  std::map<std::string, const Node*> given = check_clauses(declaration, {&block, block.cadence});

  // Each part is a value of its own, so that it is computed once and explain can name it.
  const auto part = [&](const char* name, const Node* body) {
    Value& value = add_internal(block, name, body);
    value.part_of = declaration.name.word;
    return local(value, span);
  };
  const Node* none = &make(Op::none, {}, span);
  const Node* when = given.contains("when") ? part("applies", given["when"]) : nullptr;
  const auto guarded = [&](const Node* body, const Node* fallback) {
    return when == nullptr || body == none ? body : choice(when, body, fallback, span);
  };
  // The amount reaches these only where the charge applies, so they are guarded a second time for the line.
  const Node* quantity = given.contains("quantity") ? part("quantity", given["quantity"]) : none;
  const Node* rate = given.contains("rate") ? part("rate", given["rate"]) : none;
  const Node* exact = given.contains("amount") ? part("unrounded", given["amount"])
                                               : product(Op::multiply, quantity, rate, span);
  if (rate == none && quantity != none) {
    const Node* average = product(Op::divide, exact, quantity, span);
    rate = part("rate", choice(comparison(Op::equal, quantity, zero(span), span), none, average, span));
  }
  const auto shown = [&](const char* name, const Node* body, const Node* fallback) {
    return when == nullptr && body != none ? body->value
                                           : &add_internal(block, name, guarded(body, fallback));
  };
  rule_.charges.push_back(
      {declaration.name.word, &block, &add_internal(block, "payer", given["payer"]),
       &add_internal(block, "payee", given["payee"]), shown("quantity", quantity, zero(span)),
       shown("rate", rate, none), &amount, quantity->type.any_unit ? kMegawattHours : quantity->type.unit,
       rate->type.any_unit ? kDollars / (quantity->type.any_unit ? kMegawattHours : quantity->type.unit)
                           : rate->type.unit});
  // A month's line is for one month, so what it comes to is plain dollars.
  Node& cents = make(Op::round, {Type::number, kDollars}, span, {exact});
  cents.index = 2;
  return guarded(&cents, zero(span));
}

}  // namespace tieout::lang
