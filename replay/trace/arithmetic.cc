#include "replay/trace/arithmetic.h"

#include <algorithm>
#include <utility>

namespace tieout::trace {

using engine::Cell;
using lang::Op;

namespace {

/// A sum of more rows than this is not written out.
constexpr size_t kTermsWritten = 4;

Cell cell_at(const Step& step, std::optional<int> second) {
  return second ? value_at(step.cell, *second) : flattened(step.cell);
}

/// The operand whose value a step only passes on; null if it works something out.
const Step* passed_on(const Step& step, std::optional<int> second, std::vector<const Step*>& choices) {
  if (step.value != nullptr) return step.operand(0);
  switch (step.node->op) {
    case Op::local:
    case Op::lookup: return step.target();
    case Op::on: return step.operand(0);
    case Op::integral:
    case Op::average:
    case Op::within_hour:
      return flattened(step.operand(0)->cell).is(Cell::kCurve) ? nullptr : step.operand(0);
    case Op::otherwise: {
      const Cell first = cell_at(*step.operand(0), second);
      if (step.operand(1) != nullptr && first.is(Cell::kCurve)) return nullptr;
      if (first.is(Cell::kNone)) choices.push_back(step.operand(0));
      return step.operand(first.is(Cell::kNone) ? 1 : 0);
    }
    case Op::choice: {
      const Cell condition = cell_at(*step.operand(0), second);
      if (!condition.is(Cell::kFlag)) return nullptr;
      choices.push_back(step.operand(0));
      return step.operand(condition == Cell::flag(true) ? 1 : 2);
    }
    default: return nullptr;
  }
}

bool is_given(const Step& step) { return step.is(Op::field) || step.is(Op::parameter); }

/// The tables in which a formula itself, and not a value that it names, looked for a row and found none.
void add_absent_tables(const Step& step, std::set<std::string>& tables) {
  if (step.node == nullptr) return;
  if (step.is(Op::row) && step.input == nullptr && step.node->table->grain != Grain::effective)
    tables.insert(step.node->table->name);
  for (const Step* operand : step.operands) {
    if (operand != nullptr) add_absent_tables(*operand, tables);
  }
}

Arithmetic::Formula bracketed(Arithmetic::Formula part, int context) {
  const bool follows_sign = context > spelling(Op::add).binding && part.numbers.starts_with('-');
  if (part.binding < context) part.names = "(" + part.names + ")";
  if (part.binding < context || follows_sign) part.numbers = "(" + part.numbers + ")";
  return part;
}

}  // namespace

struct Arithmetic::Route {
  const Step* source;
  std::vector<const Step*> named = {};  ///< the values on the way, outermost first

