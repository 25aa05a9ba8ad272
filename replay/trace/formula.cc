#include "replay/trace/formula.h"

namespace tieout::trace {
namespace {

using engine::Cell;
using lang::Op;

/// Whether the checker made the node from a charge's clauses, so that the rule has no text for it.
bool is_implied(const lang::Node& node) {
  return (node.op == Op::local && node.value->internal && node.value->charge.empty()) ||
         std::ranges::any_of(node.operands, [](const lang::Node* operand) { return is_implied(*operand); });
}

}  // namespace

Spelling spelling(Op op) {
  static const std::map<Op, Spelling> known{{Op::choice, {"if", 0}},
                                            {Op::logical_or, {"or", 1}},
                                            {Op::logical_and, {"and", 2}},
                                            {Op::logical_not, {"not ", 3}},
                                            {Op::equal, {"==", 4}},
                                            {Op::not_equal, {"!=", 4}},
                                            {Op::less, {"<", 4}},
                                            {Op::less_equal, {"<=", 4}},
                                            {Op::greater, {">", 4}},
                                            {Op::greater_equal, {">=", 4}},
                                            {Op::member_of, {"in", 4}},
                                            {Op::otherwise, {"otherwise", 5}},
                                            {Op::add, {"+", 6}},
                                            {Op::subtract, {"-", 6}},
                                            {Op::multiply, {"*", 7}},
                                            {Op::divide, {"/", 7}},
                                            {Op::negate, {"-", 8}},
                                            {Op::abs, {"abs"}},
                                            {Op::round, {"round"}},
                                            {Op::integral, {"integral"}},
                                            {Op::average, {"average"}},
                                            {Op::min, {"min"}},
                                            {Op::max, {"max"}},
                                            {Op::exists, {"exists"}},
                                            {Op::year, {"year"}},
                                            {Op::month, {"month"}},
                                            {Op::day_of_month, {"day_of_month"}},
                                            {Op::weekday, {"weekday"}},
                                            {Op::month_start, {"month_start"}},
                                            {Op::quarter_start, {"quarter_start"}},
                                            {Op::upper, {"upper"}},
                                            {Op::add_days, {"add_days"}},
                                            {Op::add_months, {"add_months"}}};
  const auto found = known.find(op);
  return found == known.end() ? Spelling() : found->second;
}

std::string_view fold_name(Op fold, bool within_hour) {
  switch (fold) {
    case Op::min: return within_hour ? "lowest" : "min";
    case Op::max: return within_hour ? "highest" : "max";
    case Op::logical_or: return within_hour ? "ever" : "any";
    case Op::logical_and: return within_hour ? "always" : "all";
    case Op::joined: return "joined";
    default: return "sum";
  }
}

std::string written(const lang::Node& node) {
  if (is_implied(node)) {
    const auto part = [&](size_t i) {
      const lang::Node& operand = *node.operands[i];
      return is_implied(operand) ? written(operand) : operand.op == Op::none ? "none" : "0";
    };
    if (node.op == Op::local) return node.value->name;
    if (node.op == Op::round) return fmt::format("round({}, {})", part(0), node.index);
    if (node.op == Op::choice) return fmt::format("if {} then {} else {}", part(0), part(1), part(2));
    return fmt::format("{} {} {}", part(0), spelling(node.op).word, part(1));
  }
  Strings lines;
  for (std::string_view line : split(node.rule->syntax->source.at(node.span), '\n')) {
    bool in_text = false;
    const auto* const comment =
        std::ranges::find_if(line, [&](char c) { return !(in_text = in_text != (c == '"')) && c == '#'; });
    line = trim({line.begin(), comment});
    if (!line.empty()) lines.emplace_back(line);
  }
  return join(lines, " ");
}

std::vector<const Step*> counted_terms(const Step& aggregate, std::optional<int> second) {
  std::vector<const Step*> terms;
  for (const Step* term : aggregate.operands) {
    if (term != nullptr && term->is(Op::term) &&
        is_ever(second ? value_at(term->cell, *second) : term->cell, true))
      terms.push_back(term);
  }
  return terms;
}

const Step* extreme_term(const Step& aggregate) {
  const Op fold = aggregate.node->fold;
  const bool is_over_periods = aggregate.is(Op::over_periods) || aggregate.is(Op::peak);
  if (!is_over_periods || (fold != Op::min && fold != Op::max) || aggregate.cell.is_gap()) return nullptr;
  for (const Step* term : counted_terms(aggregate)) {
    const Cell cell = term->operand(0)->cell;
    const bool is_it = aggregate.is(Op::peak) ? term->where.when.time == aggregate.cell.units()
                       : cell.is_number()     ? cell.as_number() == aggregate.cell.as_number()
                                              : cell == aggregate.cell;
    if (is_it) return term;
  }
  return nullptr;
}

std::string name_of(const lang::Value& value) { return value.charge.empty() ? value.name : value.charge; }

Cell flattened(Cell cell) {
  const engine::Curve steps = steps_of(cell);
  const Cell first = steps.cells[0];
  const auto same = [&](Cell other) {
    return other == first ||
           (other.is_number() && first.is_number() && other.as_number() == first.as_number()) ||
           (other.is_gap() && other.tag() == first.tag());
  };
  return std::all_of(steps.cells, steps.cells + steps.count, same) ? first : cell;
}

std::string FormulaWriter::value(Cell cell, Unit unit) const {
  if (cell.is_number() && cell.as_number().bottom() != 1) {
    const Decimal shown = cell.as_number().rounded(kMaxInputDecimals);
    return shown.to_string(unit.min_decimals()) + (Fraction(shown) == cell.as_number() ? "" : "…");
  }
  const std::string text = to_text(cell, unit, symbols_, calendar_);
  return cell.is(Cell::kText) ? '"' + text + '"' : text;
}

std::string FormulaWriter::whose(engine::Where where, const LineId& line, bool always_time) const {
  const std::string_view key = symbols_.subject(where.key);
  const bool own_time = where.when == engine::When::of(line.start).as(where.when.cadence, calendar_);
  return fmt::format("{}{}", key.empty() || key == line.subject ? "" : fmt::format("[{}]", key),
                     own_time && !always_time ? "" : fmt::format(" at {}", where.when.to_string(calendar_)));
}

std::string FormulaWriter::clock(engine::When hour, int second) const {
  const int at = calendar_.clock_at(Hour{hour.time}.start()).second + second;
  return fmt::format("{:02}:{:02}{}", at / kSecondsPerHour, at / 60 % 60,
                     at % 60 == 0 ? "" : fmt::format(":{:02}", at % 60));
}

std::string FormulaWriter::leaf(const Step& step, std::optional<int> second) const {
  const Cell cell = second ? value_at(step.cell, *second) : flattened(step.cell);
  if (cell.is(Cell::kCurve)) return written(*step.node);
  if (step.node->type.base == lang::Type::row) return cell == Cell::flag(true) ? "a row" : "no row";
  return value(cell, step.node->type.unit);
}

std::string FormulaWriter::aggregate(const Step& step, std::optional<int> second) const {
  constexpr size_t kTermsShown = 12;
  const std::vector<const Step*> counted = counted_terms(step, second);
  Strings terms;
  for (size_t i = 0; i < std::min(kTermsShown, counted.size()); ++i)
    terms.push_back(leaf(*counted[i]->operand(0), second));
  if (counted.size() > kTermsShown) terms.push_back(fmt::format("and {} more", counted.size() - kTermsShown));
  return fmt::format("{}({})", step.is(Op::peak) ? "peak" : fold_name(step.node->fold, false),
                     terms.empty() ? "no terms" : join(terms));
}

std::string FormulaWriter::operation(const Step& step, std::optional<int> second) const {
  const lang::Node& node = *step.node;
  const auto [word, binding] = spelling(node.op);
  const auto part = [&](size_t i, int context) { return write(step.operand(i), second, context); };
  switch (node.op) {
    case Op::choice: {
      const Cell condition = second ? value_at(step.operand(0)->cell, *second) : step.operand(0)->cell;
      return fmt::format("if {} then {} else {}", part(0, 1), is_ever(condition, true) ? part(1, 1) : "…",
                         is_ever(condition, false) ? part(2, 0) : "…");
    }
    case Op::logical_not:
    case Op::negate: return std::string(word) + part(0, binding + 1);
    case Op::round: return fmt::format("round({}, {})", part(0, 0), node.index);
    case Op::member_of: {
      const std::string whole = written(node);
      return fmt::format("{}{}", part(0, binding + 1),
                         whole.substr(std::min(whole.rfind(" in "), whole.size())));
    }
    case Op::within_hour:
      return fmt::format("{}({})", fold_name(node.fold, true), write(step.operand(0), std::nullopt, 0));
    case Op::integral:
    case Op::average: return fmt::format("{}({})", word, write(step.operand(0), std::nullopt, 0));
    case Op::over_rows:
    case Op::over_periods:
    case Op::over_subjects:
    case Op::peak: return aggregate(step, second);
    default: break;
  }
  if (word.empty()) return leaf(step, second);
  if (binding < kTightest) return fmt::format("{} {} {}", part(0, binding), word, part(1, binding + 1));
  return fmt::format("{}({}{})", word, part(0, 0), node.operands.size() == 2 ? ", " + part(1, 0) : "");
}

std::string FormulaWriter::write(const Step* step, std::optional<int> second, int context) const {
  if (step == nullptr) return "…";
  const std::string text = operation(*step, second);
  const bool follows_sign = context > spelling(Op::add).binding && text.starts_with('-');
  return spelling(step->node->op).binding < context || follows_sign ? "(" + text + ")" : text;
}

}  // namespace tieout::trace