  /// The first that the rule's author has named, or else the first; null if there is none.
  const Step* name() const {
    const auto own = std::ranges::find_if(
        named, [](const Step* step) { return !step->value->internal || !step->value->charge.empty(); });
    return own != named.end() ? *own : named.empty() ? nullptr : named[0];
  }
};

Arithmetic::Arithmetic(const TracedLine& traced, const Tracer& tracer)
    : traced_(traced), tracer_(tracer), writer_(tracer) {
  add_line(traced.amount());
  // Where the charge does not apply, the figures of the comparison that says so are its arithmetic.
  if (source_of(traced.amount()).is(Op::literal) && !choices_.empty()) {
    const Step& test = source_of(*choices_[0]);
    Met sides;
    if (test.node != nullptr && test.node->op >= Op::equal && test.node->op <= Op::greater_equal)
      operation(test, {}, sides);
    for (const Step* used : sides.values) add_line(*used);
  }
  Met met;
  for (const Step* party : {traced.roots[3], traced.roots[4]}) follow(*party, {}, met);
  choices_.insert(choices_.end(), met.choices.begin(), met.choices.end());
}

Arithmetic::Formula Arithmetic::formula_of(const Step& step, std::optional<int> second) const {
  Met ignored;
  return write(step, second, ignored);
}

const Step& Arithmetic::source_of(const Step& step) const {
  Met ignored;
  return *follow(step, {}, ignored).source;
}

Arithmetic::Route Arithmetic::follow(const Step& step, std::optional<int> second, Met& met) const {
  Route route{&step};
  while (const Step* next = passed_on(*route.source, second, met.choices)) {
    if (route.source->value != nullptr) route.named.push_back(route.source);
    if (route.source->is(Op::on) && route.source->operand(1)->cell.is(Cell::kHour))
      write(*route.source->operand(1), {}, met);
    route.source = next;
  }
  return route;
}

std::string Arithmetic::label(const Step& named) const {
  const bool is_shorter = named.where.when.cadence < traced_.charge->block->cadence;
  const std::string& charge = named.value->part_of;
  return (charge.empty() || charge == traced_.charge->name ? "" : charge + "'s ") + name_of(*named.value) +
         writer_.whose(named.where, traced_.line.id, is_shorter);
}

std::string Arithmetic::field_name(const Step& field) const {
  const Table& table = *field.node->table;
  const Input* input = field.operand(0)->input;
  const std::string name = table.name + writer_.whose({input != nullptr ? input->key : field.where.key,
                                                       engine::When::of(traced_.line.id.start)},
                                                      traced_.line.id);
  const bool is_shorter = field.where.when.cadence < traced_.charge->block->cadence;
  return fmt::format(
      "{}.{}{}", name, table.columns[field.node->index].name,
      table.grain == Grain::effective
          ? ""
          : writer_.whose({engine::Symbol::empty, field.where.when}, traced_.line.id, is_shorter));
}

Arithmetic::Formula Arithmetic::leaf(std::string name, const Step& step, std::optional<int> second) const {
  const Cell cell = cell_at(step, second);
  const Unit unit = step.value != nullptr ? step.value->type().unit : step.node->type.unit;
  std::string number = cell.is(Cell::kCurve) ? name : writer_.value(cell, unit);
  return {name.empty() ? number : std::move(name), number};
}

Arithmetic::Formula Arithmetic::write(const Step& step, std::optional<int> second, Met& met) const {
  const Route route = follow(step, second, met);
  const Step* named = route.name();
  // An interval's row shows the numbers that vary, down to the inputs.
  const bool is_spelt_out =
      named != nullptr && second && met.spells_out && flattened(named->cell).is(Cell::kCurve);
  if (named == nullptr || is_spelt_out || is_given(*route.source))
    return operation(*route.source, second, met);
  if (!route.source->is(Op::literal)) met.values.push_back(named);
  return leaf(label(*named), *named, second);
}

Arithmetic::Formula Arithmetic::operation(const Step& step, std::optional<int> second, Met& met) const {
  const lang::Node& node = *step.node;
  const auto [word, binding] = spelling(node.op);
  const auto part = [&](size_t i, int context) {
    return step.operand(i) == nullptr ? Formula{"…", "…"}
                                      : bracketed(write(*step.operand(i), second, met), context);
  };
  const auto both = [&, &level = binding](std::string_view pattern, const auto&... parts) {
    return Formula{fmt::format(fmt::runtime(pattern), parts.names...),
                   fmt::format(fmt::runtime(pattern), parts.numbers...), level};
  };
  switch (node.op) {
    case Op::field: return leaf(field_name(step), step, second);
    case Op::parameter:
      return leaf((node.parameters_rule == node.rule ? "" : node.parameters_rule->name() + ".") +
                      node.parameter->name.word,
                  step, second);
    case Op::literal: return leaf(node.type.unit == kHours ? written(node) : "", step, second);
    case Op::key:
    case Op::key_part: return leaf("", step, second);
    case Op::integral:
    case Op::average:
    case Op::within_hour: return over_intervals(step, met);
    case Op::over_rows:
    case Op::over_subjects: return over_members(step, second, met);
    case Op::over_periods:
    case Op::peak: return over_periods(step, met);
    case Op::share: return share(step, met);
    case Op::choice: {
      const Formula condition = leaf(written(*node.operands[0]), *step.operand(0), second);
      const Formula yes = part(1, 1);
      return both("if {} then {} else {}", condition, yes, part(2, 0));
    }
    case Op::round: return both(fmt::format("round({{}}, {})", node.index), part(0, 0));
    case Op::logical_not:
    case Op::negate: return both(std::string(word) + "{}", part(0, binding + 1));
    default: break;
  }
  if (word.empty() || node.op == Op::member_of || node.op == Op::exists)
    return leaf(written(node), step, second);
  const Formula first = part(0, binding < kTightest ? binding : 0);
  if (binding < kTightest)
    return both(fmt::format("{{}} {} {{}}", node.op == Op::multiply ? "×" : word), first,
                part(1, binding + 1));
  return node.operands.size() == 1 ? both(std::string(word) + "({})", first)
                                   : both(std::string(word) + "({}, {})", first, part(1, 0));
}

Arithmetic::Formula Arithmetic::over_intervals(const Step& step, Met& met) const {
  const Step& term = *step.operand(0);
  const std::string_view word =
      step.is(Op::within_hour) ? fold_name(step.node->fold, true) : spelling(step.node->op).word;
  const Formula whole = leaf(fmt::format("{}({})", word, write(term, {}, met).names), step, {});
  const engine::Curve& curve = term.cell.as_curve();
  const auto numbers_at = [&](size_t i) {
    Met ignored{.spells_out = true};
    return bracketed(write(term, curve.start(i), ignored), spelling(Op::multiply).binding).numbers;
  };
  for (size_t first = 0, next = 0; first < curve.count; first = next) {
    const std::string numbers = numbers_at(first);
    while (next < curve.count && numbers_at(next) == numbers) ++next;
    const int seconds = curve.ends[next - 1] - curve.start(first);
    std::string row = fmt::format("from {}: {}", writer_.clock(term.where.when, curve.start(first)), numbers);
    if (step.is(Op::integral) && curve.cells[first].is_number()) {
      engine::Arena arena;
      const Fraction part = curve.cells[first].as_number() * Fraction(Decimal(seconds), kSecondsPerHour);
      row += fmt::format(
          " × {} h = {}",
          seconds % 60 == 0 ? fmt::format("{}/60", seconds / 60) : fmt::format("{}/3600", seconds),
          with_unit(writer_.value(Cell::number(part, arena), step.node->type.unit), step.node->type.unit));
    }
    met.details.push_back(std::move(row));
  }
  return whole;
}

Arithmetic::Formula Arithmetic::over_members(const Step& step, std::optional<int> second, Met& met) const {
  const std::vector<const Step*> terms = counted_terms(step, second);
  if (terms.empty()) {
    met.remarks.push_back(step.is(Op::over_rows) ? "no row of " + step.node->table->name + " counts"
                                                 : "there is no " + name_of(*step.node->value));
    return leaf("", step, second);
  }
  if (terms.size() > kTermsWritten) {
    met.remarks.push_back("over " + count_of(terms.size(), "row"));
    return leaf(written(*step.node), step, second);
  }
  if (terms.size() == 1) return write(*terms[0]->operand(0), second, met);
  const bool is_sum = step.node->fold == Op::add;
  Strings names;
  Strings numbers;
  for (const Step* term : terms) {
    const Formula one =
        bracketed(write(*term->operand(0), second, met), is_sum ? spelling(Op::multiply).binding : 0);
    names.push_back(one.names);
    numbers.push_back(one.numbers);
  }
  if (is_sum) return {join(names, " + "), join(numbers, " + "), spelling(Op::add).binding};
  const std::string_view word = fold_name(step.node->fold, false);
  return {fmt::format("{}({})", word, join(names)), fmt::format("{}({})", word, join(numbers))};
}

Arithmetic::Formula Arithmetic::over_periods(const Step& step, Met& met) const {
  const std::string periods = count_of(counted_terms(step).size(), name_of(step.node->cadence));
  std::string remark = "over " + periods;
  if (const Step* extreme = extreme_term(step)) {
    met.peaks.push_back(extreme->where.when);
    remark = fmt::format(
        "the {} of {}{}, with {}", fold_name(step.node->fold, true), periods,
        step.is(Op::peak) ? "" : " is " + extreme->where.when.to_string(tracer_.books().calendar()),
        result_of(*extreme->operand(0), extreme->node->type.unit));
    write(*extreme->operand(0), {}, met);
  }
  std::map<std::string, size_t> absences;
  for (const Step* term : step.operands) {
    std::set<std::string> tables;
    if (term != nullptr) add_absent_tables(*term, tables);
    for (const std::string& table : tables) ++absences[table];
  }
  for (const auto& [table, count] : absences) {
    if (count < step.operands.size())
      remark +=
          fmt::format("; sparse: {} has no row in {}", table, count_of(count, name_of(step.node->cadence)));
  }
  met.remarks.push_back(
      remark + (step.node->is_sparse ? "; sparse, so a row that is not there counts as nothing" : ""));
  return leaf(written(*step.node), step, {});
}

Arithmetic::Formula Arithmetic::share(const Step& step, Met& met) const {
  if (!step.cell.is_number()) return leaf(written(*step.node), step, {});
  const Formula cost = write(*step.operand(0), {}, met);
  const Formula weight = write(*step.operand(1), {}, met);
  const std::vector<const Step*> members = counted_terms(*step.operand(2));
  Fraction all;
  for (const Step* member : members) all = all + member->operand(0)->cell.as_number();
  engine::Arena arena;
  met.remarks.push_back(fmt::format("one of {} whose cents add up", count_of(members.size(), "share")));
  return {fmt::format("share({}, {})", cost.names, weight.names),
          fmt::format("share({}, {} of {})", cost.numbers, weight.numbers,
                      writer_.value(Cell::number(all, arena), step.node->operands[1]->type.unit))};
}

std::string Arithmetic::result_of(const Step& step, Unit unit) const {
  Cell cell = flattened(step.cell);
  if (!cell.is(Cell::kCurve)) return with_unit(writer_.value(cell, unit), cell.is_number() ? unit : Unit());
  const engine::Curve steps = steps_of(cell);
  std::vector<Cell> numbers;
  std::ranges::copy_if(std::span(steps.cells, steps.count), std::back_inserter(numbers), &Cell::is_number);
  if (numbers.empty()) return "varying";
  const auto [lowest, highest] = std::ranges::minmax(numbers, {}, &Cell::as_number);
  return fmt::format("from {} to {}", writer_.value(lowest, unit),
                     with_unit(writer_.value(highest, unit), unit));
}

void Arithmetic::add_line(const Step& value) {
  Met met;
  Route route = follow(value, {}, met);
  if (!written_.insert(route.source).second) return;
  const bool is_amount = &value == &traced_.amount();
  // The rounding is said in words.
  if (is_amount && route.source->is(Op::round)) {
    const Route exact = follow(*route.source->operand(0), {}, met);
    route.source = exact.source;
    route.named.insert(route.named.end(), exact.named.begin(), exact.named.end());
  }
  const Formula formula = operation(*route.source, {}, met);
  const Step& shown = is_amount ? *route.source : value;
  const Unit unit = value.value->type().unit;
  const bool varies = flattened(shown.cell).is(Cell::kCurve);
  const std::string number = varies ? "" : writer_.value(flattened(shown.cell), unit);
  std::string line = is_amount ? value.value->name : label(value);
  if (formula.names != number && !route.source->is(Op::literal)) line += " = " + formula.names;
  if (!varies && formula.numbers != formula.names && formula.numbers != number &&
      !route.source->is(Op::literal))
    line += " = " + formula.numbers;
  const bool is_rounded = is_amount && flattened(shown.cell).as_number() != value.cell.as_number();
  line += (varies ? ", " : " = ") +
          (is_amount && !is_rounded ? traced_.line.amount.pretty() : result_of(shown, unit));
  if (is_rounded) line += ", rounded to " + traced_.line.amount.pretty();
  if (!met.remarks.empty()) line += " (" + join(met.remarks, "; ") + ")";
  Strings citations;
  for (const Step* named : route.named) {
    for (const lang::Note& note : named->value->notes) {
      if (note.kind == lang::NoteSyntax::Kind::cite && cited_.insert(note.text).second)
        citations.emplace_back(note.text);
    }
  }
  lines_.push_back(citations.empty() ? line : fmt::format("{}  [{}]", line, join(citations, "; ")));
  for (const std::string& detail : met.details) lines_.push_back("  " + detail);
  peaks_.insert(peaks_.end(), met.peaks.begin(), met.peaks.end());
  choices_.insert(choices_.end(), met.choices.begin(), met.choices.end());
  for (const Step* used : met.values) add_line(*used);
}

}  // namespace tieout::trace
